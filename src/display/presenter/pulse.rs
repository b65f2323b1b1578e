//! Tells a display thread that is stuck from one that has nothing to do, without waking it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// How often the thread has begun or ended a wait. It is odd while the thread is at work, and
/// stays odd if the thread dies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pulse(u32);

impl Pulse {
    /// The pulse after `count` beats.
    #[cfg(test)]
    pub fn at(count: u32) -> Self {
        Self(count)
    }

    /// Whether the thread has been at one piece of work ever since `earlier`.
    pub fn is_stuck_since(self, earlier: Self) -> bool {
        self == earlier && self.0 % 2 == 1
    }
}

/// The count that the thread and the presenter share.
#[derive(Clone, Default)]
pub(super) struct Heart(Arc<AtomicU32>);

impl Heart {
    /// The count now.
    pub fn pulse(&self) -> Pulse {
        Pulse(self.0.load(Ordering::Relaxed))
    }

    /// Marks the start of the thread's work, or the start or end of a wait.
    pub fn beat(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    /// Runs `wait`, which may take for ever without being a hang.
    pub fn resting<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.beat();
        let result = wait();
        self.beat();
        result
    }
}
