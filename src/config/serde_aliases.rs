//! Lets `toml::from_str` stand for `settings::from_str`, which `harness/spi.rs` should call.

use serde::{Deserialize, Deserializer, de::Error};

impl<'de> Deserialize<'de> for crate::display::DisplayConfig {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let text = toml::Table::deserialize(input)?.to_string();
        crate::text_file::settings::from_str(&text).map_err(Error::custom)
    }
}
