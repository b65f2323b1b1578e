//! The `[display]` table.

use std::fmt;
use std::num::NonZeroU8;
use std::path::PathBuf;
use std::str::FromStr;

use super::catalog::init::InitStep;
use super::catalog::kind::{CONTROLLER, Controller};
use super::catalog::module::{MODULE, Preset};
use super::catalog::timings::TimingsConfig;
use super::format::{PIXEL_FORMAT, PixelFormat};
use crate::gfx::Rotation;
use crate::hardware::{PIN, Pin};
use crate::text_file::settings::{
    Checked, FLAG, INTEGER, Number, Section, TEXT, Table, U8, U16_PAIR, U32, Word, parsed,
};

/// The `[display]` table.
#[derive(Clone, Debug, Default)]
pub struct DisplayConfig {
    /// Where the picture goes.
    pub device: DisplaySpec,
    /// How far the picture is turned clockwise on the glass.
    pub rotation: Rotation,
    /// Width and height before rotation. A regular file needs it; a driver is overruled by it.
    pub size: Option<[u16; 2]>,
    /// Overrules the driver. A regular file is RGB565 without it.
    pub pixel_format: Option<PixelFormat>,
    /// Bytes from one row to the next. Overrules the driver. A regular file has no padding
    /// without it.
    pub stride: Option<u32>,
    /// Which of a DRM card's screens to use, such as `DSI-1`.
    pub connector: Option<String>,

    /// A module that is sold ready-made. It gives the controller, and the defaults for its glass.
    pub module: Option<Preset>,
    /// The chip on the SPI or parallel bus. It gives the defaults for the keys that follow.
    pub controller: Option<Controller>,
    /// Where the glass starts in the controller's RAM, unrotated and unmirrored.
    pub offset: Option<[u16; 2]>,
    pub color_order: Option<ColorOrder>,
    /// The glass needs inverted colours.
    pub invert: Option<bool>,
    /// The glass is wired mirrored.
    pub mirror_x: Option<bool>,
    pub mirror_y: Option<bool>,
    /// Commands for a MIPI controller, which follow paneld's own.
    pub init: Vec<InitStep>,
    pub spi_hz: Option<u32>,
    pub spi_mode: Option<u8>,
    /// 16 for a module that turns SPI into a 16-bit parallel bus.
    pub spi_bits: Option<u8>,
    /// D/C, which the parallel bus calls RS.
    pub dc_pin: Option<Pin>,
    pub reset_pin: Option<Pin>,
    /// The data lines of the parallel bus, lowest bit first.
    pub data_pins: Vec<Pin>,
    pub wr_pin: Option<Pin>,
    pub rd_pin: Option<Pin>,
    pub cs_pin: Option<Pin>,
    /// The bits of the FX-T4827C256D's status that show BUSY.
    pub busy_mask: Option<NonZeroU8>,
    /// Whether the bits of `busy_mask` are clear while the board is busy.
    pub busy_low: bool,
    pub timings: TimingsConfig,
}

impl Section for DisplayConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            device: table.or_default("device", parsed()),
            rotation: table.or_default("rotation", Checked(INTEGER, Rotation::try_from)),
            size: table.optional("size", U16_PAIR),
            pixel_format: table.optional("pixel_format", PIXEL_FORMAT),
            stride: table.optional("stride", U32),
            connector: table.optional("connector", TEXT),
            module: table.optional("module", MODULE),
            controller: table.optional("controller", CONTROLLER),
            offset: table.optional("offset", U16_PAIR),
            color_order: table.optional("color_order", COLOR_ORDER),
            invert: table.optional("invert", FLAG),
            mirror_x: table.optional("mirror_x", FLAG),
            mirror_y: table.optional("mirror_y", FLAG),
            init: table.list("init", parsed()),
            spi_hz: table.optional("spi_hz", U32),
            spi_mode: table.optional("spi_mode", U8),
            spi_bits: table.optional("spi_bits", U8),
            dc_pin: table.optional("dc_pin", PIN),
            reset_pin: table.optional("reset_pin", PIN),
            data_pins: table.list("data_pins", PIN),
            wr_pin: table.optional("wr_pin", PIN),
            rd_pin: table.optional("rd_pin", PIN),
            cs_pin: table.optional("cs_pin", PIN),
            busy_mask: NonZeroU8::new(table.or("busy_mask", Number(1..=u8::MAX), 0)),
            busy_low: table.or("busy_low", FLAG, false),
            timings: table.section("timings"),
        }
    }
}

/// The order of a glass's colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorOrder {
    Rgb,
    Bgr,
}

const COLOR_ORDER: Word<ColorOrder> = Word(&[("rgb", ColorOrder::Rgb), ("bgr", ColorOrder::Bgr)]);

