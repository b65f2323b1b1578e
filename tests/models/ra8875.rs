//! The RA8875 on SPI, with a 20 MHz crystal and a glass enabled by GPIOX.

use super::glass::{Glass, Picture, Ram, Scan, from_rgb565};
use super::monitor::{Monitor, ResetTimes, ms, us};
use super::panel::Panel;
use super::spi::Port;

const PWRR: usize = 0x01;
const MRWC: usize = 0x02;
const PCSR: usize = 0x04;
const SYSR: usize = 0x10;
const DPCR: usize = 0x20;
const WINDOW: usize = 0x30;
const MWCR0: usize = 0x40;
const CURSOR: usize = 0x46;
const TPCR0: usize = 0x70;
const TPCR1: usize = 0x71;
const PLLC1: usize = 0x88;
const PLLC2: usize = 0x89;
const P1CR: usize = 0x8A;
const P1DCR: usize = 0x8B;
const MCLR: usize = 0x8E;
const KSCR1: usize = 0xC0;
const KSCR2: usize = 0xC1;
const GPIOX: usize = 0xC7;
const INTC1: usize = 0xF0;
const INTC2: usize = 0xF1;

const TOUCH_FLAG: u8 = 0x04;
const KEY_FLAG: u8 = 0x10;
const CRYSTAL_HZ: u32 = 20_000_000;
const RESET: ResetTimes = ResetTimes {
    low: ms(1),
    recovery: ms(10),
};

/// The controller, its glass, its resistive panel and its key matrix.
pub struct Ra8875 {
    /// The host's settings.
    pub port: Port,
    /// The 10-bit reading of the finger, if there is one.
    pub finger: Option<[u16; 2]>,
    /// Row and column of each key that is held.
    pub keys: Vec<[u8; 2]>,
    /// The glass is dark until GPIOX is high, as on Adafruit's board. True at first.
    pub glass_needs_gpiox: bool,
    glass: Glass,
    monitor: Monitor,
    ram: Ram,
    registers: [u8; 256],
    selected: usize,
    system_hz: u32,
    cursor: [usize; 2],
    high_byte: Option<u8>,
    cleared_at: std::time::Duration,
}

impl Ra8875 {
    /// A chip that has just been given power.
    pub fn new(glass: Glass) -> Self {
        let mut registers = [0; 256];
        registers[0] = 0x75;
        Self {
            port: Port::default(),
            finger: None,
            keys: Vec::new(),
            glass_needs_gpiox: true,
            glass,
            monitor: Monitor::default(),
            ram: Ram::new(glass.size),
            registers,
            selected: 0,
            system_hz: CRYSTAL_HZ,
            cursor: [0; 2],
            high_byte: None,
            cleared_at: ms(0),
        }
    }

    /// One chip select: each byte sent is replaced by the one that comes back.
    pub fn message(&mut self, hz: u32, bytes: &mut [u8]) {
        if !self.port.carries(bytes.len(), &mut self.monitor) || !self.monitor.admit() {
            return;
        }
        let limit = match bytes {
            [0x80, _, 0x40, ..] | [0x40 | 0xC0, ..] => self.system_hz / 6,
            _ => self.system_hz / 3,
        };
        if hz > limit {
            return (self.monitor).violate(format!("SPI at {hz} Hz, over {limit} Hz"));
        }
        self.cycle(bytes);
    }

    fn cycle(&mut self, bytes: &mut [u8]) {
        match bytes {
            [0x80, register, rest @ ..] => {
                if self.high_byte.take().is_some() {
                    self.monitor.violate("pixel data ends inside a pixel");
                }
                self.selected = (*register).into();
                if !rest.is_empty() {
                    self.cycle(rest);
                }
            }
            [0x00, data @ ..] if self.selected == MRWC => {
                if let Err(why) = self.pixels(data) {
                    self.monitor.violate(why);
                }
            }
            [0x00, value] => self.write(*value),
            [0x40, value] => *value = self.read(),
            [0xC0, status] => {
                *status = u8::from(self.is_clearing()) << 7 | u8::from(self.sample_touch()) << 5;
            }
            _ => self.monitor.violate("malformed SPI cycle"),
        }
    }

    fn pair(&self, low: usize) -> usize {
        u16::from_le_bytes([self.registers[low], self.registers[low + 1]]).into()
    }

    fn is_clearing(&self) -> bool {
        self.monitor.now() < self.cleared_at
    }

    fn write(&mut self, value: u8) {
        let register = self.selected;
        let old = std::mem::replace(&mut self.registers[register], value);
        match register {
            INTC2 => self.registers[INTC2] = old & !value,
            PLLC1 => self.monitor.occupy(us(100), "a change of the PLL"),
            PLLC2 => {
                let first = u32::from(self.registers[PLLC1]);
                self.system_hz =
                    (CRYSTAL_HZ * ((first & 0x1F) + 1) / ((first >> 7) + 1)) >> (value & 7);
                self.monitor.occupy(ms(1), "a change of the PLL");
            }
            PCSR => self.monitor.occupy(ms(1), "a change of the pixel clock"),
            0x46..=0x49 => {
                let axis = (register - CURSOR) / 2;
                self.cursor[axis] = self.pair(CURSOR + 2 * axis);
            }
            MCLR if value & 0x80 != 0 => {
                // The colour is left unknown, so a picture may not rely on it.
                self.ram = Ram::new(self.glass.size);
                self.cleared_at = self.monitor.now() + ms(10);
            }
            _ => {}
        }
    }

