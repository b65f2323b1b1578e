//! The controllers that speak the MIPI Display Command Set, as mipidsi sets them up.

use std::mem;

use mipidsi::models;

use super::script::{Script, Step};
use super::{Chip, Controller, Glass, Known, Result, Window, send_rgb};
use crate::display::backlight::duty_byte;
use crate::display::buses::{Bus, Control};
use crate::display::setup::{Setup, Wiring};
use crate::gfx::Rect;

pub(super) const SOFT_RESET: u8 = 0x01;
const EXIT_SLEEP_MODE: u8 = 0x11;
pub(super) const SET_DISPLAY_ON: u8 = 0x29;
const SET_COLUMN_ADDRESS: u8 = 0x2A;
const SET_PAGE_ADDRESS: u8 = 0x2B;
const WRITE_MEMORY_START: u8 = 0x2C;
const SET_DISPLAY_BRIGHTNESS: u8 = 0x51;

/// The commands that write to RAM, which the SSD1963 has too.
pub(super) struct Memory {
    pub bus: Box<dyn Bus>,
    /// Three bytes a pixel instead of RGB565.
    takes_rgb: bool,
    columns: Known<[u16; 2]>,
    rows: Known<[u16; 2]>,
}

impl Memory {
    /// For a chip whose window is not known.
    pub fn new(bus: Box<dyn Bus>, takes_rgb: bool) -> Self {
        Self {
            bus,
            takes_rgb,
            columns: Known::default(),
            rows: Known::default(),
        }
    }

    /// Sets what has changed of the window. Starting a write goes back to its corner.
    pub fn start(&mut self, area: Rect) -> Result {
        let window = Window::from(area);
        for (code, known, range) in [
            (SET_COLUMN_ADDRESS, &mut self.columns, window.columns),
            (SET_PAGE_ADDRESS, &mut self.rows, window.rows),
        ] {
            if known.change(range) {
                self.bus
                    .command(code, range.map(u16::to_be_bytes).as_flattened())?;
            }
        }
        Ok(self.bus.command(WRITE_MEMORY_START, &[])?)
    }

    /// Sends a row of RGB565 in the bus's format.
    pub fn row(&mut self, pixels: &[u16]) -> Result {
        if self.takes_rgb {
            send_rgb(&mut *self.bus, pixels)
        } else {
            Ok(self.bus.words(pixels)?)
        }
    }
}

struct Mipi {
    memory: Memory,
    control: Control,
    switch_on: Vec<Step>,
    has_brightness: bool,
}

/// Sets up any of them.
pub(super) fn open(bus: Box<dyn Bus>, control: Control, setup: &Setup) -> Result<Box<dyn Chip>> {
    // These two have no RGB565 on SPI, though mipidsi offers it for the ILI9488.
    let takes_rgb = matches!(setup.wiring, Wiring::Spi(..))
        && matches!(setup.controller, Controller::Ili9486 | Controller::Ili9488);
    let Script { set_up, switch_on } = script(setup.controller, setup.glass, takes_rgb)?;
    let mut chip = Mipi {
        memory: Memory::new(bus, takes_rgb),
        control,
        switch_on,
        has_brightness: setup.controller.has_backlight(),
    };
    if !chip.control.was_reset() {
        chip.memory.bus.command(SOFT_RESET, &[])?;
        chip.control.wait_ms(120);
    }
    chip.play(set_up)?;
    Ok(Box::new(chip))
}

fn script(controller: Controller, glass: Glass, takes_rgb: bool) -> Result<Script> {
    match controller {
        Controller::St7735 => Script::record(models::ST7735s, glass),
        Controller::St7796 => Script::record(models::ST7796, glass),
        Controller::Ili9341 => Script::record(models::ILI9341Rgb565, glass),
        Controller::Ili9342 => Script::record(models::ILI9342CRgb565, glass),
        Controller::Ili9486 if takes_rgb => Script::record(models::ILI9486Rgb666, glass),
        Controller::Ili9486 => Script::record(models::ILI9486Rgb565, glass),
        Controller::Ili9488 if takes_rgb => Script::record(models::ILI9488Rgb666, glass),
        Controller::Ili9488 => Script::record(models::ILI9488Rgb565, glass),
        Controller::Gc9a01 => Script::record(models::GC9A01, glass),
        Controller::Gc9107 => Script::record(models::GC9107, glass),
        Controller::Rm67162 => Script::record(models::RM67162, glass),
        _ => Script::record(models::ST7789, glass),
    }
}

impl Mipi {
    fn play(&mut self, steps: Vec<Step>) -> Result {
        for step in steps {
            match step {
                Step::Wait(time) => self.control.wait(time),
                Step::Command(code, parameters) => {
                    self.memory.bus.command(code, &parameters)?;
                    // A waking chip is deaf for this long, and mipidsi's ILI948x does not wait.
                    if code == EXIT_SLEEP_MODE {
                        self.control.wait_ms(5);
                    }
                }
            }
        }
        Ok(())
    }
}

impl Chip for Mipi {
    fn start(&mut self, area: Rect) -> Result {
        self.memory.start(area)
    }

    fn row(&mut self, pixels: &[u16]) -> Result {
        self.memory.row(pixels)
    }

    fn finish(&mut self) -> Result {
        Ok(self.memory.bus.flush()?)
    }

    fn switch_on(&mut self) -> Result {
        let steps = mem::take(&mut self.switch_on);
        self.play(steps)
    }

    fn set_backlight(&mut self, level: u8) -> Result {
        if self.has_brightness {
            let bus = &mut self.memory.bus;
            bus.command(SET_DISPLAY_BRIGHTNESS, &[duty_byte(level)])?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sequence_is_cut_just_before_the_glass_goes_on() {
        use Controller::*;
        for controller in [
            St7735, St7789, St7796, Ili9341, Ili9342, Ili9486, Ili9488, Gc9a01, Gc9107, Rm67162,
        ] {
            let script = script(controller, controller.usual_glass(), false).unwrap();
            assert!(script.set_up.contains(&Step::Command(0x11, vec![])));
            let later = script.switch_on.iter();
            let commands: Vec<_> = later.filter(|s| matches!(s, Step::Command(..))).collect();
            assert_eq!(commands, [&Step::Command(0x29, vec![])], "{controller}");
        }
    }
}