impl DisplayConfig {
    /// Whether `offset` is set, and moves the picture.
    pub(super) fn has_offset(&self) -> bool {
        self.offset.is_some_and(|offset| offset != [0, 0])
    }

    /// The D/C line: the one that is named, or else the one to which a HAT has it wired.
    pub(super) fn dc(&self) -> Option<Pin> {
        let wired = || self.module?.dc_line.map(Pin::of_first_chip);
        self.dc_pin.clone().or_else(wired)
    }

    /// The reset line: the one that is named, or else the one to which a HAT has it wired.
    pub(super) fn reset(&self) -> Option<Pin> {
        let wired = || self.module?.reset_line.map(Pin::of_first_chip);
        self.reset_pin.clone().or_else(wired)
    }

    /// Every line that the display takes, with its key.
    pub fn pins(&self) -> Vec<(&'static str, Pin)> {
        let single = [
            ("dc_pin", self.dc()),
            ("reset_pin", self.reset()),
            ("wr_pin", self.wr_pin.clone()),
            ("rd_pin", self.rd_pin.clone()),
            ("cs_pin", self.cs_pin.clone()),
        ];
        let single = single.into_iter().flat_map(|(key, pin)| Some((key, pin?)));
        let data = self.data_pins.iter().map(|pin| ("data_pins", pin.clone()));
        data.chain(single).collect()
    }

    /// Whether its controller can set the brightness.
    pub(super) fn has_backlight(&self) -> bool {
        self.controller.is_some_and(Controller::has_backlight)
    }
}

/// Refuses the first of `keys` that is set: it would do nothing, and hide a mistake.
pub(super) fn refuse(keys: &[(&str, bool)], owner: &str) -> Result<(), String> {
    match keys.iter().find(|(_, is_set)| *is_set) {
        Some((key, _)) => Err(format!("`{key}` is only for {owner}; remove it")),
        None => Ok(()),
    }
}

/// A display as the config file and the command line name it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DisplaySpec {
    /// `none`: draw in memory only.
    None,
    /// `fb:PATH`: a Linux framebuffer, or a regular file laid out like one.
    Framebuffer(PathBuf),
    /// `spi:PATH`: a controller on a spidev node.
    Spi(PathBuf),
    /// `parallel`: a controller on an 8080 bus of GPIO lines.
    Parallel,
    /// `drm:PATH`, or `drm:auto` for the first card with a screen.
    Drm(Option<PathBuf>),
}

impl Default for DisplaySpec {
    fn default() -> Self {
        Self::Framebuffer("/dev/fb0".into())
    }
}

impl FromStr for DisplaySpec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once(':') {
            None if text == "none" => Ok(Self::None),
            Some(("fb", path)) if !path.is_empty() => Ok(Self::Framebuffer(path.into())),
            Some(("spi", path)) if !path.is_empty() => Ok(Self::Spi(path.into())),
            None if text == "parallel" => Ok(Self::Parallel),
            Some(("drm", "auto")) => Ok(Self::Drm(None)),
            Some(("drm", path)) if !path.is_empty() => Ok(Self::Drm(Some(path.into()))),
            _ => Err(format!(
                "a display is \"fb:PATH\" (such as \"fb:/dev/fb0\"), \"drm:PATH\", \
                 \"drm:auto\", \"spi:PATH\", \"parallel\" or \"none\", not {text:?}"
            )),
        }
    }
}

impl fmt::Display for DisplaySpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Framebuffer(path) => write!(f, "fb:{}", path.display()),
            Self::Spi(path) => write!(f, "spi:{}", path.display()),
            Self::Parallel => f.write_str("parallel"),
            Self::Drm(Some(path)) => write!(f, "drm:{}", path.display()),
            Self::Drm(None) => f.write_str("drm:auto"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text_file::settings;

    #[test]
    fn a_spec_prints_as_it_was_written() {
        for text in [
            "none",
            "fb:/dev/fb1",
            "fb:odd:name",
            "spi:/dev/spidev0.0",
            "parallel",
            "drm:auto",
            "drm:/dev/dri/card1",
        ] {
            assert_eq!(text.parse::<DisplaySpec>().unwrap().to_string(), text);
        }
        assert_eq!(DisplaySpec::default().to_string(), "fb:/dev/fb0");
    }

    #[test]
    fn a_bad_table_is_refused_with_the_choices() {
        for (table, hint) in [
            ("device = '/dev/fb0'", "\"fb:PATH\""),
            ("device = 'fb:'", "\"fb:PATH\""),
            ("pixel_format = 'rgb'", "xrgb8888"),
            ("rotate = 90", "rotation"),
        ] {
            let error = settings::from_str::<DisplayConfig>(table).unwrap_err();
            assert!(error.contains(hint), "{error}");
        }
    }
}
