//! Time, as the engine is told it, and the panel's own clock.

use std::time::Duration;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime, civil};

use crate::protocol::{DateTime, Refusal, Reply};

/// Nothing is ever due later than this after now. The longest GIF lasts 50 days.
const HORIZON: Duration = Duration::from_secs(100 * 24 * 3600);

/// One moment on both of the board's clocks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Now {
    /// Since any fixed moment. It never goes back.
    pub uptime: Duration,
    /// The system's clock, which may jump.
    pub system: Timestamp,
}

pub struct Clock {
    pub now: Now,
    /// How far the panel's clock is ahead of the system's.
    pub offset: SignedDuration,
    pub zone: TimeZone,
}

impl Clock {
    pub fn uptime(&self) -> Duration {
        self.now.uptime
    }

    /// Whether anything could wait until `due`, which comes from a snapshot.
    pub fn could_wait_for(&self, due: Duration) -> bool {
        due <= self.uptime().saturating_add(HORIZON)
    }

    /// The panel's date and time.
    pub fn local_time(&self) -> ZonedDateTime {
        let time = self.now.system.checked_add(self.offset);
        time.unwrap_or(self.now.system)
            .to_zoned_datetime(self.zone.clone())
    }

    /// Sets the offset that makes it this local time, and gives that moment.
    pub fn set(&mut self, time: DateTime) -> Result<Timestamp, Refusal> {
        let DateTime {
            years_since_2000,
            month,
            day,
            hour,
            minute,
            second,
        } = time;
        let year = 2000 + i16::from(years_since_2000);
        let [a, b, c, d, e] =
            [month, day, hour, minute, second].map(|part| i8::try_from(part).unwrap_or(i8::MAX));
        let wanted = civil::DateTime::new(year, a, b, c, d, e, 0)
            .and_then(|time| self.zone.to_timestamp(time))
            .map_err(|_| {
                Refusal::Invalid(format!(
                    "there is no {year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}; the values are binary, not BCD"
                ))
            })?;
        self.offset = wanted.duration_since(self.now.system);
        Ok(wanted)
    }

    pub fn read(&self) -> Reply {
        let now = self.local_time();
        Reply::Clock {
            time: DateTime {
                years_since_2000: (now.year() - 2000).clamp(0, 255) as u8,
                month: now.month() as u8,
                day: now.day() as u8,
                hour: now.hour() as u8,
                minute: now.minute() as u8,
                second: now.second() as u8,
            },
            weekday: now.weekday().to_monday_one_offset() as u8,
        }
    }
}
