//! The `[backlight]` table.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::display::config::{DisplayConfig, refuse};
use crate::hardware::Pin;
use crate::text_file::settings::{FLAG, Section, Table, U32, parsed};

/// The `[backlight]` table.
#[derive(Clone, Debug, Default)]
pub struct BacklightConfig {
    /// Which backlight to drive.
    pub device: BacklightSpec,
    /// The period of a PWM.
    pub period_ns: Option<u32>,
    /// A low PWM or GPIO output lights the lamp.
    pub invert: bool,
}

impl Section for BacklightConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            device: table.or_default("device", parsed()),
            period_ns: table.optional("period_ns", U32),
            invert: table.or("invert", FLAG, false),
        }
    }
}

impl BacklightConfig {
    /// Checks the keys against each other and the `display`, and names the one at fault.
    pub fn check(&self, display: &DisplayConfig) -> Result<(), String> {
        let period = [("period_ns", self.period_ns.is_some())];
        let outcome = match &self.device {
            BacklightSpec::None => Ok(()),
            BacklightSpec::Pwm { .. } => match self.period_ns {
                Some(ns @ ..1000) => Err(format!(
                    "`period_ns` is {ns}; give at least 1000, such as 1000000 for 1 kHz"
                )),
                _ => Ok(()),
            },
            BacklightSpec::Gpio(pin) => {
                match display.pins().iter().find(|(_, other)| other == pin) {
                    Some((key, _)) => {
                        Err(format!("{pin} is the display's `{key}`; choose another"))
                    }
                    None => refuse(&period, "a PWM"),
                }
            }
            BacklightSpec::Display if !display.has_backlight() => Err(
                "only an RA8875, SSD1963, RM67162 or FX-T4827C256D has a backlight output for \
                 \"display\"; use \"pwm:CHIP:CHANNEL\" or \"gpio:PIN\""
                    .into(),
            ),
            BacklightSpec::Auto | BacklightSpec::Sysfs(_) | BacklightSpec::Display => {
                let invert = [("invert", self.invert)];
                refuse(&period, "a PWM").and(refuse(&invert, "a PWM or a GPIO line"))
            }
        };
        outcome.map_err(|problem| format!("[backlight]: {problem}"))
    }
}

/// A backlight as the config file names it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum BacklightSpec {
    /// `auto`: the display's own, or else the first in the kernel's backlight class, by name.
    #[default]
    Auto,
    /// `none`.
    None,
    /// `sysfs:NAME` in the backlight class, or `sysfs:/PATH` of a folder like those.
    Sysfs(PathBuf),
    /// `pwm:NAME:CHANNEL` in the PWM class, or `pwm:/PATH:CHANNEL` of a folder like those.
    Pwm { chip: PathBuf, channel: u32 },
    /// `gpio:PIN`: on or off.
    Gpio(Pin),
    /// `display`: the output of the panel's controller.
    Display,
}

impl FromStr for BacklightSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once(':') {
            None if text == "auto" => Ok(Self::Auto),
            None if text == "none" => Ok(Self::None),
            Some(("sysfs", name)) if !name.is_empty() => Ok(Self::Sysfs(name.into())),
            None if text == "display" => Ok(Self::Display),
            Some(("gpio", pin)) => pin.parse().map(Self::Gpio),
            Some(("pwm", place)) => {
                let (chip, channel) = place.rsplit_once(':').unwrap_or_default();
                match channel.parse() {
                    Ok(channel) if !chip.is_empty() => Ok(Self::Pwm {
                        chip: chip.into(),
                        channel,
                    }),
                    _ => Err(format!(
                        "a PWM is a chip and a channel, such as \"pwm:pwmchip0:0\", not {text:?}"
                    )),
                }
            }
            _ => Err(format!(
                "a backlight is \"auto\", \"none\", \"display\", \"pwm:CHIP:CHANNEL\", \
                 \"gpio:PIN\", \"sysfs:NAME\" or \"sysfs:/PATH\", not {text:?}"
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
            Self::Pwm { chip, channel } => write!(f, "pwm:{}:{channel}", chip.display()),
            Self::Gpio(pin) => write!(f, "gpio:{}:{}", pin.chip.display(), pin.line),
            Self::Display => f.write_str("display"),
        }
    }
}
