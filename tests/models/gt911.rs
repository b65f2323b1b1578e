//! The Goodix GT911.

use std::time::Duration;

use super::monitor::{Monitor, ResetTimes, ms, us};
use super::touch::{Irq, TouchChip};

const BASE: usize = 0x8040;
const CONFIG: usize = 0x8047 - BASE;
const ID: usize = 0x8140 - BASE;
const STATUS: usize = 0x814E - BASE;
const POINTS: usize = STATUS + 1;
const RESET: ResetTimes = ResetTimes {
    low: ms(10),
    recovery: ms(55),
};

/// The chip and its panel.
pub struct Gt911 {
    /// 0x5D or 0x14. A reset with INT floating picks the other one.
    pub address: u8,
    monitor: Monitor,
    irq: Irq,
    memory: [u8; 0x140],
    /// A scan that waits for the status to be cleared.
    held_back: Option<Vec<[u16; 2]>>,
    points_were_read: bool,
    /// The level that the host drives on INT, and since when.
    driven: Option<(bool, Duration)>,
    released_at: Option<Duration>,
}

impl Gt911 {
    /// A running chip, configured for a panel with this many steps on each axis.
    pub fn new(address: u8, range: [u16; 2]) -> Self {
        let mut memory = [0; 0x140];
        let range = range.map(u16::to_le_bytes).concat();
        memory[CONFIG + 1..][..4].copy_from_slice(&range);
        memory[CONFIG + 5..][..2].copy_from_slice(&[5, 0x01]);
        let sum = (memory[CONFIG..][..184].iter()).fold(0u8, |sum, &b| sum.wrapping_add(b));
        memory[CONFIG + 184] = sum.wrapping_neg();
        memory[ID..][..6].copy_from_slice(b"911\0\x60\x10");
        memory[ID + 6..][..4].copy_from_slice(&range);
        Self {
            address,
            monitor: Monitor::default(),
            irq: Irq::default(),
            memory,
            held_back: None,
            points_were_read: false,
            driven: None,
            released_at: None,
        }
    }

    fn is_ready(&self) -> bool {
        self.memory[STATUS] & 0x80 != 0
    }

    fn access(&mut self, write: &[u8], read: &mut [u8]) -> Result<(), &'static str> {
        let [high, low, data @ ..] = write else {
            return Err("register address is not two bytes");
        };
        let at = usize::from(u16::from_be_bytes([*high, *low])).wrapping_sub(BASE);
        let bytes = self.memory.get(at..).and_then(|m| m.get(..read.len()));
        read.copy_from_slice(bytes.ok_or("no such register")?);
        let covers = |register| (at..at + read.len()).contains(&register);
        if self.is_ready() {
            if covers(STATUS) && self.points_were_read {
                return Err("status not cleared after a report");
            }
            self.points_were_read |=
                covers(POINTS + 1) || self.memory[STATUS] == 0x80 && covers(STATUS);
        }
        match (at, data) {
            (_, []) | (0, [0]) => {}
            (STATUS, [0]) => {
                (self.memory[STATUS], self.points_were_read) = (0, false);
                if let Some(fingers) = self.held_back.take() {
                    self.touch(&fingers);
                }
            }
            _ => return Err("write to the panel maker's configuration or a read-only register"),
        }
        Ok(())
    }
}

impl TouchChip for Gt911 {
    fn monitor(&mut self) -> &mut Monitor {
        &mut self.monitor
    }

    fn irq(&self) -> Irq {
        self.irq
    }

    fn touch(&mut self, fingers: &[[u16; 2]]) {
        self.irq.pulse();
        if self.is_ready() {
            self.held_back = Some(fingers.to_vec());
            return;
        }
        self.memory[STATUS] = 0x80 | fingers.len() as u8;
        for (n, finger) in fingers.iter().enumerate() {
            let [[x0, x1], [y0, y1]] = finger.map(u16::to_le_bytes);
            let point = [n as u8, x0, x1, y0, y1, 30, 0, 0];
            self.memory[POINTS + 8 * n..][..8].copy_from_slice(&point);
        }
    }

    fn set_reset(&mut self, high: bool) {
        if !self.monitor.reset_line(high, RESET) {
            return;
        }
        let now = self.monitor.now();
        (self.memory[STATUS], self.held_back) = (0, None);
        (self.points_were_read, self.released_at) = (false, Some(now));
        self.address = match self.driven {
            Some((level, since)) => {
                if now - since < us(100) {
                    self.monitor.violate("INT set too late for the reset");
                }
                if level { 0x14 } else { 0x5D }
            }
            None => self.address ^ 0x5D ^ 0x14,
        };
    }

    fn drive_irq(&mut self, level: Option<bool>) {
        let now = self.monitor.now();
        if level == self.driven.map(|(level, _)| level) {
            return;
        }
        if self.released_at.is_some_and(|at| now - at < ms(5)) {
            self.monitor.violate("INT changed within 5 ms of the reset");
        }
        let low_enough = matches!(self.driven, Some((false, since)) if now - since >= ms(50));
        if level.is_none() && self.released_at.is_some() && !low_enough {
            self.monitor.violate("INT was not held low for 50 ms");
        }
        self.driven = level.map(|level| (level, now));
    }

    fn exchange(&mut self, address: u8, write: &[u8], read: &mut [u8]) -> bool {
        if address != self.address || !self.monitor.admit() {
            return false;
        }
        if self.driven.is_some() {
            (self.monitor).violate("contention: the host still drives INT");
        }
        if let Err(why) = self.access(write, read) {
            self.monitor.violate(why);
        }
        true
    }
}
