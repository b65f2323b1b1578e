//! Logs when a device fails or works again, and paces the attempts to open it.

use std::time::{Duration, Instant};

use crate::backoff::{Backoff, Retry};

/// A device that worked for this long starts its back-off afresh. One success proves nothing:
/// a loose connector gives many, and each would cost a set-up and two lines in the log.
const STABLE_AFTER: Duration = Duration::from_secs(2);

/// The failures of one device. One that keeps failing is retried ever more slowly, with no log.
pub struct RetryLog {
    /// The device's table in the config.
    kind: &'static str,
    /// The device as the config names it.
    pub name: String,
    backoff: Backoff,
    /// The last line in the log, if it says that the device works.
    logged_success: Option<String>,
    working_since: Option<Instant>,
}

impl RetryLog {
    /// For the device that the config's table `kind` calls `name`.
    pub fn new(kind: &'static str, name: String) -> Self {
        Self {
            kind,
            name,
            backoff: Backoff::default(),
            logged_success: None,
            working_since: None,
        }
    }

    /// The device has begun to work. `description` says what was found.
    pub fn succeeded(&mut self, description: &str) {
        if self.note_success(description, Instant::now()) {
            tracing::info!("{} {description}", self.kind);
        }
    }

    /// The device has failed, or cannot be opened.
    pub fn failed(&mut self, reason: &str) -> Retry {
        let retry = self.note_failure(reason, Instant::now());
        if retry.is_news {
            tracing::warn!("{} {}: {reason}", self.kind, self.name);
        }
        retry
    }

    /// Returns whether the success should be logged.
    fn note_success(&mut self, description: &str, now: Instant) -> bool {
        self.working_since = Some(now);
        self.logged_success.replace(description.into()).as_deref() != Some(description)
    }

    fn note_failure(&mut self, reason: &str, now: Instant) -> Retry {
        let worked_for = self.working_since.take().map(|since| now - since);
        if worked_for.is_some_and(|time| time >= STABLE_AFTER) {
            self.backoff.reset();
        }
        let mut retry = self.backoff.failed(reason);
        // If the device worked briefly and is now gone, the log must not end by saying that it works.
        retry.is_news |= worked_for.is_none() && self.logged_success.is_some();
        if retry.is_news {
            self.logged_success = None;
        }
        retry
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In a script `+` is a success, `.` a second and a letter the cause of a failure.
    /// Gives those that are logged, and the last delay in milliseconds.
    fn play(script: &str) -> (String, u128) {
        let mut retry_log = RetryLog::new("touch", "auto".into());
        let (mut now, mut delay) = (Instant::now(), Duration::ZERO);
        let logged = script.chars().filter(|step| match step {
            '+' => retry_log.note_success("found", now),
            '.' => {
                now += Duration::from_secs(1);
                false
            }
            cause => {
                let retry = retry_log.note_failure(&cause.to_string(), now);
                delay = retry.delay;
                retry.is_news
            }
        });
        (logged.collect(), delay.as_millis())
    }

    #[test]
    fn a_device_that_flaps_backs_off_and_is_logged_once() {
        assert_eq!(play("+a+a+.a+a+a+a"), ("+a+".into(), 2000));
    }

    #[test]
    fn a_device_that_worked_for_a_while_starts_afresh() {
        assert_eq!(play("aaaa+..a"), ("a+a".into(), 100));
    }

    #[test]
    fn a_device_that_came_for_a_moment_and_stays_away_is_last_logged_as_lost() {
        assert_eq!(play("aa+aaaa").0, "a+a");
    }
}
