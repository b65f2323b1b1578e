//! The `[backlight]` table.

use std::fmt;
use std::path::PathBuf;

use serde::Deserialize;

/// The `[backlight]` table.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BacklightConfig {
    /// Which backlight to drive.
    pub device: BacklightSpec,
}

/// A backlight as the config file names it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum BacklightSpec {
    /// `auto`: the first in the kernel's backlight class, by name.
    #[default]
    Auto,
    /// `none`.
    None,
    /// `sysfs:NAME` in the backlight class, or `sysfs:/PATH` of a folder like those.
    Sysfs(PathBuf),
}

impl TryFrom<String> for BacklightSpec {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.split_once(':') {
            None if text == "auto" => Ok(Self::Auto),
            None if text == "none" => Ok(Self::None),
            Some(("sysfs", name)) if !name.is_empty() => Ok(Self::Sysfs(name.into())),
            _ => Err(format!(
                "a backlight is \"auto\", \"none\", \"sysfs:NAME\" or \"sysfs:/PATH\", not {text:?}"
            )),
        }
    }
}

impl fmt::Display for BacklightSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::None => f.write_str("none"),
            Self::Sysfs(name) => write!(f, "sysfs:{}", name.display()),
        }
    }
}
