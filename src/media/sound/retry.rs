//! When the mixer next tries a device that has failed.

use std::time::{Duration, Instant};

use crate::backoff::Backoff;

/// Paces the attempts at one device.
#[derive(Default)]
pub struct RetryTimer {
    backoff: Backoff,
    due: Option<Instant>,
}

impl RetryTimer {
    /// Sets the time of the next attempt, further off with each failure.
    pub fn failed(&mut self, cause: &str) {
        let delay = self.backoff.failed(cause).delay;
        self.start(delay);
    }

    /// Sets the time of the next attempt.
    pub fn start(&mut self, delay: Duration) {
        self.due = Some(Instant::now() + delay);
    }

    /// No attempt is needed. The back-off is kept, since the device may fail again at once.
    pub fn cancel(&mut self) {
        self.due = None;
    }

    /// How long until the next attempt, if one is needed.
    pub fn remaining(&self) -> Option<Duration> {
        Some(self.due?.saturating_duration_since(Instant::now()))
    }

    /// Whether it is time for the next attempt.
    pub fn is_due(&self) -> bool {
        self.remaining() == Some(Duration::ZERO)
    }
}
