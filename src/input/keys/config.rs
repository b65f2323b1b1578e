//! The `[keys]` table.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use evdev::KeyCode;

use crate::text_file::settings::{FLAG, Map, Plain, Section, TEXT, Table, parsed};

/// The `[keys]` table.
#[derive(Clone, Debug, Default)]
pub struct KeysConfig {
    /// Which device to read.
    pub device: KeysSpec,
    /// Whether an event device is kept from the console and other programs. It is by default.
    pub grab: Option<bool>,
    /// The name of the button or area that each key presses.
    pub buttons: BTreeMap<Key, String>,
}

impl Section for KeysConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            device: table.or_default("device", parsed()),
            grab: table.optional("grab", FLAG),
            buttons: table.or_default("buttons", BUTTONS),
        }
    }
}

const BUTTONS: Map<Key, Plain<String>> = Map {
    key: str::parse,
    value: TEXT,
};

impl KeysConfig {
    /// Whether the keys suit the device.
    pub fn check(&self) -> Result<(), String> {
        let is_wrong = |key: &&Key| match self.device {
            KeysSpec::None => false,
            KeysSpec::Evdev(_) => matches!(key, Key::Cell { .. }),
            KeysSpec::Display => matches!(key, Key::Code(_)),
        };
        if let Some(key) = self.buttons.keys().find(is_wrong) {
            return Err(format!(
                "[keys.buttons] has {key}, which \"{}\" lacks; {KEY_NAMES}",
                self.device
            ));
        }
        if self.device != KeysSpec::None && self.buttons.is_empty() {
            return Err("[keys] has a `device` but no keys; list them in [keys.buttons]".into());
        }
        Ok(())
    }
}

/// A source of keys as the config file names it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum KeysSpec {
    /// `none`.
    #[default]
    None,
    /// `evdev:PATH`.
    Evdev(PathBuf),
    /// `display`: the RA8875's key scan.
    Display,
}

impl FromStr for KeysSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once(':') {
            None if text == "none" => Ok(Self::None),
            None if text == "display" => Ok(Self::Display),
            Some(("evdev", path)) if !path.is_empty() => Ok(Self::Evdev(path.into())),
            _ => Err(format!(
                "a key device is \"evdev:PATH\", \"display\" or \"none\", not {text:?}"
            )),
        }
    }
}

impl fmt::Display for KeysSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Evdev(path) => write!(f, "evdev:{}", path.display()),
            Self::Display => f.write_str("display"),
        }
    }
}

const KEY_NAMES: &str = "an event device's keys have names such as KEY_ENTER or BTN_0, \
    which `evtest` shows, and the RA8875's are R0C0 to R3C4";

/// A physical key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    /// A key code of an event device.
    Code(u16),
    /// A place in the RA8875's matrix.
    Cell { row: u8, column: u8 },
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (text.as_bytes(), text.parse::<KeyCode>()) {
            (&[b'R', row @ b'0'..=b'3', b'C', column @ b'0'..=b'4'], _) => Ok(Self::Cell {
                row: row - b'0',
                column: column - b'0',
            }),
            (_, Ok(code)) => Ok(Self::Code(code.0)),
            _ => Err(format!("{text:?} is not a key; {KEY_NAMES}")),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Code(code) => write!(f, "{:?}", KeyCode(code)),
            Self::Cell { row, column } => write!(f, "R{row}C{column}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text_file::settings;

    fn read(table: &str) -> Result<KeysConfig, String> {
        let config: KeysConfig = settings::from_str(table)?;
        config.check().map(|()| config)
    }

    #[test]
    fn keys_are_named_as_the_kernel_names_them_or_by_row_and_column() {
        let config = read("buttons = { KEY_ENTER = 'a', R3C4 = 'b' }").unwrap();
        let keys: Vec<_> = config.buttons.into_keys().collect();
        assert_eq!(keys, [Key::Code(28), Key::Cell { row: 3, column: 4 }]);
    }

    #[test]
    fn a_bad_table_is_refused_with_the_cure() {
        for (table, hint) in [
            ("device = 'auto'", "evdev:PATH"),
            ("buttons.ENTER = 'a'", "KEY_ENTER"),
            ("buttons.R4C0 = 'a'", "R0C0 to R3C4"),
            ("device = 'display'\nbuttons.KEY_A = 'a'", "has KEY_A"),
            ("device = 'evdev:x'\nbuttons.R1C2 = 'a'", "has R1C2"),
            ("device = 'display'", "[keys.buttons]"),
        ] {
            let error = read(table).unwrap_err();
            assert!(error.contains(hint), "{error}");
        }
    }
}
