//! The `[clock]` table.

use jiff::tz::TimeZone;

use crate::text_file::settings::{Checked, FLAG, Section, TEXT, Table};

/// The `[clock]` table.
#[derive(Clone, Debug, Default)]
pub struct ClockConfig {
    /// Whether 8C sets the system's clock instead of an offset from it.
    pub set_system: bool,
    /// Without it, the system's.
    time_zone: Option<TimeZone>,
}

impl Section for ClockConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            set_system: table.or("set_system", FLAG, false),
            time_zone: table.optional("time_zone", TIME_ZONE),
        }
    }
}

impl ClockConfig {
    pub fn zone(&self) -> TimeZone {
        self.time_zone.clone().unwrap_or_else(TimeZone::system)
    }
}

const TIME_ZONE: Checked<String, TimeZone> = Checked(TEXT, |name| {
    TimeZone::get(&name).or_else(|_| TimeZone::posix(&name)).map_err(|_| {
        format!("{name:?} is no time zone here; write one such as \"Europe/Berlin\" and install tzdata, or a POSIX rule such as \"CST-8\"")
    })
});
