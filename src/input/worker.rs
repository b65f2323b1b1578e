//! The thread that keeps a blocking device open.

use std::convert::Infallible;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use super::queue::{Closed, Item, Queue};
use crate::hardware::{HardwareError, Logbook};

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

/// A device's [`Logbook`], and the status in its queue.
pub(super) struct Health<T> {
    logbook: Logbook,
    queue: Arc<Queue<T>>,
}

impl<T: Item> Health<T> {
    /// For the device that feeds `queue`, whose status is still the device's name.
    /// `kind` is its table in the config.
    pub fn new(kind: &'static str, queue: Arc<Queue<T>>) -> Self {
        let logbook = Logbook::new(kind, queue.status());
        Self { logbook, queue }
    }

    /// The device is open. `detail` says what was found.
    pub fn opened(&mut self, detail: &str) {
        self.opened_as(format!("{} ({detail})", self.logbook.name()));
    }

    /// The same, for a device that turned out to have another name.
    pub fn opened_as(&mut self, description: String) {
        self.logbook.works(&description);
        self.queue.set_status(description);
    }

    /// The device failed. Returns how long to wait before the next attempt.
    pub fn failed(&mut self, reason: &str) -> Duration {
        let retry = self.logbook.failed(reason);
        let status = format!("{} (waiting: {reason})", self.logbook.name());
        self.queue.set_status(status);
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
