//! The controllers by name, and what is known of each before it is opened.

use std::fmt;

use crate::gfx::Size;
use crate::text_file::settings::Word;

/// A panel's controller, as the config names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controller {
    St7735,
    St7789,
    St7796,
    Ili9341,
    Ili9342,
    Ili9486,
    Ili9488,
    Ili9225,
    Gc9a01,
    Gc9107,
    Rm67162,
    Hx8357d,
    /// Any other chip with the MIPI Display Command Set. The config's `init` sets it up.
    Mipi,
    Ra8875,
    Ili9320,
    Ili9325,
    Ssd1963,
    Fx,
}

pub const CONTROLLER: Word<Controller> = Word(&[
    ("st7735", Controller::St7735),
    ("st7789", Controller::St7789),
    ("st7796", Controller::St7796),
    ("ili9341", Controller::Ili9341),
    ("ili9342", Controller::Ili9342),
    ("ili9486", Controller::Ili9486),
    ("ili9488", Controller::Ili9488),
    ("ili9225", Controller::Ili9225),
    ("gc9a01", Controller::Gc9a01),
    ("gc9107", Controller::Gc9107),
    ("rm67162", Controller::Rm67162),
    ("hx8357d", Controller::Hx8357d),
    ("mipi", Controller::Mipi),
    ("ra8875", Controller::Ra8875),
    ("ili9320", Controller::Ili9320),
    ("ili9325", Controller::Ili9325),
    ("ssd1963", Controller::Ssd1963),
    ("fx-t4827c256d", Controller::Fx),
]);

/// How a module's glass is joined to its controller.
#[derive(Clone, Copy, Debug)]
pub struct Glass {
    pub size: Size,
    pub is_bgr: bool,
    pub is_inverted: bool,
    pub mirror_x: bool,
    pub mirror_y: bool,
}

impl Controller {
    /// The size of its RAM, or the largest glass if it takes timings.
    pub const fn ram(self) -> Size {
        match self {
            Self::St7735 => Size::new(132, 162),
            Self::St7789 | Self::Ili9341 | Self::Ili9320 | Self::Ili9325 => Size::new(240, 320),
            Self::St7796 | Self::Ili9486 | Self::Ili9488 | Self::Hx8357d => Size::new(320, 480),
            Self::Mipi => Size::new(1024, 1024),
            Self::Ili9342 => Size::new(320, 240),
            Self::Ili9225 => Size::new(176, 220),
            Self::Gc9a01 => Size::new(240, 240),
            Self::Gc9107 => Size::new(128, 160),
            Self::Rm67162 => Size::new(240, 536),
            Self::Ra8875 => Size::new(800, 480),
            Self::Ssd1963 => Size::new(864, 480),
            Self::Fx => Size::new(480, 272),
        }
    }

    /// The glass of the modules that are usually sold with it.
    pub const fn usual_glass(self) -> Glass {
        use Controller::*;
        Glass {
            size: match self {
                St7735 => Size::new(128, 160),
                Ssd1963 => Size::new(800, 480),
                _ => self.ram(),
            },
            is_bgr: !matches!(
                self,
                St7735 | St7789 | Rm67162 | Hx8357d | Mipi | Ra8875 | Ssd1963 | Fx
            ),
            is_inverted: matches!(self, St7789 | Gc9a01),
            mirror_x: matches!(self, St7796 | Ili9341 | Ili9486 | Ili9488 | Hx8357d),
            mirror_y: matches!(self, Hx8357d),
        }
    }

    /// The speed that its usual modules take, if paneld drives it over SPI.
    pub const fn usual_spi_hz(self) -> Option<u32> {
        use Controller::*;
        match self {
            Ili9225 | Mipi => Some(10_000_000),
            Ra8875 => Some(12_000_000),
            St7735 | Ili9486 => Some(15_000_000),
            Ili9488 | Hx8357d => Some(20_000_000),
            St7789 | St7796 | Ili9341 | Ili9342 | Gc9a01 | Gc9107 | Rm67162 => Some(32_000_000),
            Ili9320 | Ili9325 | Ssd1963 | Fx => None,
        }
    }

    /// The widths of the 8080 bus on which paneld drives it.
    pub fn bus_widths(self) -> &'static [usize] {
        match self {
            Self::Ra8875 => &[],
            Self::Gc9107 | Self::Rm67162 | Self::Fx => &[8],
            _ => &[8, 16],
        }
    }

    /// Whether it speaks the MIPI Display Command Set and has no settings of its own in the config.
    pub fn is_mipi(self) -> bool {
        use Controller::*;
        !matches!(self, Ili9225 | Ili9320 | Ili9325 | Ra8875 | Ssd1963 | Fx)
    }

    /// Whether it can set the brightness.
    pub fn has_backlight(self) -> bool {
        use Controller::*;
        matches!(self, Rm67162 | Ra8875 | Ssd1963 | Fx)
    }
}

impl fmt::Display for Controller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fx => f.write_str("FX-T4827C256D"),
            Self::Mipi => f.write_str("MIPI controller"),
            other => f.write_str(&format!("{other:?}").to_uppercase()),
        }
    }
}
