//! ILI9225, ILI9320 and ILI9325: a 16-bit index, then 16-bit data.
//!
//! A glass counts as wired straight if the chip's usual start-up table shows it upright.

use std::time::Duration;

use super::glass::{Glass, Picture, Ram, Scan, from_rgb565};
use super::monitor::{Monitor, ResetTimes, ms, us};
use super::panel::{Bus, Controller, Panel};

const OUTPUT: usize = 0x01;
const ENTRY_MODE: usize = 0x03;
const DISPLAY: usize = 0x07;
const CURSOR: [usize; 2] = [0x20, 0x21];
const GRAM: usize = 0x22;

/// Some bits of one register.
#[derive(Clone, Copy)]
struct Field(usize, u16);

/// What sets one chip apart.
#[derive(Clone, Copy)]
pub struct Chip {
    id: u16,
    ram: [usize; 2],
    reset: ResetTimes,
    /// The registers with the first and last column, then the first and last row.
    window: [[usize; 2]; 2],
    /// The supplies in the order that they come up, and the least that any source waits.
    ramp: &'static [(Field, Duration)],
    /// The bits of DISPLAY that must all be set.
    on: u16,
    /// The count of gate lines, in eights, and its value for all of them.
    lines: (Field, u16),
    /// The gate order, and its usual value.
    gs: (Field, bool),
    rev: Field,
}

/// The ILI9320.
pub const ILI9320: Chip = Chip {
    id: 0x9320,
    ram: [240, 320],
    reset: ResetTimes {
        low: us(20),
        recovery: ms(100),
    },
    window: [[0x50, 0x51], [0x52, 0x53]],
    ramp: &[
        (Field(0x00, 0x0001), ms(10)),
        (Field(0x10, 0x1000), ms(10)),
        (Field(0x12, 0xFFFF), ms(10)),
        (Field(0x13, 0xFFFF), ms(10)),
    ],
    on: 0x0133,
    lines: (Field(0x60, 0x3F00), 0x2700),
    gs: (Field(0x60, 0x8000), false),
    rev: Field(0x61, 0x0001),
};

/// The ILI9325, whose oscillator starts by itself.
pub const ILI9325: Chip = Chip {
    id: 0x9325,
    ramp: ILI9320.ramp.split_at(1).1,
    gs: (Field(0x60, 0x8000), true),
    ..ILI9320
};

/// The ILI9225. Its window registers hold the end before the start.
pub const ILI9225: Chip = Chip {
    id: 0x9225,
    ram: [176, 220],
    reset: ResetTimes {
        low: ms(1),
        recovery: ms(10),
    },
    window: [[0x37, 0x36], [0x39, 0x38]],
    ramp: &[(Field(0x10, 0x0F00), ms(10)), (Field(0x11, 0x1020), ms(30))],
    on: 0x0013,
    lines: (Field(OUTPUT, 0x001F), 0x001C),
    gs: (Field(OUTPUT, 0x0200), false),
    rev: Field(DISPLAY, 0x0004),
};

/// One of these controllers and its glass.
pub struct Indexed {
    chip: Chip,
    bus: Bus,
    glass: Glass,
    monitor: Monitor,
    ram: Ram,
    registers: [u16; 256],
    /// When each stage of the ramp is stable, if it is on.
    stable_at: [Option<Duration>; 4],
    index: usize,
    /// The first half of a word on a narrow bus, and whether RS was high.
    half: Option<(u16, bool)>,
    low_byte_is_next: bool,
    cursor: [usize; 2],
}

impl Indexed {
    /// A chip that has just been given power.
    pub fn new(chip: Chip, bus: Bus, glass: Glass) -> Self {
        let mut registers = [0; 256];
        registers[ENTRY_MODE] = 0x0030;
        for ([_, last], length) in chip.window.into_iter().zip(chip.ram) {
            registers[last] = length as u16 - 1;
        }
        Self {
            chip,
            bus,
            glass,
            monitor: Monitor::default(),
            ram: Ram::new(chip.ram),
            registers,
            stable_at: [None; 4],
            index: 0,
            half: None,
            low_byte_is_next: false,
            cursor: [0; 2],
        }
    }

    fn field(&self, Field(register, mask): Field) -> u16 {
        self.registers[register] & mask
    }

    fn whole_word(&mut self, part: u16, rs: bool) -> Option<u16> {
        if !self.monitor.admit() {
            return None;
        }
        match self.half.take() {
            Some((high, same)) if same == rs => return Some(high << 8 | part),
            Some(_) => self.monitor.violate("RS changed inside a 16-bit word"),
            // Over SPI each index byte is taken by itself, so the leading zero is optional.
            None if self.bus == Bus::Parallel16 || self.bus == Bus::Spi && !rs => {
                return Some(part);
            }
            None => {}
        }
        self.half = Some((part, rs));
        None
    }

