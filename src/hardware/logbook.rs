//! Tells the log how a device fares, and paces the attempts to open it.

use std::time::{Duration, Instant};

use crate::backoff::{Backoff, Retry};

/// A device that worked for this long starts its back-off afresh. One success proves nothing:
/// a loose connector gives many, and each would cost a set-up and two lines in the log.
const PROVEN_AFTER: Duration = Duration::from_secs(2);

/// The ups and downs of one device. One that flaps is retried ever more slowly, and in silence.
pub struct Logbook {
    /// The device's table in the config.
    kind: &'static str,
    name: String,
    backoff: Backoff,
    /// The last line in the log, if it says that the device works.
    announced: Option<String>,
    working_since: Option<Instant>,
}

impl Logbook {
    /// For the device that the config's table `kind` calls `name`.
    pub fn new(kind: &'static str, name: String) -> Self {
        Self {
            kind,
            name,
            backoff: Backoff::default(),
            announced: None,
            working_since: None,
        }
    }

    /// The device as the config names it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The device has begun to work. `description` says what was found.
    pub fn works(&mut self, description: &str) {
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

    /// Whether it is news.
    fn note_success(&mut self, description: &str, now: Instant) -> bool {
        self.working_since = Some(now);
        self.announced.replace(description.into()).as_deref() != Some(description)
    }

    fn note_failure(&mut self, reason: &str, now: Instant) -> Retry {
        let worked_for = self.working_since.take().map(|since| now - since);
        if worked_for.is_some_and(|time| time >= PROVEN_AFTER) {
            self.backoff.reset();
        }
        let mut retry = self.backoff.failed(reason);
        // A device that flapped and now stays away must not stand in the log as working.
        retry.is_news |= worked_for.is_none() && self.announced.is_some();
        if retry.is_news {
            self.announced = None;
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
        let mut logbook = Logbook::new("touch", "auto".into());
        let (mut now, mut delay) = (Instant::now(), Duration::ZERO);
        let logged = script.chars().filter(|step| match step {
            '+' => logbook.note_success("found", now),
            '.' => {
                now += Duration::from_secs(1);
                false
            }
            cause => {
                let retry = logbook.note_failure(&cause.to_string(), now);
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
