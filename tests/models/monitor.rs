//! A chip's clock, and its record of broken rules.

use std::time::Duration;

/// One mistake is usually repeated for every pixel, so only the first few are kept.
const KEPT: usize = 8;

/// `n` milliseconds.
pub const fn ms(n: u64) -> Duration {
    Duration::from_millis(n)
}

/// `n` microseconds.
pub const fn us(n: u64) -> Duration {
    Duration::from_micros(n)
}

/// What a chip needs of its reset line.
#[derive(Clone, Copy)]
pub struct ResetTimes {
    /// The shortest pulse.
    pub low: Duration,
    /// From the release to the first access.
    pub recovery: Duration,
}

/// Keeps time for one chip and collects its violations.
#[derive(Default)]
pub struct Monitor {
    now: Duration,
    violations: Vec<String>,
    ready_at: Duration,
    busy_with: &'static str,
    reset_since: Option<Duration>,
    resets: usize,
    shortest_reset: Option<Duration>,
}

impl Monitor {
    /// Lets time pass.
    pub fn elapse(&mut self, time: Duration) {
        self.now += time;
    }

    /// The time since the model was made.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// The rules broken so far, oldest first.
    pub fn violations(&self) -> &[String] {
        &self.violations
    }

    /// Records a broken rule.
    pub fn violate(&mut self, what: impl Into<String>) {
        let what = what.into();
        if self.violations.len() < KEPT && !self.violations.contains(&what) {
            self.violations.push(what);
        }
    }

    /// The chip must now be left alone for `time`.
    pub fn occupy(&mut self, time: Duration, with: &'static str) {
        self.ready_at = self.now + time;
        self.busy_with = with;
    }

    /// Whether the time given to `occupy` is still running.
    pub fn is_busy(&self) -> bool {
        self.now < self.ready_at
    }

    /// Whether the chip can take an access now. If not, the access is a violation.
    pub fn admit(&mut self) -> bool {
        if self.reset_since.is_some() {
            self.violate("accessed while held in reset");
            false
        } else if self.is_busy() {
            self.violate(format!("accessed too soon after {}", self.busy_with));
            false
        } else {
            true
        }
    }

    /// Takes a reset pulse as short as `low`, for a driver that is known to work with less than
    /// the model asks of paneld.
    pub fn accept_reset_pulse(&mut self, low: Duration) {
        self.shortest_reset = Some(low);
    }

    /// Follows the reset line. True when a long enough pulse has just ended.
    pub fn reset_line(&mut self, high: bool, times: ResetTimes) -> bool {
        if !high {
            self.reset_since.get_or_insert(self.now);
            return false;
        }
        let Some(since) = self.reset_since.take() else {
            return false;
        };
        let shortest = self.shortest_reset.unwrap_or(times.low);
        if self.now - since < shortest {
            self.violate(format!("reset pulse shorter than {shortest:?}"));
            return false;
        }
        self.occupy(times.recovery, "reset");
        self.resets += 1;
        true
    }

    /// How many long enough pulses the reset line has had.
    pub fn resets(&self) -> usize {
        self.resets
    }
}
