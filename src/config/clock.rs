//! The `[clock]` table.

use jiff::tz::TimeZone;
use serde::Deserialize;

/// The `[clock]` table.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ClockConfig {
    /// Whether 8C sets the system's clock instead of an offset from it.
    pub set_system: bool,
    /// Without it, the system's.
    time_zone: Option<Zone>,
}

impl ClockConfig {
    pub fn zone(&self) -> TimeZone {
        self.time_zone
            .clone()
            .map_or_else(TimeZone::system, |Zone(zone)| zone)
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
struct Zone(TimeZone);

impl TryFrom<String> for Zone {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        TimeZone::get(&name).or_else(|_| TimeZone::posix(&name)).map(Self).map_err(|_| {
            format!("{name:?} is no time zone here; write one such as \"Europe/Berlin\" and install tzdata, or a POSIX rule such as \"CST-8\"")
        })
    }
}
