//! The controllers that speak the MIPI Display Command Set.
//!
//! A set-up has up to three parts: mipidsi's sequence for the chip, the settings for the glass, and
//! the config's `init`.

use std::mem;
use std::time::Duration;

use mipidsi::models;

use super::chip::{AddressWindow, Chip, LastWritten, Result};
use super::script::Script;
use crate::display::brightness::duty_byte;
use crate::display::buses::{Bus, ResetControl};
use crate::display::catalog::kind::{Controller, Glass};
use crate::display::catalog::{dcs, init::InitStep};
use crate::display::setup::{Setup, Wiring, misconfigured};
use crate::gfx::{Color, Rect};

/// The commands that write to RAM, which the SSD1963 has too.
pub(super) struct RamWriter {
    pub bus: Box<dyn Bus>,
    /// Three bytes a pixel instead of RGB565.
    takes_rgb: bool,
    /// A new window takes both of its axes, even if one is as it was.
    needs_both_axes: bool,
    columns: LastWritten<[u16; 2]>,
    rows: LastWritten<[u16; 2]>,
}

impl RamWriter {
    /// For a chip whose window is not known.
    pub fn new(bus: Box<dyn Bus>, takes_rgb: bool) -> Self {
        Self {
            bus,
            takes_rgb,
            needs_both_axes: false,
            columns: LastWritten::default(),
            rows: LastWritten::default(),
        }
    }

    /// Sets what has changed of the window. Starting a write goes back to its corner.
    pub fn start(&mut self, area: Rect) -> Result {
        let window = AddressWindow::from(area);
        let new_columns = self.columns.change(window.columns);
        let new_rows = self.rows.change(window.rows);
        let both = self.needs_both_axes && (new_columns || new_rows);
        for (code, is_new, range) in [
            (dcs::SET_COLUMN_ADDRESS, new_columns, window.columns),
            (dcs::SET_PAGE_ADDRESS, new_rows, window.rows),
        ] {
            if is_new || both {
                let edges = range.map(u16::to_be_bytes);
                self.bus.command(code, edges.as_flattened())?;
            }
        }
        Ok(self.bus.command(dcs::WRITE_MEMORY_START, &[])?)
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

/// Sends pixels as three bytes each: red, green, blue.
fn send_rgb(bus: &mut dyn Bus, pixels: &[u16]) -> Result {
    let mut bytes = [[0; 3]; 64];
    for chunk in pixels.chunks(bytes.len()) {
        for (to, &pixel) in bytes.iter_mut().zip(chunk) {
            *to = Color(pixel).to_rgb();
        }
        bus.bytes(bytes[..chunk.len()].as_flattened())?;
    }
    Ok(())
}

struct Mipi {
    memory: RamWriter,
    control: ResetControl,
    switch_on: Vec<InitStep>,
    controller: Controller,
}

/// Sets up a MIPI controller.
pub(super) fn open(
    bus: Box<dyn Bus>,
    control: ResetControl,
    setup: &Setup,
) -> Result<Box<dyn Chip>> {
    let (controller, takes_rgb) = (setup.controller, takes_rgb(setup));
    let mut script = script(controller, setup.glass, takes_rgb)?;
    let set_up = &mut script.set_up;
    let is_complete = !set_up.is_empty() && setup.init.steps().is_empty();
    for step in setup.table {
        set_up.push(step.parse().map_err(misconfigured)?);
    }
    set_up.extend_from_slice(setup.init.steps());
    if !is_complete {
        set_up.extend(basic_settings(setup.glass, takes_rgb));
    }
    let mut chip = Mipi {
        memory: RamWriter {
            // Nothing is known of an unnamed chip, so it too is sent both axes.
            needs_both_axes: matches!(
                controller,
                Controller::Gc9a01 | Controller::Gc9107 | Controller::Mipi
            ),
            ..RamWriter::new(bus, takes_rgb)
        },
        control,
        switch_on: script.switch_on,
        controller,
    };
    if !chip.control.was_reset() {
        chip.memory.bus.command(dcs::SOFT_RESET, &[])?;
        chip.control.wait_ms(120);
    }
    chip.play(script.set_up)?;
    Ok(Box::new(chip))
}

/// Whether pixels go as three bytes each.
fn takes_rgb(setup: &Setup) -> bool {
    let is_plain_spi = matches!(&setup.wiring, Wiring::Spi(port, _) if !port.has_16_bit_words);
    match setup.controller {
        // These two have no RGB565 on SPI, though mipidsi offers it for the ILI9488.
        Controller::Ili9486 | Controller::Ili9488 => is_plain_spi,
        Controller::Mipi => {
            setup.init.asks_for_rgb666() && (is_plain_spi || setup.wiring.width() == Some(8))
        }
        _ => false,
    }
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
        Controller::St7789 => Script::record(models::ST7789, glass),
        _ => Ok(Script::bare()),
    }
}

/// Wakes the chip, and sets all that paneld relies on, whatever came before.
fn basic_settings(glass: Glass, takes_rgb: bool) -> [InitStep; 6] {
    let command = |code, parameters: &[u8]| InitStep::Command(code, parameters.to_vec());
    let format = if takes_rgb { dcs::RGB666 } else { dcs::RGB565 };
    let order = if glass.is_bgr { dcs::BGR } else { 0 };
    let inversion = match glass.is_inverted {
        true => dcs::ENTER_INVERT_MODE,
        false => dcs::EXIT_INVERT_MODE,
    };
    [
        command(dcs::EXIT_SLEEP_MODE, &[]),
        InitStep::Wait(Duration::from_millis(120)),
        command(dcs::SET_PIXEL_FORMAT, &[format]),
        command(dcs::SET_ADDRESS_MODE, &[order]),
        command(inversion, &[]),
        command(dcs::ENTER_NORMAL_MODE, &[]),
    ]
}

impl Mipi {
    fn play(&mut self, steps: Vec<InitStep>) -> Result {
        for step in steps {
            match step {
                InitStep::Wait(time) => self.control.wait(time),
                InitStep::Command(code, parameters) => {
                    self.memory.bus.command(code, &parameters)?;
                    // A chip that wakes ignores commands for this long, and mipidsi's ILI948x does not wait.
                    if code == dcs::EXIT_SLEEP_MODE {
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

    fn needs_even_areas(&self) -> bool {
        self.controller == Controller::Rm67162
    }

    fn set_backlight(&mut self, level: u8) -> Result {
        if self.controller.has_backlight() {
            let bus = &mut self.memory.bus;
            bus.command(dcs::SET_DISPLAY_BRIGHTNESS, &[duty_byte(level)])?;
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
            assert!(script.set_up.contains(&InitStep::Command(0x11, vec![])));
            let later = script.switch_on.iter();
            let commands: Vec<_> = later
                .filter(|s| matches!(s, InitStep::Command(..)))
                .collect();
            assert_eq!(commands, [&InitStep::Command(0x29, vec![])], "{controller}");
        }
    }
}
