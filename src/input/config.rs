//! The `[touch]` table.

use std::fmt;
use std::path::PathBuf;

use serde::Deserialize;

use super::position::AxisRange;

/// The `[touch]` table.
///
/// It lines the sensor up with the unrotated glass, so it stays true when the
/// display's rotation changes. Ranges apply first, then the swap, then inversion.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TouchConfig {
    /// Which device to read.
    pub device: TouchSpec,
    /// The sensor's x runs along the glass's y.
    pub swap_xy: bool,
    /// Mirrors left and right.
    pub invert_x: bool,
    /// Mirrors top and bottom.
    pub invert_y: bool,
    /// The sensor's raw x at the two edges of the picture. Overrules the driver.
    pub x_range: Option<AxisRange>,
    /// The same for its raw y.
    pub y_range: Option<AxisRange>,
}

/// A touch device as the config file names it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum TouchSpec {
    /// `auto`: the first event device that looks like a touch screen.
    #[default]
    Auto,
    /// `none`.
    None,
    /// `evdev:PATH`.
    Evdev(PathBuf),
}

impl TryFrom<String> for TouchSpec {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.split_once(':') {
            None if text == "auto" => Ok(Self::Auto),
            None if text == "none" => Ok(Self::None),
            Some(("evdev", path)) if !path.is_empty() => Ok(Self::Evdev(path.into())),
            _ => Err(format!(
                "a touch device is \"auto\", \"none\" or \"evdev:PATH\", not {text:?}"
            )),
        }
    }
}

impl fmt::Display for TouchSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::None => f.write_str("none"),
            Self::Evdev(path) => write!(f, "evdev:{}", path.display()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_table_is_refused_with_the_cure() {
        for (table, hint) in [
            ("device = '/dev/input/event0'", "evdev:PATH"),
            ("x_range = [3900, 200]", "invert_x"),
            ("y_range = [5, 5]", "lower value first"),
            ("swap = true", "swap_xy"),
        ] {
            let error = toml::from_str::<TouchConfig>(table).unwrap_err();
            assert!(error.message().contains(hint), "{error}");
        }
    }
}
