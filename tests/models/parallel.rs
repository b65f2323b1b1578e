//! The 8080 bus, pin by pin.

use super::panel::Controller;

/// The levels that the host drives. WR, RD and CS are active low.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pins {
    /// None while the host does not drive the data lines.
    pub data: Option<u16>,
    /// High for data.
    pub rs: bool,
    /// The chip latches as it rises.
    pub wr: bool,
    /// The chip drives the data lines while it is low.
    pub rd: bool,
    /// The chip ignores the bus while it is high.
    pub cs: bool,
}

impl Pins {
    /// Nothing driven, and the strobes pulled up.
    pub const IDLE: Self = Self {
        data: None,
        rs: true,
        wr: true,
        rd: true,
        cs: true,
    };
}

/// A controller on the 8080 bus. Time and the reset line go straight to `chip`.
pub struct ParallelPanel<C: ?Sized> {
    pins: Pins,
    answer: Option<u16>,
    /// Reads and writes so far.
    pub cycles: usize,
    /// The controller.
    pub chip: Box<C>,
}

impl<C: Controller + ?Sized> ParallelPanel<C> {
    /// Wires up `chip` to an idle bus.
    pub fn new(chip: Box<C>) -> Self {
        Self {
            pins: Pins::IDLE,
            answer: None,
            cycles: 0,
            chip,
        }
    }

    /// Changes the pins at one instant. Their order within it is unknown, as with GPIO.
    pub fn drive(&mut self, new: Pins) {
        let old = std::mem::replace(&mut self.pins, new);
        if !new.cs && !new.wr && !new.rd {
            self.violate("WR and RD are low together");
        }
        if !old.wr && new.wr && !(old.cs && new.cs) {
            self.latch(old, new);
        }
        if new.cs || new.rd {
            self.answer = None;
            return;
        }
        if new.data.is_some() {
            self.violate("contention: the host drives the data lines during a read");
        }
        if old.rs != new.rs {
            self.violate("RS changed during a read");
        }
        if self.answer.is_none() {
            if !new.rs {
                self.violate("read with RS low");
            }
            self.cycles += 1;
            self.answer = Some(self.chip.read());
        }
    }

    /// What the host sees on the data lines.
    pub fn sample(&mut self) -> u16 {
        if self.answer.is_none() {
            self.violate("data lines sampled while nothing drives them");
        }
        self.answer.unwrap_or(0xFFFF)
    }

    fn latch(&mut self, old: Pins, new: Pins) {
        self.cycles += 1;
        if old.data != new.data || old.rs != new.rs || old.cs != new.cs {
            return self.violate("data, RS or CS changed with the rising edge of WR");
        }
        match new.data {
            None => self.violate("write while the data lines float"),
            Some(word) if new.rs => self.chip.data(word),
            Some(word) => self.chip.command(word),
        }
    }

    fn violate(&mut self, what: &str) {
        self.chip.monitor().violate(what);
    }
}
