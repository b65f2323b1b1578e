//! A GPIO line, as the config names it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::de::{self, Deserialize, Deserializer, Visitor};

const FIRST_CHIP: &str = "gpiochip0";

const WANTED: &str = "a line of gpiochip0 such as 25, or a chip and line such as \"gpiochip1:7\"";

/// One line of one GPIO chip.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pin {
    pub chip: PathBuf,
    pub line: u32,
}

impl Pin {
    /// A line of `gpiochip0`, which is what a bare number in the config means.
    pub fn of_first_chip(line: u32) -> Self {
        let chip = Path::new("/dev").join(FIRST_CHIP);
        Self { chip, line }
    }
}

impl FromStr for Pin {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (chip, line) = text.rsplit_once(':').unwrap_or((FIRST_CHIP, text));
        match line.parse() {
            Ok(line) if !chip.is_empty() => Ok(Self {
                chip: Path::new("/dev").join(chip),
                line,
            }),
            _ => Err(format!("{text:?} is not a pin; write {WANTED}")),
        }
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} line {}", self.chip.display(), self.line)
    }
}

impl<'de> Deserialize<'de> for Pin {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberOrText)
    }
}

struct NumberOrText;

impl Visitor<'_> for NumberOrText {
    type Value = Pin;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(WANTED)
    }

    fn visit_i64<E: de::Error>(self, line: i64) -> Result<Pin, E> {
        self.visit_str(&line.to_string())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Pin, E> {
        text.parse().map_err(E::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pin(value: &str) -> Result<String, String> {
        let table: Result<std::collections::HashMap<String, Pin>, _> =
            toml::from_str(&format!("pin = {value}"));
        table
            .map(|table| table["pin"].to_string())
            .map_err(|error| error.message().to_owned())
    }

    #[test]
    fn a_pin_is_a_number_or_a_chip_and_a_line() {
        assert_eq!(pin("25").unwrap(), "/dev/gpiochip0 line 25");
        assert_eq!(pin("'gpiochip2:7'").unwrap(), "/dev/gpiochip2 line 7");
        assert_eq!(
            pin("'/dev/by-name/a:b:3'").unwrap(),
            "/dev/by-name/a:b line 3"
        );
    }

    #[test]
    fn anything_else_is_refused_with_an_example() {
        for value in ["-1", "'PA7'", "':4'", "1.5"] {
            assert!(pin(value).unwrap_err().contains("gpiochip1:7"), "{value}");
        }
    }
}
