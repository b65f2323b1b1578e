//! A GPIO line, as the config names it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::text_file::settings::{Checked, Plain, TEXT, integer, schema};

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

/// A pin as a value in the config.
pub const PIN: Checked<String, Pin> = Checked(NUMBER_OR_TEXT, |text| text.parse());

const NUMBER_OR_TEXT: Plain<String> = Plain {
    wanted: WANTED,
    schema: || schema::json!({ "type": ["integer", "string"] }),
    parse: |value| (TEXT.parse)(value).or_else(|| Some(integer(value)?.to_string())),
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text_file::settings::{self, Section, Table};

    impl Section for Option<Pin> {
        fn read(table: &mut Table<'_>) -> Self {
            table.optional("pin", PIN)
        }
    }

    fn pin(value: &str) -> Result<String, String> {
        let pin: Option<Pin> = settings::from_str(&format!("pin = {value}"))?;
        Ok(pin.unwrap().to_string())
    }

    #[test]
    fn a_pin_is_a_number_or_a_chip_and_a_line() {
        assert_eq!(pin("25").unwrap(), "/dev/gpiochip0 line 25");
        assert_eq!(pin("'gpiochip2:7'").unwrap(), "/dev/gpiochip2 line 7");
        let by_path = pin("'/dev/by-name/a:b:3'").unwrap();
        assert_eq!(by_path, "/dev/by-name/a:b line 3");
    }

    #[test]
    fn anything_else_is_refused_with_an_example() {
        for value in ["-1", "'PA7'", "':4'", "1.5"] {
            assert!(pin(value).unwrap_err().contains("gpiochip1:7"), "{value}");
        }
    }
}
