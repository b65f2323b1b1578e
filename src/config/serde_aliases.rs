//! Lets `toml::from_str` stand for `settings::from_str`, in the tests that still call it.

use serde::{Deserialize, Deserializer, de::Error};

use crate::text_file::settings;

macro_rules! alias {
    ($($section:ty),*) => {$(
        impl<'de> Deserialize<'de> for $section {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                settings::from_str(&toml::Table::deserialize(input)?.to_string())
                    .map_err(|faults| Error::custom(faults.replace("unknown key", "unknown field")))
            }
        }
    )*};
}

alias!(super::Config, super::SerialConfig, super::DisplayConfig);
