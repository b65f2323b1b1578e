//! FT5x06 and FT6x36, and the CST816, which lays out its report in the same way.

use std::time::Duration;

use super::monitor::{Monitor, ResetTimes, ms};
use super::touch::{Irq, TouchChip};

const COUNT: usize = 0x02;
const POINTS: usize = 0x03;
const FT_INTERRUPT_MODE: usize = 0xA4;
const CST_IRQ_SOURCES: usize = 0xFA;
/// Seconds of touch without a gesture before the chip resets itself. The model sees no gestures.
const CST_AUTO_RESET: usize = 0xFB;
/// Seconds of any touch before the chip resets itself.
const CST_LONG_PRESS: usize = 0xFC;
const CST_STAY_AWAKE: usize = 0xFE;
const DOZES_AFTER: Duration = ms(2000);

/// Which chip it is.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Five fingers.
    Ft5x06,
    /// Two fingers.
    Ft6x36,
    /// One finger. It dozes between touches, and resets itself under a held finger.
    Cst816,
}

/// One of these chips and its panel.
pub struct Focaltech {
    kind: Kind,
    monitor: Monitor,
    irq: Irq,
    registers: [u8; 256],
    fingers: usize,
    dozes_at: Duration,
    touched_at: Duration,
    /// The chip reset itself under a finger, and does not see it until it has been lifted.
    blind: bool,
}

impl Focaltech {
    /// A chip that has had power for some time, so a CST816 is dozing.
    pub fn new(kind: Kind) -> Self {
        let mut registers = [0; 256];
        registers[POINTS..0x3F].fill(0xFF);
        match kind {
            Kind::Ft5x06 => registers[0xA3..=0xA4].copy_from_slice(&[0x55, 1]),
            Kind::Ft6x36 => registers[0xA3..=0xA4].copy_from_slice(&[0x36, 1]),
            Kind::Cst816 => {
                (registers[0xA7], registers[CST_IRQ_SOURCES]) = (0xB4, 0x60);
                (registers[CST_AUTO_RESET], registers[CST_LONG_PRESS]) = (5, 10);
            }
        }
        Self {
            kind,
            monitor: Monitor::default(),
            irq: Irq::default(),
            registers,
            fingers: 0,
            dozes_at: ms(0),
            touched_at: ms(0),
            blind: false,
        }
    }

    fn reset(&mut self, at: Duration) {
        self.irq.set(false);
        *self = Self {
            irq: self.irq,
            dozes_at: at + DOZES_AFTER,
            monitor: std::mem::take(&mut self.monitor),
            ..Self::new(self.kind)
        };
    }

    /// Carries out the reset that a held finger has caused since the last call, if any.
    fn reset_if_held(&mut self) {
        let limits = [CST_AUTO_RESET, CST_LONG_PRESS].map(|at| self.registers[at]);
        let Some(seconds) = limits.into_iter().filter(|&seconds| seconds != 0).min() else {
            return;
        };
        let at = self.touched_at + Duration::from_secs(seconds.into());
        if self.fingers > 0 && self.monitor.now() >= at {
            self.reset(at);
            self.blind = true;
        }
    }

    fn answers_at(&self) -> Option<u8> {
        let awake = self.fingers > 0
            || self.monitor.now() < self.dozes_at
            || self.registers[CST_STAY_AWAKE] != 0;
        match self.kind {
            Kind::Cst816 => awake.then_some(0x15),
            _ => Some(0x38),
        }
    }

    fn is_writable(&self, register: usize, value: u8) -> bool {
        match self.kind {
            Kind::Cst816 => matches!(register, 0xEC..=0xFE),
            _ => matches!((register, value), (0, 0) | (0x80..=0x89, _) | (0xA4, 0 | 1)),
        }
    }
}

impl TouchChip for Focaltech {
    fn monitor(&mut self) -> &mut Monitor {
        &mut self.monitor
    }

    fn irq(&self) -> Irq {
        self.irq
    }

    fn touch(&mut self, fingers: &[[u16; 2]]) {
        self.reset_if_held();
        if self.blind {
            self.blind = !fingers.is_empty();
            return;
        }
        if self.fingers == 0 {
            self.touched_at = self.monitor.now();
        }
        let most = match self.kind {
            Kind::Ft5x06 => 5,
            Kind::Ft6x36 => 2,
            Kind::Cst816 => 1,
        };
        let before = std::mem::replace(&mut self.fingers, fingers.len().min(most));
        self.registers[COUNT] = self.fingers as u8;
        for (n, point) in self.registers[POINTS..]
            .chunks_mut(6)
            .take(most)
            .enumerate()
        {
            if let Some(finger) = fingers.get(n) {
                let [[x1, x0], [y1, y0]] = finger.map(u16::to_be_bytes);
                let event = if n < before { 0x80 } else { 0x00 };
                point.copy_from_slice(&[event | x1, x0, (n as u8) << 4 | y1, y0, 0, 0]);
            } else if n < before {
                // A lifted finger keeps its last place.
                point[0] = point[0] & 0x0F | 0x40;
            }
        }
        self.dozes_at = self.monitor.now() + DOZES_AFTER;
        let sources = self.registers[CST_IRQ_SOURCES];
        match self.kind {
            Kind::Cst816 => {
                let touched = sources & 0x40 != 0 && self.fingers > 0;
                if touched || sources & 0x20 != 0 && before != self.fingers {
                    self.irq.pulse();
                }
            }
            _ if self.registers[FT_INTERRUPT_MODE] == 0 => self.irq.set(self.fingers > 0),
            _ => self.irq.pulse(),
        }
    }

    fn set_reset(&mut self, high: bool) {
        let times = ResetTimes {
            low: ms(5),
            recovery: ms(if self.kind == Kind::Cst816 { 50 } else { 300 }),
        };
        if self.monitor.reset_line(high, times) {
            self.reset(self.monitor.now());
        }
    }

    fn exchange(&mut self, address: u8, write: &[u8], read: &mut [u8]) -> bool {
        self.reset_if_held();
        if Some(address) != self.answers_at() || !self.monitor.admit() {
            return false;
        }
        match *write {
            [register] if usize::from(register) + read.len() <= 256 => {
                let at = usize::from(register);
                if (POINTS..0x3F).contains(&at) {
                    // The points change between transfers.
                    (self.monitor).violate("points read apart from their count");
                }
                read.copy_from_slice(&self.registers[at..][..read.len()]);
            }
            // Linux asks every FT chip for a register in the way of EDT's own firmware, and
            // drops the answer.
            [0xFC, 0] if self.kind != Kind::Cst816 && read.len() == 2 => read.fill(0xFF),
            [register, value] if read.is_empty() && self.is_writable(register.into(), value) => {
                self.registers[usize::from(register)] = value;
            }
            _ => (self.monitor).violate(format!("bad register access {write:02X?}")),
        }
        true
    }
}
