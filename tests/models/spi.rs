//! Four-wire SPI: a controller behind spidev, with a D/C pin.

use super::monitor::Monitor;
use super::panel::Controller;

/// The longest message that spidev takes unless it was loaded with another `bufsiz`.
pub const BUFSIZ: usize = 4096;

/// How the host has set up its side of the bus.
#[derive(Clone, Copy)]
pub struct Port {
    /// 0 to 3.
    pub mode: u8,
    /// The longest message.
    pub bufsiz: usize,
}

impl Default for Port {
    fn default() -> Self {
        Self {
            mode: 0,
            bufsiz: BUFSIZ,
        }
    }
}

impl Port {
    /// Whether a message arrives whole at a chip that samples on the rising clock edge.
    pub fn carries(&self, length: usize, monitor: &mut Monitor) -> bool {
        if length > self.bufsiz {
            monitor.violate(format!("message of {length} bytes is over bufsiz"));
            return false;
        }
        if !matches!(self.mode, 0 | 3) {
            monitor.violate(format!("SPI mode {} uses the wrong edge", self.mode));
            return false;
        }
        true
    }
}

/// The bit count of a controller whose CS is tied low, which only a reset pulse clears.
#[derive(Default)]
struct Framing {
    /// The level at which the clock line rests.
    clock_high: bool,
    /// How many reset pulses there had been at the last stray clock edge.
    stray_edge_after: Option<usize>,
}

impl Framing {
    /// Moves the clock line to the idle level of `mode`. True if bytes are then in frame.
    fn begin_message(&mut self, mode: u8, resets: usize) -> bool {
        let idles_high = mode & 2 != 0;
        if idles_high && !self.clock_high {
            self.stray_edge_after = Some(resets);
        }
        self.clock_high = idles_high;
        self.stray_edge_after != Some(resets)
    }
}

/// A controller on SPI. Time and the reset line go straight to `chip`.
pub struct SpiPanel<C: ?Sized> {
    /// The host's settings.
    pub port: Port,
    dc: Option<bool>,
    /// None if CS frames each message.
    framing: Option<Framing>,
    /// The controller.
    pub chip: Box<C>,
}

impl<C: Controller + ?Sized> SpiPanel<C> {
    /// Wires up `chip`. D/C floats until it is set.
    pub fn new(chip: Box<C>) -> Self {
        Self {
            port: Port::default(),
            dc: None,
            framing: None,
            chip,
        }
    }

    /// Ties CS low, on a host whose clock line stays low until its first message, like a
    /// Raspberry Pi after boot. In mode 3 the line then rises, and the chip takes that as a
    /// bit. From there to the end of a reset pulse, only bytes of zero are harmless.
    pub fn tie_cs_low(&mut self) {
        self.framing = Some(Framing::default());
    }

    /// Sets the level of D/C: high for data.
    pub fn set_dc(&mut self, high: bool) {
        self.dc = Some(high);
    }

    /// The bytes sent during one chip select, at a clock that is not checked.
    pub fn message(&mut self, bytes: &[u8]) {
        self.message_at(0, bytes);
    }

    /// The bytes sent during one chip select, with a clock of `hz`.
    pub fn message_at(&mut self, hz: u32, bytes: &[u8]) {
        let monitor = self.chip.monitor();
        if !self.port.carries(bytes.len(), monitor) {
            return;
        }
        if let Some(framing) = &mut self.framing
            && !framing.begin_message(self.port.mode, monitor.resets())
        {
            if bytes.iter().any(|&byte| byte != 0) {
                monitor.violate("bytes are one bit out of frame: the clock rose with CS tied low");
            }
            return;
        }
        self.chip.begin_message(hz, bytes.len());
        match self.dc {
            None => self.chip.monitor().violate("message while D/C floats"),
            Some(true) => bytes.iter().for_each(|&b| self.chip.data(b.into())),
            Some(false) => bytes.iter().for_each(|&b| self.chip.command(b.into())),
        }
    }
}
