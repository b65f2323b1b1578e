//! Time, as the engine is told it, and the panel's own clock.

use std::time::Duration;

use jiff::civil;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};

use super::{Engine, Input, Output};
use crate::protocol::{DateTime, Opcode, Refusal, Reply};

/// The records that show the clock.
pub(super) const CLOCKS: [Opcode; 3] =
    [Opcode::DIGITAL_CLOCK, Opcode::ANALOG_CLOCK, Opcode::WEEKDAY];

/// One moment on both of the board's clocks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Now {
    /// Since any fixed moment. It never goes back.
    pub uptime: Duration,
    /// The system's clock, which may jump.
    pub system: Timestamp,
}

impl Engine {
    /// Tells the time and does all that is due. Call it before each command and
    /// touch, and at the [`Engine::deadline`].
    pub fn advance(&mut self, now: Now) {
        self.now = now;
        if self
            .deadline()
            .is_some_and(|deadline| deadline <= now.uptime)
        {
            self.note(Input::Time);
            self.run_due();
        }
    }

    pub(super) fn run_due(&mut self) {
        self.settle_strip();
        self.run_arrival();
        self.animate();
        self.report_slider();
        self.expire_calibration();
        self.expire_test_pattern();
        self.expire_update_card();
    }

    /// The uptime that it was told last.
    pub fn uptime(&self) -> Duration {
        self.now.uptime
    }

    /// The uptime at which something next happens by itself.
    pub fn deadline(&self) -> Option<Duration> {
        let animations = self.page.running.iter().map(|running| running.due);
        let others = [
            self.page.strip.as_ref().and_then(|strip| strip.due()),
            self.slider_reports.due(),
            self.calibrating.as_ref().map(|calibrating| calibrating.due),
            self.test_pattern.as_ref().map(|pattern| pattern.due),
            self.update_card.as_ref().and_then(|card| card.due),
        ];
        animations.chain(others).flatten().min()
    }

    /// The panel's date and time.
    pub(super) fn local_time(&self) -> ZonedDateTime {
        let time = self
            .now
            .system
            .checked_add(self.saved.clock_offset)
            .unwrap_or(self.now.system);
        time.to_zoned_datetime(self.settings.zone.clone())
    }

    /// 8C
    pub(super) fn set_clock(&mut self, time: DateTime) -> Result<(), Refusal> {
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
            .and_then(|time| self.settings.zone.to_timestamp(time))
            .map_err(|_| {
                Refusal::Invalid(format!(
                    "there is no {year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}; the values are binary, not BCD"
                ))
            })?;
        self.move_clock(wanted.duration_since(self.now.system));
        self.outputs.push(Output::ClockSet(wanted));
        Ok(())
    }

    /// Sets how far the panel's clock is ahead of the system's.
    pub fn set_clock_offset(&mut self, offset: SignedDuration) {
        self.note(Input::ClockOffset(offset.into()));
        self.move_clock(offset);
    }

    fn move_clock(&mut self, offset: SignedDuration) {
        self.saved.clock_offset = offset;
        for running in self
            .page
            .running
            .iter_mut()
            .filter(|running| CLOCKS.contains(&running.key.opcode))
        {
            running.due = Some(self.now.uptime);
        }
        self.animate();
    }

    /// 8D
    pub(super) fn read_clock(&self) -> Reply {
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
