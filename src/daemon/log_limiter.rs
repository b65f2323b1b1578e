//! Keeps input that repeats from flooding the log.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tracing::callsite::Identifier;
use tracing::{Event, Level, Subscriber, info};
use tracing_subscriber::layer::{Context, Layer};

/// The target of lines that are one list, such as a project's faults.
pub const LIST: &str = "list";

/// The target of the limiter's own notes.
const NOTE: &str = "log_limiter";

/// How many lines of a kind may come at once, usually and in a [`LIST`].
const BURST: u32 = 20;
const LIST_BURST: u32 = 250;

/// After that, the time between lines.
const INTERVAL: Duration = Duration::from_secs(1);

/// Throttles each statement that logs, the libraries' too, so that none can be forgotten.
#[derive(Default)]
pub struct LogLimiter(Mutex<HashMap<Identifier, Throttle>>);

impl<S: Subscriber> Layer<S> for LogLimiter {
    fn event_enabled(&self, event: &Event<'_>, _: Context<'_, S>) -> bool {
        let line = event.metadata();
        let burst = match line.target() {
            // `--verbose` asks for all of the traffic.
            _ if *line.level() >= Level::DEBUG => return true,
            NOTE => return true,
            LIST => LIST_BURST,
            _ => BURST,
        };
        let mut throttles = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let throttle = throttles.entry(line.callsite()).or_default();
        let verdict = throttle.admit(burst, Instant::now());
        drop(throttles);
        match verdict {
            Verdict::Skip => return false,
            Verdict::Log => {}
            Verdict::LastOfBurst => {
                info!(target: NOTE, "more lines like the next are logged only once a second")
            }
            Verdict::After(count) => {
                info!(target: NOTE, "{count} line(s) like the next were not logged")
            }
        }
        true
    }
}

/// What becomes of a line.
#[derive(Debug, PartialEq, Eq)]
enum Verdict {
    Log,
    LastOfBurst,
    Skip,
    /// It is logged, after this many that were skipped.
    After(u64),
}

/// Decides which lines of one statement are logged.
#[derive(Default)]
struct Throttle {
    /// When the lines logged so far would have ended, at one for each [`INTERVAL`].
    busy_until: Option<Instant>,
    skipped: u64,
}

impl Throttle {
    fn admit(&mut self, burst: u32, now: Instant) -> Verdict {
        let busy_until = self.busy_until.map_or(now, |at| at.max(now)) + INTERVAL;
        if busy_until > now + INTERVAL * burst {
            self.skipped += 1;
            return Verdict::Skip;
        }
        self.busy_until = Some(busy_until);
        match std::mem::take(&mut self.skipped) {
            0 if busy_until + INTERVAL > now + INTERVAL * burst => Verdict::LastOfBurst,
            0 => Verdict::Log,
            skipped => Verdict::After(skipped),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

    #[test]
    fn a_flood_is_cut_to_a_burst_and_the_next_line_counts_the_rest() {
        let (mut throttle, start) = (Throttle::default(), Instant::now());
        let verdicts = [0, 0, 0, 0, 0, 1, 1, 60, 60]
            .map(|seconds| throttle.admit(3, start + Duration::from_secs(seconds)));
        assert_eq!(verdicts[..5], [Log, Log, LastOfBurst, Skip, Skip]);
        assert_eq!(verdicts[5..], [After(2), Skip, After(1), Log]);
    }
}
