//! The bounded queue from an input driver to the main loop.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use tokio::sync::Notify;

use crate::hardware::lock;

/// With this many items waiting, one that supersedes the last replaces it.
const MERGE_FROM: usize = 16;

/// With this many waiting, the driver waits too.
const CAPACITY: usize = 256;

/// How often a thread looks for room in a full queue.
const FULL_PERIOD: Duration = Duration::from_millis(10);

/// What a driver reports.
pub(super) trait Item: Send + 'static {
    /// Whether a reader who is far behind can do without the `_earlier` item.
    fn supersedes(&self, _earlier: &Self) -> bool {
        false
    }
}

/// The reader is gone.
pub(super) struct Closed;

/// Items from one driver to one reader, and the driver's status.
///
/// A plain channel would fill up with stale moves while the main loop is busy;
/// the kernel's queue would then overflow and lose taps.
pub(super) struct Queue<T> {
    items: Mutex<VecDeque<T>>,
    status: Mutex<String>,
    pushed: Notify,
    popped: Notify,
    is_closed: Mutex<bool>,
    closed: Condvar,
}

impl<T: Item> Queue<T> {
    /// An empty queue.
    pub fn new(status: String) -> Self {
        Self {
            items: Mutex::default(),
            status: Mutex::new(status),
            pushed: Notify::new(),
            popped: Notify::new(),
            is_closed: Mutex::new(false),
            closed: Condvar::new(),
        }
    }

    /// Adds an item, waiting for room if it must.
    pub async fn push(&self, mut item: T) {
        while let Err(refused) = self.try_push(item) {
            item = refused;
            self.popped.notified().await;
        }
    }

    /// As [`Queue::push`], for a driver that has a thread.
    pub fn push_blocking(&self, mut item: T) -> Result<(), Closed> {
        while let Err(refused) = self.try_push(item) {
            item = refused;
            self.sleep(FULL_PERIOD)?;
        }
        Ok(())
    }

    fn try_push(&self, item: T) -> Result<(), T> {
        let mut items = lock(&self.items);
        let waiting = items.len();
        match items.back_mut() {
            Some(last) if waiting >= MERGE_FROM && item.supersedes(last) => *last = item,
            _ if waiting >= CAPACITY => return Err(item),
            _ => items.push_back(item),
        }
        drop(items);
        self.pushed.notify_one();
        Ok(())
    }

    /// Takes the oldest item, waiting for one if it must. Cancel-safe.
    pub async fn pop(&self) -> T {
        loop {
            if let Some(item) = lock(&self.items).pop_front() {
                self.popped.notify_one();
                return item;
            }
            self.pushed.notified().await;
        }
    }

    /// Blocks a driver's thread for `time`, or until the queue is closed.
    pub fn sleep(&self, time: Duration) -> Result<(), Closed> {
        let is_closed = lock(&self.is_closed);
        let is_open = |is_closed: &mut bool| !*is_closed;
        let woken = self.closed.wait_timeout_while(is_closed, time, is_open);
        let (is_closed, _) = woken.unwrap_or_else(PoisonError::into_inner);
        if *is_closed { Err(Closed) } else { Ok(()) }
    }

    /// Tells a driver's thread to end.
    pub fn close(&self) {
        *lock(&self.is_closed) = true;
        self.closed.notify_all();
    }

    /// The device, or why it is not in use.
    pub fn status(&self) -> String {
        lock(&self.status).clone()
    }

    /// Replaces [`Queue::status`].
    pub fn set_status(&self, status: String) {
        *lock(&self.status) = status;
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;
    use crate::input::Contact;

    #[test]
    fn a_long_unread_drag_keeps_its_press_its_last_place_and_its_release() {
        let queue = Queue::new(String::new());
        let moves = (1..=5000).map(Contact::Move);
        let (down, up) = (Contact::Down(0), Contact::Up);
        for contact in [down].into_iter().chain(moves).chain([up]) {
            assert!(queue.push(contact).now_or_never().is_some());
        }
        let read: Vec<_> = std::iter::from_fn(|| queue.pop().now_or_never()).collect();
        assert_eq!(read.len(), MERGE_FROM + 1);
        assert!(read.starts_with(&[down, Contact::Move(1)]));
        assert!(read.ends_with(&[Contact::Move(5000), up]));
    }

    #[tokio::test]
    async fn more_taps_than_fit_make_the_driver_wait_and_all_arrive() {
        let queue = Queue::new(String::new());
        let taps = || (0..1000).flat_map(|x| [Contact::Down(x), Contact::Up]);
        let driver = async {
            for contact in taps() {
                queue.push(contact).await;
                assert!(lock(&queue.items).len() <= CAPACITY);
            }
        };
        let reader = async {
            for contact in taps() {
                assert_eq!(queue.pop().await, contact);
            }
        };
        tokio::join!(driver, reader);
    }
}
