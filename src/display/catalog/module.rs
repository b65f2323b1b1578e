//! The modules that are sold most, by name, and the defaults that each gives.

use super::kind::{Controller, Glass};
use super::tables;
use crate::gfx::Size;
use crate::text_file::settings::Word;

/// A ready-made panel on SPI, as the config names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Module {
    Ili9341,
    Ili9488,
    St7796,
    St7789Of240x320,
    St7789Of240x240,
    St7789Of240x280,
    St7789Of172x320,
    St7789Of170x320,
    St7789Of135x240,
    St7735RedTab,
    St7735BlackTab,
    St7735GreenTab,
    St7735Of128x128,
    St7735Of80x160,
    Gc9a01,
    Gc9107,
    WaveshareA,
    WaveshareB,
    WaveshareB2,
    WaveshareC,
    PiTft28,
    PiTft35,
}

pub const MODULE: Word<Module> = Word(&[
    ("ili9341-240x320", Module::Ili9341),
    ("ili9488-320x480", Module::Ili9488),
    ("st7796-320x480", Module::St7796),
    ("st7789-240x320", Module::St7789Of240x320),
    ("st7789-240x240", Module::St7789Of240x240),
    ("st7789-240x280", Module::St7789Of240x280),
    ("st7789-172x320", Module::St7789Of172x320),
    ("st7789-170x320", Module::St7789Of170x320),
    ("st7789-135x240", Module::St7789Of135x240),
    ("st7735-128x160-red", Module::St7735RedTab),
    ("st7735-128x160-black", Module::St7735BlackTab),
    ("st7735-128x160-green", Module::St7735GreenTab),
    ("st7735-128x128", Module::St7735Of128x128),
    ("st7735-80x160", Module::St7735Of80x160),
    ("gc9a01-240x240", Module::Gc9a01),
    ("gc9107-128x128", Module::Gc9107),
    ("waveshare-3.5a", Module::WaveshareA),
    ("waveshare-3.5b", Module::WaveshareB),
    ("waveshare-3.5b-v2", Module::WaveshareB2),
    ("waveshare-3.5c", Module::WaveshareC),
    ("pitft-2.8", Module::PiTft28),
    ("pitft-3.5", Module::PiTft35),
]);

/// The values that the keys of `[display]` have unless they are set.
#[derive(Clone, Copy)]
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
    pub fn usual(controller: Controller) -> Self {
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

    /// The same with a glass that shows only a part of the RAM.
    fn showing(mut self, [width, height]: [i32; 2], offset: [u16; 2]) -> Self {
        (self.glass.size, self.offset) = (Size::new(width, height), offset);
        self
    }

    fn inverted(mut self) -> Self {
        self.glass.is_inverted = true;
        self
    }

    /// The ST7735's modules, which are upright when both axes are mirrored.
    fn st7735() -> Self {
        let mut preset = Self::usual(Controller::St7735);
        let glass = &mut preset.glass;
        (glass.is_bgr, glass.mirror_x, glass.mirror_y) = (true, true, true);
        preset.table = tables::ST7735R;
        preset
    }

    /// Waveshare's 3.5" HATs, and their many copies.
    fn waveshare(spi_hz: u32, table: tables::Table) -> Self {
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
    fn pitft(controller: Controller) -> Self {
        Self {
            spi_hz: Some(32_000_000),
            dc_line: Some(25),
            ..Self::usual(controller)
        }
    }
}

impl Module {
    /// Its defaults.
    pub fn preset(self) -> Preset {
        let st7789 = Preset::usual(Controller::St7789);
        match self {
            Self::Ili9341 => Preset::usual(Controller::Ili9341),
            Self::Ili9488 => Preset::usual(Controller::Ili9488),
            Self::St7796 => Preset::usual(Controller::St7796),
            Self::St7789Of240x320 => st7789,
            // Most have no chip select, and those that have one take this mode too.
            Self::St7789Of240x240 => Preset {
                spi_mode: 3,
                ..st7789.showing([240, 240], [0, 0])
            },
            Self::St7789Of240x280 => st7789.showing([240, 280], [0, 20]),
            Self::St7789Of172x320 => st7789.showing([172, 320], [34, 0]),
            Self::St7789Of170x320 => st7789.showing([170, 320], [35, 0]),
            Self::St7789Of135x240 => st7789.showing([135, 240], [52, 40]),
            Self::St7735RedTab => Preset::st7735(),
            Self::St7735BlackTab => {
                let mut preset = Preset::st7735();
                preset.glass.is_bgr = false;
                preset
            }
            Self::St7735GreenTab => Preset::st7735().showing([128, 160], [2, 1]),
            Self::St7735Of128x128 => Preset::st7735().showing([128, 128], [2, 1]),
            Self::St7735Of80x160 => Preset::st7735().showing([80, 160], [26, 1]).inverted(),
            Self::Gc9a01 => Preset::usual(Controller::Gc9a01),
            Self::Gc9107 => Preset::usual(Controller::Gc9107).showing([128, 128], [0, 32]),
            Self::WaveshareA => Preset::waveshare(16_000_000, tables::ILI9486),
            Self::WaveshareB => Preset::waveshare(15_000_000, tables::WAVESHARE_B).inverted(),
            Self::WaveshareB2 => Preset::waveshare(15_000_000, tables::WAVESHARE_B2).inverted(),
            Self::WaveshareC => Preset::waveshare(64_000_000, tables::WAVESHARE_C),
            Self::PiTft28 => Preset::pitft(Controller::Ili9341),
            Self::PiTft35 => Preset::pitft(Controller::Hx8357d),
        }
    }
}
