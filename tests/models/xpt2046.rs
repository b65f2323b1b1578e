//! The XPT2046, a converter for resistive panels.

use super::monitor::Monitor;
use super::touch::{Irq, TouchChip};

const MOST_HZ: u32 = 3_250_000;
/// The resistance of the X plate, in ohms.
const PLATE: u32 = 400;

/// The chip and its panel.
pub struct Xpt2046 {
    /// The resistance of the contact in ohms: a few hundred if firm, thousands if light.
    pub contact: u32,
    monitor: Monitor,
    irq: Irq,
    finger: Option<[u16; 2]>,
    /// The last command left the converter on, which turns PENIRQ off.
    left_on: bool,
}

impl Default for Xpt2046 {
    fn default() -> Self {
        Self {
            contact: 300,
            monitor: Monitor::default(),
            irq: Irq::default(),
            finger: None,
            left_on: false,
        }
    }
}

impl Xpt2046 {
    fn convert(&mut self, command: u8) -> u16 {
        if command & 0x0C != 0 {
            (self.monitor).violate("not a 12-bit differential conversion");
        }
        self.left_on = command & 1 != 0;
        // The current runs through part of the X plate, the contact and part of the Y plate.
        let pressure = self.finger.map_or([0, 4095], |[x, y]| {
            let [below, above] = [x, 4095 - y].map(|part| PLATE * u32::from(part) / 4096);
            let all = below + self.contact + above;
            [below, below + self.contact].map(|part| (part * 4095 / all) as u16)
        });
        let [x, y] = self.finger.unwrap_or([0, 4095]);
        match command >> 4 & 7 {
            5 => x,
            1 => y,
            3 => pressure[0],
            4 => pressure[1],
            _ => {
                self.monitor.violate("not a channel of the panel");
                0
            }
        }
    }
}

impl TouchChip for Xpt2046 {
    fn monitor(&mut self) -> &mut Monitor {
        &mut self.monitor
    }

    fn irq(&self) -> Irq {
        self.irq
    }

    fn touch(&mut self, fingers: &[[u16; 2]]) {
        self.finger = fingers.first().copied();
        self.irq.set(self.finger.is_some() && !self.left_on);
    }

    fn transfer(&mut self, mode: u8, hz: u32, bytes: &mut [u8]) {
        if mode != 0 || hz > MOST_HZ {
            (self.monitor).violate(format!("SPI mode {mode} at {hz} Hz"));
        }
        // The result being shifted out, and how many of its two bytes are left.
        let (mut result, mut left) = (0u16, 0);
        for byte in bytes {
            let command = std::mem::replace(byte, (result >> 8) as u8);
            result <<= 8;
            if command & 0x80 == 0 {
                left = 0.max(left - 1);
                continue;
            }
            if left == 2 {
                (self.monitor).violate("a command cuts a conversion short");
            }
            (result, left) = (self.convert(command) << 3, 2);
        }
        if left > 0 {
            (self.monitor).violate("the message ends before the result does");
        }
        if self.left_on {
            (self.monitor).violate("the burst leaves the converter on and PENIRQ off");
        }
        // Driving the plates disturbs PENIRQ, touched or not.
        self.irq.pulse();
        self.irq.set(self.finger.is_some() && !self.left_on);
    }
}
