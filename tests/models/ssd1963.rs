//! The SSD1963 with a 10 MHz crystal, on a module whose GPIO0 enables the glass.

use std::collections::HashMap;
use std::time::Duration;

use super::glass::{Glass, Picture, Ram, Scan, from_rgb565};
use super::monitor::{Monitor, ResetTimes, ms, us};
use super::panel::{Bus, Controller, Panel};

const SOFT_RESET: u8 = 0x01;
const COLUMNS: u8 = 0x2A;
const ROWS: u8 = 0x2B;
const WRITE: u8 = 0x2C;
const ADDRESS_MODE: u8 = 0x36;
const READ_ID: u8 = 0xA1;
const LCD_MODE: u8 = 0xB0;
const HORIZONTAL: u8 = 0xB4;
const VERTICAL: u8 = 0xB6;
const GPIO_CONFIG: u8 = 0xB8;
const GPIO_VALUE: u8 = 0xBA;
const PWM: u8 = 0xBE;
const PLL: u8 = 0xE0;
const PLL_MN: u8 = 0xE2;
const PIXEL_CLOCK: u8 = 0xE6;
const BUS_FORMAT: u8 = 0xF0;

const CRYSTAL_HZ: u64 = 10_000_000;
const RESET: ResetTimes = ResetTimes {
    low: us(100),
    recovery: ms(5),
};

fn parameter_count(command: u8) -> Option<usize> {
    Some(match command {
        0x00 | SOFT_RESET | 0x10 | 0x11 | 0x13 | 0x20 | 0x21 | 0x28 | 0x29 | READ_ID | WRITE => 0,
        ADDRESS_MODE | GPIO_VALUE | PLL | BUS_FORMAT | 0x3A | 0xD0 => 1,
        GPIO_CONFIG => 2,
        PLL_MN | PIXEL_CLOCK => 3,
        COLUMNS | ROWS => 4,
        PWM => 6,
        LCD_MODE | VERTICAL => 7,
        HORIZONTAL => 8,
        _ => return None,
    })
}

/// What a software reset clears, which is all but the PLL.
#[derive(Default)]
struct State {
    /// The parameters that each command was last given.
    settings: HashMap<u8, Vec<u8>>,
    asleep: bool,
    on: bool,
    invert: bool,
    command: Option<u8>,
    bytes: Vec<u8>,
    window: [[usize; 2]; 2],
    cursor: [usize; 2],
    /// The axis that pixels run along first.
    fast_axis: usize,
}

#[derive(Default)]
struct Pll {
    hz: Option<u64>,
    locked_at: Option<Duration>,
    in_use: bool,
}

/// The controller and its glass.
pub struct Ssd1963 {
    bus: Bus,
    glass: Glass,
    monitor: Monitor,
    ram: Ram,
    pll: Pll,
    state: State,
}

impl Ssd1963 {
    /// A chip that has just been given power.
    pub fn new(bus: Bus, glass: Glass) -> Self {
        Self {
            bus,
            glass,
            monitor: Monitor::default(),
            ram: Ram::new(glass.size),
            pll: Pll::default(),
            state: State::default(),
        }
    }

    /// `length` parameter bytes from `at`, as one number.
    fn setting(&self, command: u8, at: usize, length: usize) -> Result<usize, String> {
        let bytes = self.state.settings.get(&command);
        let bytes = bytes.ok_or_else(|| format!("command {command:02X} was never sent"))?;
        Ok((bytes[at..at + length].iter()).fold(0, |sum, &b| sum << 8 | usize::from(b)))
    }

    fn apply(&mut self, command: u8, bytes: &[u8]) -> Result<(), String> {
        let now = self.monitor.now();
        self.state.settings.insert(command, bytes.to_vec());
        match (command, bytes) {
            (SOFT_RESET, _) => {
                (self.state, self.ram) = (State::default(), Ram::new(self.glass.size));
                self.monitor.occupy(ms(5), "a software reset");
            }
            (0x10 | 0x11, _) => self.state.asleep = command == 0x10,
            (0x20 | 0x21, _) => self.state.invert = command == 0x21,
            (0x28 | 0x29, _) => self.state.on = command == 0x29,
            (PLL_MN, &[m, n, validate]) => {
                let vco = CRYSTAL_HZ * (u64::from(m) + 1);
                let hz = vco / (u64::from(n & 0x0F) + 1);
                if !(250..=800).contains(&(vco / 1_000_000)) || hz > 120_000_000 {
                    return Err(format!("PLL out of range: VCO {vco} Hz, output {hz} Hz"));
                }
                self.pll.hz = Some(hz).filter(|_| validate & 4 != 0);
            }
            (PLL, [0]) => (self.pll.locked_at, self.pll.in_use) = (None, false),
            (PLL, [1]) => (self.pll.locked_at, self.pll.in_use) = (Some(now + us(100)), false),
            (PLL, _) if self.pll.locked_at.is_some_and(|at| at <= now) => self.pll.in_use = true,
            (PLL, _) => return Err("switched to the PLL before it locked".into()),
            (ADDRESS_MODE, &[bits]) if bits & 0xD4 != 0 => {
                return Err(format!("address mode {bits:02X} has undocumented bits"));
            }
            (WRITE, _) => self.start_pixels()?,
            _ => {}
        }
        Ok(())
    }

