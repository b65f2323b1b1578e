//! The thread that keeps a blocking device open.

use std::convert::Infallible;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use super::queue::{Closed, Item, Queue};
use crate::backoff::Backoff;
use crate::hardware::HardwareError;

/// A device that worked for this long starts its back-off afresh.
const PROVEN_AFTER: Duration = Duration::from_secs(2);

/// Why a device is no longer read.
pub(super) enum Stop {
    /// The cause and the cure.
    Fault(String),
    /// Nobody listens any more.
    Closed,
}

impl From<HardwareError> for Stop {
    fn from(error: HardwareError) -> Self {
        Self::Fault(error.to_string())
    }
}

impl From<Closed> for Stop {
    fn from(Closed: Closed) -> Self {
        Self::Closed
    }
}

/// Tells the log and the status how a device fares, and paces its retries.
pub(super) struct Health<T> {
    /// The device's table in the config.
    kind: &'static str,
    name: String,
    queue: Arc<Queue<T>>,
    backoff: Backoff,
    /// The device as it was last named in the log.
    announced: String,
    opened: Option<Instant>,
}

impl<T: Item> Health<T> {
    /// For the device that feeds `queue`, whose status is still the device's name.
    pub fn new(kind: &'static str, queue: Arc<Queue<T>>) -> Self {
        Self {
            kind,
            name: queue.status(),
            queue,
            backoff: Backoff::default(),
            announced: String::new(),
            opened: None,
        }
    }

    /// The device is open. `detail` says what was found.
    pub fn opened(&mut self, detail: &str) {
        self.opened_as(format!("{} ({detail})", self.name));
    }

    /// The same, for a device that turned out to have another name.
    pub fn opened_as(&mut self, description: String) {
        self.opened = Some(Instant::now());
        if self.announced != description {
            tracing::info!("{} {description}", self.kind);
            self.announced.clone_from(&description);
        }
        self.queue.set_status(description);
    }

    /// The device failed. Returns how long to wait before the next attempt.
    pub fn failed(&mut self, reason: &str) -> Duration {
        // Opening alone proves nothing: a device that fails right after must still back off.
        if (self.opened.take()).is_some_and(|opened| opened.elapsed() >= PROVEN_AFTER) {
            self.backoff.reset();
        }
        let retry = self.backoff.failed(reason);
        if retry.is_news {
            tracing::warn!("{} {}: {reason}", self.kind, self.name);
            self.announced.clear();
        }
        self.queue
            .set_status(format!("{} (waiting: {reason})", self.name));
        retry.delay
    }
}

/// Runs `serve` on a thread of its own, and again after each fault, until `queue` is closed.
pub(super) fn spawn<T: Item>(
    kind: &'static str,
    queue: &Arc<Queue<T>>,
    mut serve: impl FnMut(&Queue<T>, &mut Health<T>) -> Result<Infallible, Stop> + Send + 'static,
) {
    let shared = queue.clone();
    let run = move || {
        let mut health = Health::new(kind, shared.clone());
        while let Err(Stop::Fault(reason)) = serve(&shared, &mut health) {
            if shared.sleep(health.failed(&reason)).is_err() {
                break;
            }
        }
    };
    if let Err(error) = thread::Builder::new().name(kind.into()).spawn(run) {
        Health::new(kind, queue.clone()).failed(&format!(
            "cannot start its thread: {error}; raise the limit on tasks and restart paneld"
        ));
    }
}