    fn stable(&self, stages: usize) -> bool {
        let now = self.monitor.now();
        (self.stable_at[..stages].iter()).all(|at| at.is_some_and(|at| at <= now))
    }

    fn is_on(&self) -> bool {
        self.field(Field(DISPLAY, self.chip.on)) == self.chip.on
    }

    fn set_register(&mut self, value: u16) {
        let index = self.index;
        self.registers[index] = value;
        if let Some(axis) = CURSOR.iter().position(|&r| r == index) {
            self.cursor[axis] = value.into();
        }
        for (stage, &(Field(register, mask), wait)) in self.chip.ramp.iter().enumerate() {
            if register == index {
                let on = value & mask != 0;
                if on && !self.stable(stage) {
                    self.monitor
                        .violate(format!("R{index:02X} set before earlier supplies settled"));
                }
                self.stable_at[stage] = on.then(|| self.monitor.now() + wait);
            }
        }
        if index == DISPLAY && self.is_on() && !self.stable(self.chip.ramp.len()) {
            self.monitor
                .violate("display on before the supplies settled");
        }
    }

    fn pixel(&mut self, word: u16) {
        let mode = self.registers[ENTRY_MODE];
        if mode & 0xC380 != 0 {
            return self.monitor.violate("entry mode is not plain RGB565");
        }
        let mut window = [[0; 2]; 2];
        for (axis, [first, last]) in window.iter_mut().enumerate() {
            let [from, to] = self.chip.window[axis];
            (*first, *last) = (self.registers[from].into(), self.registers[to].into());
            if *last >= self.chip.ram[axis] {
                return self.monitor.violate("window is out of range");
            }
            if self.cursor[axis] < *first || self.cursor[axis] > *last {
                return self.monitor.violate("cursor is outside the window");
            }
        }
        // BGR acts on the way in, so it does nothing to pixels already stored.
        let color = match mode & 0x1000 {
            0 => from_rgb565(word),
            _ => from_rgb565(word).swap_bytes() >> 8,
        };
        self.ram.set(self.cursor[0], self.cursor[1], color);
        for axis in if mode & 0x08 == 0 { [0, 1] } else { [1, 0] } {
            let ([first, last], at) = (window[axis], &mut self.cursor[axis]);
            let up = mode & 0x10 << axis != 0;
            if *at != if up { last } else { first } {
                *at = if up { *at + 1 } else { *at - 1 };
                break;
            }
            *at = if up { first } else { last };
        }
    }
}

impl Controller for Indexed {
    fn command(&mut self, part: u16) {
        match self.whole_word(part, false) {
            Some(index @ ..=0xFF) => (self.index, self.low_byte_is_next) = (index.into(), false),
            Some(index) => self.monitor.violate(format!("no register {index:04X}")),
            None => {}
        }
    }

    fn data(&mut self, part: u16) {
        match self.whole_word(part, true) {
            Some(word) if self.index == GRAM => self.pixel(word),
            Some(word) => self.set_register(word),
            None => {}
        }
    }

    fn read(&mut self) -> u16 {
        self.monitor.admit();
        let word = match self.index {
            0 => self.chip.id,
            index => self.registers[index],
        };
        if self.bus == Bus::Parallel16 {
            return word;
        }
        self.low_byte_is_next ^= true;
        word.to_le_bytes()[usize::from(self.low_byte_is_next)].into()
    }
}

impl Panel for Indexed {
    fn monitor(&mut self) -> &mut Monitor {
        &mut self.monitor
    }

    fn set_reset(&mut self, high: bool) {
        if self.monitor.reset_line(high, self.chip.reset) {
            *self = Self {
                monitor: std::mem::take(&mut self.monitor),
                ..Self::new(self.chip, self.bus, self.glass)
            };
        }
    }

    fn picture(&self) -> Result<Picture, String> {
        let Chip { lines, gs, rev, .. } = self.chip;
        if !self.is_on() || !self.stable(self.chip.ramp.len()) {
            return Err("the display is off".into());
        }
        if self.field(lines.0) != lines.1 {
            return Err("not all gate lines are driven".into());
        }
        let scan = Scan {
            flip_x: self.field(Field(OUTPUT, 0x0100)) == 0,
            flip_y: (self.field(gs.0) != 0) != gs.1,
            bgr: false,
            invert: self.field(rev) == 0,
        };
        self.glass.show(&self.ram, scan)
    }

    fn pixels_written(&self) -> usize {
        self.ram.writes
    }
}