    /// Converts a touch if the panel is set up to. The flag stays until the host clears it.
    fn sample_touch(&mut self) -> bool {
        let running = self.registers[TPCR0] & 0x80 != 0 && self.registers[TPCR1] & 0x40 == 0;
        let Some([x, y]) = self.finger.filter(|_| running) else {
            self.registers[0x74] |= 0x80;
            return false;
        };
        let bytes = [x >> 2, y >> 2, (y & 3) << 2 | x & 3].map(|part| part as u8);
        self.registers[0x72..=0x74].copy_from_slice(&bytes);
        self.registers[INTC2] |= self.registers[INTC1] & TOUCH_FLAG;
        true
    }

    fn scan_keys(&mut self) {
        if self.registers[KSCR1] & 0x80 == 0 {
            return;
        }
        let before = self.registers;
        // With long presses on, every key counts as held long enough.
        let long = (self.registers[KSCR1] & 0x40) << 1;
        self.registers[KSCR2] = self.registers[KSCR2] & !3 | self.keys.len().min(3) as u8;
        // The codes of released keys stay behind: only the count says which are good.
        for (n, [row, column]) in self.keys.iter().take(3).enumerate() {
            self.registers[KSCR2 + 1 + n] = long | row << 4 | column;
        }
        if before != self.registers {
            self.registers[INTC2] |= self.registers[INTC1] & KEY_FLAG;
        }
    }

    fn read(&mut self) -> u8 {
        self.sample_touch();
        self.scan_keys();
        match self.selected {
            MCLR => u8::from(self.is_clearing()) << 7,
            register => self.registers[register],
        }
    }

    fn pixels(&mut self, data: &[u8]) -> Result<(), &'static str> {
        let mode = self.registers[MWCR0];
        if self.is_clearing() || self.registers[PWRR] & 3 != 0 {
            return Err("pixels written while clearing, asleep or in reset");
        }
        if self.registers[SYSR] != 0x0C || mode & 0x82 != 0 {
            return Err("pixels written outside 16-bit graphics mode");
        }
        let window = [0, 1].map(|axis| [0, 4].map(|end| self.pair(WINDOW + end + 2 * axis)));
        for (axis, [first, last]) in window.into_iter().enumerate() {
            if last >= self.glass.size[axis] {
                return Err("window is out of range");
            }
            if !(first..=last).contains(&self.cursor[axis]) {
                return Err("cursor is outside the window");
            }
        }
        // The first axis runs either way; the second only ever counts up.
        let (fast, backwards) = (usize::from(mode >> 3 & 1), mode & 4 != 0);
        let ([first, last], slow) = (window[fast], 1 - fast);
        for &byte in data {
            let Some(high) = self.high_byte.take() else {
                self.high_byte = Some(byte);
                continue;
            };
            let at = &mut self.cursor;
            (self.ram).set(at[0], at[1], from_rgb565(u16::from_be_bytes([high, byte])));
            if at[fast] != if backwards { first } else { last } {
                at[fast] = if backwards {
                    at[fast] - 1
                } else {
                    at[fast] + 1
                };
                continue;
            }
            at[fast] = if backwards { last } else { first };
            at[slow] = match window[slow] {
                [first, last] if at[slow] == last => first,
                _ => at[slow] + 1,
            };
        }
        Ok(())
    }

    /// Frames a second, if the timings suit the glass.
    pub fn refresh(&self) -> Result<usize, String> {
        let byte = |register: usize| usize::from(self.registers[register]);
        let shown = [(byte(0x14) + 1) * 8, self.pair(0x19) + 1];
        if shown != self.glass.size {
            return Err(format!("timings for {shown:?} do not suit the glass"));
        }
        let line = shown[0] + (byte(0x15) & 0x0F) + (byte(0x16) + byte(0x17) + byte(0x18) + 3) * 8;
        let lines = shown[1] + self.pair(0x1B) + self.pair(0x1D) + (byte(0x1F) & 0x7F) + 3;
        Ok((self.system_hz as usize >> (byte(PCSR) & 3)) / (line * lines))
    }
}

impl Panel for Ra8875 {
    fn monitor(&mut self) -> &mut Monitor {
        &mut self.monitor
    }

    fn set_reset(&mut self, high: bool) {
        if self.monitor.reset_line(high, RESET) {
            *self = Self {
                port: self.port,
                finger: self.finger,
                glass_needs_gpiox: self.glass_needs_gpiox,
                keys: std::mem::take(&mut self.keys),
                monitor: std::mem::take(&mut self.monitor),
                ..Self::new(self.glass)
            };
        }
    }

    fn picture(&self) -> Result<Picture, String> {
        let is_enabled = !self.glass_needs_gpiox || self.registers[GPIOX] & 1 != 0;
        if self.registers[PWRR] != 0x80 || !is_enabled {
            return Err("the display is off".into());
        }
        let refresh = self.refresh()?;
        if !(45..=100).contains(&refresh) {
            return Err(format!("the glass cannot follow {refresh} Hz"));
        }
        let scan = Scan {
            flip_x: self.registers[DPCR] & 8 != 0,
            flip_y: self.registers[DPCR] & 4 != 0,
            ..Scan::default()
        };
        self.glass.show(&self.ram, scan)
    }

    fn pixels_written(&self) -> usize {
        self.ram.writes
    }

    fn backlight(&self) -> Option<u8> {
        let running = self.registers[P1CR] & 0x90 == 0x80;
        Some(if running { self.registers[P1DCR] } else { 0 })
    }
}
