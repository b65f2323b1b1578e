//! The FX-T4827C256D board: 480x272 in RGB332, on an 8-bit bus.
//!
//! Its manual leaves three things open, and the model assumes them: BUSY reads as FF and
//! ready as 00, an 8-pixel write starts with bit 7, and a run of 0 is 256 pixels long.

use std::time::Duration;

use super::glass::{Glass, Picture, Ram, Scan};
use super::monitor::Monitor;
use super::panel::{Controller, Panel};

const WIDTH: usize = 480;
const HEIGHT: usize = 272;
const CLEAR_NANOS: usize = 2_400_000;

/// Widens RGB332 to 0xRRGGBB.
pub fn from_rgb332(byte: u8) -> u32 {
    let byte = u32::from(byte);
    ((byte >> 5) * 255 / 7) << 16 | ((byte >> 2 & 7) * 255 / 7) << 8 | ((byte & 3) * 85)
}

/// The board and its glass.
pub struct Fx {
    glass: Glass,
    monitor: Monitor,
    ram: Ram,
    /// The last command: a register in the low half, its argument in the high half.
    command: u8,
    cursor: [Option<usize>; 2],
    foreground: Option<u8>,
    background: Option<u8>,
    level: u8,
}

impl Fx {
    /// A board that has just been given power.
    pub fn new(glass: Glass) -> Self {
        Self {
            glass,
            monitor: Monitor::default(),
            ram: Ram::new([WIDTH, HEIGHT]),
            command: 0xFF,
            cursor: [None; 2],
            foreground: None,
            background: None,
            level: 0,
        }
    }

    /// Stores a pixel, or passes over it, and moves on.
    fn step(&mut self, color: Option<u8>) -> Result<(), &'static str> {
        let [Some(x @ ..WIDTH), Some(y @ ..HEIGHT)] = self.cursor else {
            return Err("pixel outside the screen, or at an unknown place");
        };
        if let Some(color) = color {
            self.ram.set(x, y, from_rgb332(color));
        }
        self.cursor = [Some((x + 1) % WIDTH), Some(y + (x + 1) / WIDTH)];
        Ok(())
    }

    fn draw(&mut self, byte: u8) -> Result<(), &'static str> {
        let foreground = self.foreground.ok_or("the foreground was never set");
        let background = self.background.ok_or("the background was never set");
        let pixels = match self.command >> 4 {
            0 => return self.step(Some(byte)),
            mode @ (1 | 5) => {
                for bit in (0..8).rev() {
                    self.step(match byte >> bit & 1 {
                        1 => Some(foreground?),
                        _ if mode == 5 => None,
                        _ => Some(background?),
                    })?;
                }
                8
            }
            2 => {
                let length = usize::from(byte.wrapping_sub(1)) + 1;
                (0..length).try_for_each(|_| self.step(Some(foreground?)))?;
                length
            }
            3 => {
                self.cursor = [Some(0); 2];
                (0..WIDTH * HEIGHT).try_for_each(|_| self.step(Some(background?)))?;
                WIDTH * HEIGHT
            }
            _ => return Err("reserved write mode"),
        };
        // Every mode is taken to fill pixels at the rate that the manual gives for a clear.
        let nanos = CLEAR_NANOS as u64 * pixels as u64 / (WIDTH * HEIGHT) as u64;
        (self.monitor).occupy(Duration::from_nanos(nanos), "a write that sets BUSY");
        Ok(())
    }
}

impl Controller for Fx {
    fn command(&mut self, word: u16) {
        if self.monitor.admit() {
            self.command = word as u8;
        }
    }

    fn data(&mut self, word: u16) {
        if !self.monitor.admit() {
            return;
        }
        let byte = word as u8;
        match self.command & 0x0F {
            axis @ (0 | 1) => {
                let place = u16::from_be_bytes([self.command >> 4, byte]);
                self.cursor[usize::from(axis)] = Some(place.into());
            }
            2 => self.draw(byte).unwrap_or_else(|e| self.monitor.violate(e)),
            5 => self.level = byte & 7,
            6 => self.foreground = Some(byte),
            7 => self.background = Some(byte),
            _ => self.monitor.violate("write to a reserved register"),
        }
    }

    fn read(&mut self) -> u16 {
        match (self.command & 0x0F, self.command >> 4) {
            (0, _) => 0xB3,
            (1, _) => 0x00,
            (2, 1..) if self.monitor.is_busy() => 0xFF,
            (2, 1..) => 0x00,
            _ => {
                self.monitor.violate("BUSY cannot be read in this mode");
                0xFF
            }
        }
    }
}

impl Panel for Fx {
    fn monitor(&mut self) -> &mut Monitor {
        &mut self.monitor
    }

    /// The board has no reset line.
    fn set_reset(&mut self, _high: bool) {}

    fn picture(&self) -> Result<Picture, String> {
        self.glass.show(&self.ram, Scan::default())
    }

    fn pixels_written(&self) -> usize {
        self.ram.writes
    }

    fn backlight(&self) -> Option<u8> {
        Some((u16::from(self.level) * 255 / 7) as u8)
    }
}
