//! The modules that are sold most, by name, and the defaults that each gives.

use super::kind::{Controller, Glass};
use super::tables;
use crate::gfx::Size;
use crate::text_file::settings::Word;

/// The values that the keys of `[display]` have unless they are set.
#[derive(Clone, Copy, Debug)]
pub struct Preset {
    pub controller: Controller,
    pub glass: Glass,
    pub offset: [u16; 2],
    /// `None` if the controller is not driven over SPI.
    pub spi_hz: Option<u32>,
    pub spi_mode: u8,
    pub spi_bits: u8,
    /// The lines of a Raspberry Pi to which a HAT has D/C and reset wired.
    pub dc_line: Option<u32>,
    pub reset_line: Option<u32>,
    /// The glass's power, VCOM and gamma settings.
    pub table: tables::Table,
}

impl Preset {
    /// For the glass that is usually sold with `controller`.
    pub const fn usual(controller: Controller) -> Self {
        Self {
            controller,
            glass: controller.usual_glass(),
            offset: [0, 0],
            spi_hz: controller.usual_spi_hz(),
            spi_mode: 0,
            spi_bits: 8,
            dc_line: None,
            reset_line: None,
            table: tables::usual(controller),
        }
    }

    /// Changes the glass to one that shows only a part of the RAM.
    const fn showing(mut self, [width, height]: [i32; 2], offset: [u16; 2]) -> Self {
        (self.glass.size, self.offset) = (Size::new(width, height), offset);
        self
    }

    const fn inverted(mut self) -> Self {
        self.glass.is_inverted = true;
        self
    }

    const fn rgb(mut self) -> Self {
        self.glass.is_bgr = false;
        self
    }

    const fn in_spi_mode(self, spi_mode: u8) -> Self {
        Self { spi_mode, ..self }
    }

    /// The ST7735's modules, which are upright when both axes are mirrored.
    const fn st7735() -> Self {
        let mut preset = Self::usual(Controller::St7735);
        let glass = &mut preset.glass;
        (glass.is_bgr, glass.mirror_x, glass.mirror_y) = (true, true, true);
        preset.table = tables::ST7735R;
        preset
    }

    /// Waveshare's 3.5" HATs, and their many copies.
    const fn waveshare(spi_hz: u32, table: tables::Table) -> Self {
        Self {
            spi_hz: Some(spi_hz),
            spi_bits: 16,
            dc_line: Some(24),
            reset_line: Some(25),
            table,
            ..Self::usual(Controller::Ili9486)
        }
    }

    /// Adafruit's HATs, which have no reset line.
    const fn pitft(controller: Controller) -> Self {
        Self {
            spi_hz: Some(32_000_000),
            dc_line: Some(25),
            ..Self::usual(controller)
        }
    }
}

const ST7789: Preset = Preset::usual(Controller::St7789);
const ST7735: Preset = Preset::st7735();

/// The ready-made panels on SPI, as the config names them.
#[rustfmt::skip]
pub const MODULE: Word<Preset> = Word(&[
    ("ili9341-240x320", Preset::usual(Controller::Ili9341)),
    ("ili9488-320x480", Preset::usual(Controller::Ili9488)),
    ("st7796-320x480", Preset::usual(Controller::St7796)),
    ("st7789-240x320", ST7789),
    // Most have no chip select, and those that have one take this mode too.
    ("st7789-240x240", ST7789.showing([240, 240], [0, 0]).in_spi_mode(3)),
    ("st7789-240x280", ST7789.showing([240, 280], [0, 20])),
    ("st7789-172x320", ST7789.showing([172, 320], [34, 0])),
    ("st7789-170x320", ST7789.showing([170, 320], [35, 0])),
    ("st7789-135x240", ST7789.showing([135, 240], [52, 40])),
    ("st7735-128x160-red", ST7735),
    ("st7735-128x160-black", ST7735.rgb()),
    ("st7735-128x160-green", ST7735.showing([128, 160], [2, 1])),
    ("st7735-128x128", ST7735.showing([128, 128], [2, 1])),
    ("st7735-80x160", ST7735.showing([80, 160], [26, 1]).inverted()),
    ("gc9a01-240x240", Preset::usual(Controller::Gc9a01)),
    ("gc9107-128x128", Preset::usual(Controller::Gc9107).showing([128, 128], [0, 32])),
    ("waveshare-3.5a", Preset::waveshare(16_000_000, tables::ILI9486)),
    ("waveshare-3.5b", Preset::waveshare(15_000_000, tables::WAVESHARE_B).inverted()),
    ("waveshare-3.5b-v2", Preset::waveshare(15_000_000, tables::WAVESHARE_B2).inverted()),
    ("waveshare-3.5c", Preset::waveshare(64_000_000, tables::WAVESHARE_C)),
    ("pitft-2.8", Preset::pitft(Controller::Ili9341)),
    ("pitft-3.5", Preset::pitft(Controller::Hx8357d)),
]);
