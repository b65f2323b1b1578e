//! The `[display]` table.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use serde::Deserialize;

use super::format::PixelFormat;
use crate::gfx::Rotation;

/// The `[display]` table.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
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
}

/// A display as the config file and the command line name it.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum DisplaySpec {
    /// `none`: draw in memory only.
    None,
    /// `fb:PATH`: a Linux framebuffer, or a regular file laid out like one.
    Framebuffer(PathBuf),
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
            _ => Err(format!(
                "a display is \"fb:PATH\" (such as \"fb:/dev/fb0\") or \"none\", not {text:?}"
            )),
        }
    }
}

impl TryFrom<String> for DisplaySpec {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for DisplaySpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Framebuffer(path) => write!(f, "fb:{}", path.display()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spec_prints_as_it_was_written() {
        for text in ["none", "fb:/dev/fb1", "fb:odd:name"] {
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
            let error = toml::from_str::<DisplayConfig>(table).unwrap_err();
            assert!(error.message().contains(hint), "{error}");
        }
    }
}
