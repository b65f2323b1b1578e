//! The Waveshare-type Pi HAT: a converter from SPI to a 16-bit parallel bus.
//!
//! Shift registers gather 16 bits, high bit first, and write them to the controller as one
//! word. Chip select clears the count. Nothing can be read back.

use super::panel::Controller;
use super::spi::Port;

const RAMWR: u8 = 0x2C;
const COLMOD: u8 = 0x3A;
const RAMWRC: u8 = 0x3C;
/// COLMOD's low three bits for 16 bits a pixel.
const RGB565: u8 = 5;

/// A MIPI controller behind the converter. Time and the reset line go straight to `chip`.
pub struct SpiHat<C: ?Sized> {
    /// The host's settings.
    pub port: Port,
    dc: Option<bool>,
    command: Option<u8>,
    colmod: Option<u8>,
    /// The controller, strapped for `Bus::Parallel16`.
    pub chip: Box<C>,
}

impl<C: Controller + ?Sized> SpiHat<C> {
    /// Wires up `chip`. D/C floats until it is set.
    pub fn new(chip: Box<C>) -> Self {
        Self {
            port: Port::default(),
            dc: None,
            command: None,
            colmod: None,
            chip,
        }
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
        if !self.port.carries(bytes.len(), self.chip.monitor()) {
            return;
        }
        let Some(is_data) = self.dc else {
            return self.violate("message while D/C floats");
        };
        if bytes.len() % 2 == 1 {
            return self.violate("message ends inside a 16-bit word");
        }
        self.chip.begin_message(hz, bytes.len());
        for pair in bytes.chunks(2) {
            if is_data {
                self.data(pair[0], pair[1]);
            } else {
                self.command(pair[0], pair[1]);
            }
        }
    }

    fn command(&mut self, high: u8, low: u8) {
        // Some libraries fill the unused half with a copy of the command.
        if high != 0 && high != low {
            self.violate("a command in the upper half of a 16-bit word is lost");
        }
        if matches!(low, RAMWR | RAMWRC) && self.colmod.is_some_and(|bits| bits != RGB565) {
            self.violate("the converter takes pixels only as RGB565");
        }
        self.command = Some(low);
        self.chip.command(u16::from_be_bytes([high, low]));
    }

    fn data(&mut self, high: u8, low: u8) {
        if self.command == Some(COLMOD) {
            self.colmod = Some(low & 7);
        }
        self.chip.data(u16::from_be_bytes([high, low]));
    }

    fn violate(&mut self, what: &str) {
        self.chip.monitor().violate(what);
    }
}
