//! What touch controllers have in common.

use std::any::Any;

use super::monitor::Monitor;

/// A chip's interrupt output, active low.
#[derive(Clone, Copy, Default)]
pub struct Irq {
    /// The line is low.
    pub active: bool,
    /// Edges of both kinds so far.
    pub edges: usize,
}

impl Irq {
    /// Changes the level.
    pub fn set(&mut self, active: bool) {
        self.edges += usize::from(self.active != active);
        self.active = active;
    }

    /// A pulse so short that software only sees its edges.
    pub fn pulse(&mut self) {
        self.edges += 2;
    }
}

/// A touch controller. It does not answer on a bus that it does not have.
pub trait TouchChip: Any + Send {
    /// Its clock and its violations.
    fn monitor(&mut self) -> &mut Monitor;

    /// Its interrupt line.
    fn irq(&self) -> Irq;

    /// One scan of the panel finds these fingers, in the chip's own units.
    fn touch(&mut self, fingers: &[[u16; 2]]);

    /// Sets the level of the reset line, if there is one.
    fn set_reset(&mut self, _high: bool) {}

    /// The host drives the interrupt line, or lets go of it.
    fn drive_irq(&mut self, level: Option<bool>) {
        if level.is_some() {
            (self.monitor()).violate("contention: the host drives the interrupt line");
        }
    }

    /// An I2C write, then a read. False if the chip does not acknowledge.
    fn exchange(&mut self, _address: u8, _write: &[u8], _read: &mut [u8]) -> bool {
        false
    }

    /// An SPI message: each byte sent is replaced by the one that comes back.
    fn transfer(&mut self, _mode: u8, _hz: u32, bytes: &mut [u8]) {
        bytes.fill(0xFF);
    }
}
