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

/// A controller on SPI. Time and the reset line go straight to `chip`.
pub struct SpiPanel<C: ?Sized> {
    /// The host's settings.
    pub port: Port,
    dc: Option<bool>,
    /// The controller.
    pub chip: Box<C>,
}

impl<C: Controller + ?Sized> SpiPanel<C> {
    /// Wires up `chip`. D/C floats until it is set.
    pub fn new(chip: Box<C>) -> Self {
        Self {
            port: Port::default(),
            dc: None,
            chip,
        }
    }

    /// Sets the level of D/C: high for data.
    pub fn set_dc(&mut self, high: bool) {
        self.dc = Some(high);
    }

    /// The bytes sent during one chip select.
    pub fn message(&mut self, bytes: &[u8]) {
        if !self.port.carries(bytes.len(), self.chip.monitor()) {
            return;
        }
        match self.dc {
            None => self.chip.monitor().violate("message while D/C floats"),
            Some(true) => bytes.iter().for_each(|&b| self.chip.data(b.into())),
            Some(false) => bytes.iter().for_each(|&b| self.chip.command(b.into())),
        }
    }
}
