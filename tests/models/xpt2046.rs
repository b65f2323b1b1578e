//! The XPT2046, a converter for resistive panels.

use super::monitor::Monitor;
use super::touch::{Irq, TouchChip};

const MOST_HZ: u32 = 3_250_000;
/// The resistance of the X plate, in ohms.
const PLATE: u32 = 400;
const INTERNAL_REFERENCE_MV: u32 = 2500;
/// The temperature diode at 25 °C.
const TEMP0_MV: u32 = 600;
/// The same diode at a higher current, which adds 1 mV for each 2.573 K.
const TEMP1_MV: u32 = 716;

const EIGHT_BITS: u8 = 0x08;
const SINGLE_ENDED: u8 = 0x04;
const REFERENCE_ON: u8 = 0x02;
const CONVERTER_ON: u8 = 0x01;

/// The chip and its panel.
pub struct Xpt2046 {
    /// The resistance of the contact in ohms: a few hundred if firm, thousands if light.
    pub contact: u32,
    /// What the board holds VREF at, 3300 mV at first. None leaves it to the chip's own 2.5 V.
    pub reference_mv: Option<u32>,
    /// The voltage on VBAT, which is grounded at first.
    pub battery_mv: u32,
    /// The voltage on AUX, which is grounded at first.
    pub auxiliary_mv: u32,
    monitor: Monitor,
    irq: Irq,
    finger: Option<[u16; 2]>,
    /// The last command left the converter on, which turns PENIRQ off.
    left_on: bool,
    reference_on: bool,
}

impl Default for Xpt2046 {
    fn default() -> Self {
        Self {
            contact: 300,
            reference_mv: Some(3300),
            battery_mv: 0,
            auxiliary_mv: 0,
            monitor: Monitor::default(),
            irq: Irq::default(),
            finger: None,
            left_on: false,
            reference_on: false,
        }
    }
}

impl Xpt2046 {
    /// The result, with its last four bits clear in the 8-bit mode.
    fn convert(&mut self, command: u8) -> u16 {
        let channel = command >> 4 & 7;
        let millivolts = match channel {
            0 => Some(TEMP0_MV),
            2 => Some(self.battery_mv / 4),
            6 => Some(self.auxiliary_mv),
            7 => Some(TEMP1_MV),
            _ => None,
        };
        let result = match (millivolts, command & SINGLE_ENDED != 0) {
            (Some(millivolts), true) => self.measure(millivolts),
            (None, false) => self.measure_panel(channel),
            (Some(_), false) => self.refuse("only the panel has differential channels"),
            (None, true) => self.refuse("the panel is not measured differentially"),
        };
        self.left_on = command & CONVERTER_ON != 0;
        self.reference_on = command & REFERENCE_ON != 0;
        match command & EIGHT_BITS {
            0 => result,
            _ => result & 0xFF0,
        }
    }

    fn refuse(&mut self, why: &str) -> u16 {
        self.monitor.violate(why);
        0
    }

    fn measure(&mut self, millivolts: u32) -> u16 {
        let internal = self.reference_on.then_some(INTERNAL_REFERENCE_MV);
        match self.reference_mv.or(internal) {
            Some(reference) => (millivolts * 4096 / reference).min(4095) as u16,
            None => self.refuse("no earlier command turned the reference on"),
        }
    }

    fn measure_panel(&self, channel: u8) -> u16 {
        // The current runs through part of the X plate, the contact and part of the Y plate.
        let pressure = self.finger.map_or([0, 4095], |[x, y]| {
            let [below, above] = [x, 4095 - y].map(|part| PLATE * u32::from(part) / 4096);
            let all = below + self.contact + above;
            [below, below + self.contact].map(|part| (part * 4095 / all) as u16)
        });
        let [x, y] = self.finger.unwrap_or([0, 4095]);
        match channel {
            5 => x,
            1 => y,
            3 => pressure[0],
            _ => pressure[1],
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
