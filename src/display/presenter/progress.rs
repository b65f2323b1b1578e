//! Tells a display thread that is stuck from one that has nothing to do, without waking it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// How often the thread has started or stopped working. It is odd while the thread works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress(u32);

impl Progress {
    #[cfg(test)]
    pub fn at(count: u32) -> Self {
        Self(count)
    }

    /// Whether the thread has been at one piece of work ever since `earlier`.
    pub fn is_stuck_since(self, earlier: Self) -> bool {
        self == earlier && self.0 % 2 == 1
    }
}

/// The [`Progress`] that the thread and the presenter share.
#[derive(Clone, Default)]
pub(super) struct ProgressCounter(Arc<AtomicU32>);

impl ProgressCounter {
    pub fn read(&self) -> Progress {
        Progress(self.0.load(Ordering::Relaxed))
    }

    /// Marks that the thread starts working, or stops.
    pub fn advance(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    /// Runs `wait`, which may take for ever without counting as a hang.
    pub fn while_idle<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.advance();
        let result = wait();
        self.advance();
        result
    }
}
