//! Spaces out the attempts to open a device that is missing.

use std::time::Duration;

const FIRST_DELAY: Duration = Duration::from_millis(100);
const LONGEST_DELAY: Duration = Duration::from_secs(2);

/// Remembers a run of failures, so that retries neither spin nor flood the log.
#[derive(Debug, Default)]
pub struct Backoff {
    last: Option<(String, Duration)>,
}

/// What to do after a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Retry {
    /// How long to wait before the next attempt.
    pub delay: Duration,
    /// The cause differs from the last one, so it is worth a log line.
    pub is_news: bool,
}

impl Backoff {
    /// Records a failure. The delay starts at 100 ms and doubles up to 2 s.
    pub fn failed(&mut self, cause: &str) -> Retry {
        let (delay, is_news) = match &self.last {
            Some((last, delay)) => (LONGEST_DELAY.min(*delay * 2), last != cause),
            None => (FIRST_DELAY, true),
        };
        self.last = Some((cause.to_owned(), delay));
        Retry { delay, is_news }
    }

    /// Forgets the failures, once the device works.
    pub fn reset(&mut self) {
        self.last = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_delay_doubles_up_to_two_seconds_whatever_the_cause() {
        let mut backoff = Backoff::default();
        let delays = ["a", "a", "b", "a", "a", "a", "b"]
            .map(|cause| backoff.failed(cause).delay.as_millis());
        assert_eq!(delays, [100, 200, 400, 800, 1600, 2000, 2000]);
    }

    #[test]
    fn only_a_changed_cause_is_news() {
        let mut backoff = Backoff::default();
        let news = ["a", "a", "b", "b", "a"].map(|cause| backoff.failed(cause).is_news);
        assert_eq!(news, [true, false, true, false, true]);
    }

    #[test]
    fn a_reset_starts_afresh() {
        let mut backoff = Backoff::default();
        let first = backoff.failed("a");
        backoff.failed("a");
        backoff.reset();
        assert_eq!(backoff.failed("a"), first);
    }
}
