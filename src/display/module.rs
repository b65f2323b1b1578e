//! The modules that are sold most, by name, and the defaults that each gives.

use serde::Deserialize;

use super::controllers::{Controller, Glass, tables};
use crate::gfx::Size;

/// A ready-made panel on SPI, as the config names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Module {
    #[serde(rename = "ili9341-240x320")]
    Ili9341,
    #[serde(rename = "ili9488-320x480")]
    Ili9488,
    #[serde(rename = "st7796-320x480")]
    St7796,
    #[serde(rename = "st7789-240x320")]
    St7789Of240x320,
    #[serde(rename = "st7789-240x240")]
    St7789Of240x240,
    #[serde(rename = "st7789-240x280")]
    St7789Of240x280,
    #[serde(rename = "st7789-172x320")]
    St7789Of172x320,
    #[serde(rename = "st7789-170x320")]
    St7789Of170x320,
    #[serde(rename = "st7789-135x240")]
    St7789Of135x240,
    #[serde(rename = "st7735-128x160-red")]
    St7735RedTab,
    #[serde(rename = "st7735-128x160-black")]
    St7735BlackTab,
    #[serde(rename = "st7735-128x160-green")]
    St7735GreenTab,
    #[serde(rename = "st7735-128x128")]
    St7735Of128x128,
    #[serde(rename = "st7735-80x160")]
    St7735Of80x160,
    #[serde(rename = "gc9a01-240x240")]
    Gc9a01,
    #[serde(rename = "gc9107-128x128")]
    Gc9107,
    #[serde(rename = "waveshare-3.5a")]
    WaveshareA,
    #[serde(rename = "waveshare-3.5b")]
    WaveshareB,
    #[serde(rename = "waveshare-3.5b-v2")]
    WaveshareB2,
    #[serde(rename = "waveshare-3.5c")]
    WaveshareC,
    #[serde(rename = "pitft-2.8")]
    PiTft28,
    #[serde(rename = "pitft-3.5")]
    PiTft35,
}

/// The values that the keys of `[display]` have unless they are set.
#[derive(Clone, Copy)]
pub(super) struct Preset {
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
    pub(super) fn preset(self) -> Preset {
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