    fn start_pixels(&mut self) -> Result<(), String> {
        if !self.pll.in_use || self.state.asleep {
            return Err("pixels written while asleep or without the PLL".into());
        }
        match (self.bus, self.setting(BUS_FORMAT, 0, 1)?) {
            (Bus::Parallel8, 0) | (Bus::Parallel16, 3) => {}
            (bus, format) => return Err(format!("bus format {format} does not suit {bus:?}")),
        }
        // The window keeps to the native axes even when the write order is swapped.
        for (axis, command) in [COLUMNS, ROWS].into_iter().enumerate() {
            let (first, last) = (self.setting(command, 0, 2)?, self.setting(command, 2, 2)?);
            if first > last || last >= self.glass.size[axis] {
                return Err(format!("window {first}..={last} is out of range"));
            }
            self.state.window[axis] = [first, last];
            self.state.cursor[axis] = first;
        }
        self.state.fast_axis = self.setting(ADDRESS_MODE, 0, 1).unwrap_or(0) >> 5 & 1;
        Ok(())
    }

    fn pixel(&mut self, color: u32) {
        let (fast, slow) = (self.state.fast_axis, 1 - self.state.fast_axis);
        let State { window, cursor, .. } = &mut self.state;
        if cursor[slow] > window[slow][1] {
            return self.monitor.violate("more pixels than the window holds");
        }
        self.ram.set(cursor[0], cursor[1], color);
        cursor[fast] += 1;
        if cursor[fast] > window[fast][1] {
            cursor[fast] = window[fast][0];
            cursor[slow] += 1;
        }
    }

    fn apply_when_complete(&mut self, command: u8) {
        if Some(self.state.bytes.len()) == parameter_count(command) {
            let bytes = std::mem::take(&mut self.state.bytes);
            let result = self.apply(command, &bytes);
            self.state.command = Some(command).filter(|&c| matches!(c, WRITE | READ_ID));
            if let Err(why) = result {
                self.state.command = None;
                self.monitor.violate(why);
            }
        }
    }

    /// Frames a second, if the timings suit the glass.
    pub fn refresh(&self) -> Result<u64, String> {
        let pll = self.pll.hz.filter(|_| self.pll.in_use);
        let pll = pll.ok_or("the PLL is not in use")?;
        let mut clocks = 1;
        for (axis, command) in [HORIZONTAL, VERTICAL].into_iter().enumerate() {
            let shown = self.setting(LCD_MODE, 2 + 2 * axis, 2)? + 1;
            let total = self.setting(command, 0, 2)? + 1;
            if shown != self.glass.size[axis] || self.setting(command, 2, 2)? + shown > total {
                return Err(format!("timing {command:02X} does not suit the glass"));
            }
            clocks *= total as u64;
        }
        let pixel_hz = (pll * (self.setting(PIXEL_CLOCK, 0, 3)? as u64 + 1)) >> 20;
        Ok((pixel_hz + clocks / 2) / clocks)
    }
}

impl Controller for Ssd1963 {
    fn command(&mut self, word: u16) {
        let command = word as u8;
        match self.state.command.take() {
            Some(WRITE) if self.state.bytes.is_empty() => {}
            Some(READ_ID) | None => {}
            Some(last) => self.monitor.violate(format!("{last:02X} was cut short")),
        }
        self.state.bytes.clear();
        if parameter_count(command).is_none() {
            self.monitor
                .violate(format!("unknown command {command:02X}"));
        } else if self.monitor.admit() {
            self.state.command = Some(command);
            self.apply_when_complete(command);
        }
    }

    fn data(&mut self, word: u16) {
        match self.state.command {
            None | Some(READ_ID) => self.monitor.violate("data that no command takes"),
            Some(WRITE) if self.bus == Bus::Parallel16 => self.pixel(from_rgb565(word)),
            Some(command) => {
                self.state.bytes.push(word as u8);
                if command != WRITE {
                    self.apply_when_complete(command);
                } else if let [r, g, b] = self.state.bytes[..] {
                    self.state.bytes.clear();
                    self.pixel(u32::from_be_bytes([0, r, g, b]));
                }
            }
        }
    }

    fn read(&mut self) -> u16 {
        if self.state.command != Some(READ_ID) {
            self.monitor.violate("read with nothing to read");
        }
        let byte = [0x01, 0x57, 0x61, 0x01].get(self.state.bytes.len());
        self.state.bytes.push(0);
        byte.copied().unwrap_or(0xFF)
    }
}

impl Panel for Ssd1963 {
    fn monitor(&mut self) -> &mut Monitor {
        &mut self.monitor
    }

    fn set_reset(&mut self, high: bool) {
        if self.monitor.reset_line(high, RESET) {
            *self = Self {
                monitor: std::mem::take(&mut self.monitor),
                ..Self::new(self.bus, self.glass)
            };
        }
    }

    fn picture(&self) -> Result<Picture, String> {
        let refresh = self.refresh()?;
        if !(50..=75).contains(&refresh) {
            return Err(format!("the glass cannot follow {refresh} Hz"));
        }
        let enabled = self.setting(GPIO_CONFIG, 0, 1)?
            & self.setting(GPIO_CONFIG, 1, 1)?
            & self.setting(GPIO_VALUE, 0, 1)?;
        if !self.state.on || self.state.asleep || enabled & 1 == 0 {
            return Err("the display is off".into());
        }
        let mode = self.setting(ADDRESS_MODE, 0, 1).unwrap_or(0);
        let scan = Scan {
            flip_y: mode & 1 != 0,
            flip_x: mode & 2 != 0,
            bgr: mode & 8 != 0,
            invert: self.state.invert,
        };
        self.glass.show(&self.ram, scan)
    }

    fn pixels_written(&self) -> usize {
        self.ram.writes
    }

    fn backlight(&self) -> Option<u8> {
        match self.state.settings.get(&PWM).map(Vec::as_slice) {
            Some(&[_, duty, 0x01, ..]) => Some(duty),
            _ => Some(0),
        }
    }
}
