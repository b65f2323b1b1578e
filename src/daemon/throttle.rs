//! Keeps input that repeats from flooding the log.

use std::time::{Duration, Instant};

/// How many lines may come at once, as a rule.
const BURST: u32 = 20;

/// After that, the time between lines.
const PACE: Duration = Duration::from_secs(1);

/// Decides which of many similar lines are logged.
pub struct Throttle {
    burst: u32,
    /// When the lines logged so far will have been paid for.
    paid_at: Option<Instant>,
    skipped: u64,
}

impl Default for Throttle {
    fn default() -> Self {
        Self::with_burst(BURST)
    }
}

impl Throttle {
    /// One that lets so many lines come at once.
    pub fn with_burst(burst: u32) -> Self {
        Self {
            burst,
            paid_at: None,
            skipped: 0,
        }
    }

    /// If a line may be logged now, what to add to it about those that were not.
    pub fn admit(&mut self, now: Instant) -> Option<String> {
        let paid_at = self.paid_at.map_or(now, |at| at.max(now)) + PACE;
        if paid_at > now + PACE * self.burst {
            self.skipped += 1;
            return None;
        }
        self.paid_at = Some(paid_at);
        Some(match std::mem::take(&mut self.skipped) {
            0 if paid_at + PACE > now + PACE * self.burst => {
                " (more of these are logged only once a second)".into()
            }
            0 => String::new(),
            skipped => format!(" ({skipped} more were not logged)"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_is_cut_to_a_burst_and_the_next_line_counts_the_rest() {
        let (mut throttle, start) = (Throttle::default(), Instant::now());
        assert_eq!((0..1000).filter_map(|_| throttle.admit(start)).count(), 20);
        assert_eq!(
            throttle.admit(start + PACE).unwrap(),
            " (980 more were not logged)"
        );
        assert_eq!(throttle.admit(start + PACE), None);
        assert_eq!(
            throttle.admit(start + PACE * 60).unwrap(),
            " (1 more were not logged)"
        );
    }
}
