//! The thread that keeps a blocking device open.

use std::convert::Infallible;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use super::queue::{Closed, Item, Queue};
use crate::display::ControllerError;
use crate::hardware::{HardwareError, RetryLog};

/// Why a device is no longer read.
pub(super) enum Stop {
    /// The cause and the cure.
    Fault(String),
    /// The queue has been closed.
    Closed,
}

impl From<HardwareError> for Stop {
    fn from(error: HardwareError) -> Self {
        Self::Fault(error.to_string())
    }
}

impl From<ControllerError> for Stop {
    fn from(error: ControllerError) -> Self {
        Self::Fault(error.to_string())
    }
}

impl From<Closed> for Stop {
    fn from(Closed: Closed) -> Self {
        Self::Closed
    }
}

/// A device's [`RetryLog`], and the status in its queue.
pub(super) struct DeviceStatus<T> {
    retry_log: RetryLog,
    queue: Arc<Queue<T>>,
}

impl<T: Item> DeviceStatus<T> {
    /// For the device that feeds `queue`, whose status is still the device's name.
    /// `kind` is its table in the config.
    pub fn new(kind: &'static str, queue: Arc<Queue<T>>) -> Self {
        let retry_log = RetryLog::new(kind, queue.status());
        Self { retry_log, queue }
    }

    /// The device is open. `detail` says what was found.
    pub fn opened(&mut self, detail: &str) {
        self.opened_as(format!("{} ({detail})", self.retry_log.name));
    }

    /// The device is open, under another name than the config's.
    pub fn opened_as(&mut self, description: String) {
        self.retry_log.succeeded(&description);
        self.queue.set_status(description);
    }

    /// The device failed. Returns how long to wait before the next attempt.
    pub fn failed(&mut self, reason: &str) -> Duration {
        let retry = self.retry_log.failed(reason);
        let status = format!("{} (waiting: {reason})", self.retry_log.name);
        self.queue.set_status(status);
        retry.delay
    }
}

/// Runs `serve` on a thread of its own, and again after each fault, until `queue` is closed.
pub(super) fn spawn<T: Item>(
    kind: &'static str,
    queue: &Arc<Queue<T>>,
    mut serve: impl FnMut(&Queue<T>, &mut DeviceStatus<T>) -> Result<Infallible, Stop> + Send + 'static,
) {
    let shared = queue.clone();
    let run = move || {
        let mut status = DeviceStatus::new(kind, shared.clone());
        while let Err(Stop::Fault(reason)) = serve(&shared, &mut status) {
            if shared.sleep(status.failed(&reason)).is_err() {
                break;
            }
        }
    };
    if let Err(error) = thread::Builder::new().name(kind.into()).spawn(run) {
        DeviceStatus::new(kind, queue.clone()).failed(&format!(
            "cannot start its thread: {error}; raise the limit on tasks and restart paneld"
        ));
    }
}
