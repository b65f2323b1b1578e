//! The Goodix GT911, and its relatives that report touches in the same registers.

use std::time::Duration;

use super::monitor::{Monitor, ResetTimes, ms, us};
use super::touch::{Irq, TouchChip};

const BASE: usize = 0x8040;
const CONFIG: usize = 0x8047 - BASE;
const GT1X_CONFIG: usize = 0x8050 - BASE;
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
    config_at: usize,
    /// A scan that waits for the status to be cleared.
    held_back: Option<Vec<[u16; 2]>>,
    points_were_read: bool,
    /// The level that the host drives on INT, and since when.
    driven: Option<(bool, Duration)>,
    released_at: Option<Duration>,
}

impl Gt911 {
    /// A running GT911, configured for a panel with this many steps on each axis.
    pub fn new(address: u8, range: [u16; 2]) -> Self {
        Self::with_id("911", address, range)
    }

    /// Another Goodix chip, whose ID has up to four characters, such as "1158" or "9271".
    pub fn with_id(id: &str, address: u8, range: [u16; 2]) -> Self {
        let (config_at, length) = match id {
            "1151" | "1158" | "5663" | "5688" | "917S" | "9286" => (GT1X_CONFIG, 240),
            "911" | "9110" | "9111" | "927" | "9271" | "928" => (CONFIG, 186),
            "912" | "9147" | "967" => (CONFIG, 228),
            _ => (CONFIG, 240),
        };
        let mut memory = [0; 0x140];
        let range = range.map(u16::to_le_bytes).concat();
        let config = &mut memory[config_at..][..length];
        config[1..5].copy_from_slice(&range);
        config[5..7].copy_from_slice(&[5, 0x01]);
        if config_at == GT1X_CONFIG {
            let words = config.chunks(2).map(|w| u16::from_be_bytes([w[0], w[1]]));
            let checksum = words.fold(0, u16::wrapping_sub);
            config[length - 3..][..2].copy_from_slice(&checksum.to_be_bytes());
        } else {
            config[length - 2] = config.iter().copied().fold(0, u8::wrapping_sub);
            // Only the GT9x family repeats the range after its ID.
            memory[ID + 6..][..4].copy_from_slice(&range);
        }
        memory[ID..ID + 4][..id.len()].copy_from_slice(id.as_bytes());
        memory[ID + 4..][..2].copy_from_slice(&[0x60, 0x10]);
        Self {
            address,
            monitor: Monitor::default(),
            irq: Irq::default(),
            memory,
            config_at,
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
        if (CONFIG..self.config_at).contains(&at) {
            return Err("this chip's configuration starts at 8050");
        }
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
