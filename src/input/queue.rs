//! The bounded queue from a touch driver to the main loop.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;

use super::Contact;

/// With this many contacts waiting, a move replaces the move before it.
const MERGE_FROM: usize = 16;

/// With this many waiting, the driver waits too.
const CAPACITY: usize = 256;

/// Contacts from one driver to one reader, and the driver's status.
///
/// A plain channel would fill up with stale moves while the main loop is busy;
/// the kernel's queue would then overflow and lose taps.
pub(super) struct Queue {
    contacts: Mutex<VecDeque<Contact>>,
    status: Mutex<String>,
    pushed: Notify,
    popped: Notify,
}

impl Queue {
    /// An empty queue.
    pub fn new(status: String) -> Self {
        Self {
            contacts: Mutex::default(),
            status: Mutex::new(status),
            pushed: Notify::new(),
            popped: Notify::new(),
        }
    }

    /// Adds a contact, waiting for room if it must.
    pub async fn push(&self, contact: Contact) {
        while !self.try_push(contact) {
            self.popped.notified().await;
        }
        self.pushed.notify_one();
    }

    fn try_push(&self, contact: Contact) -> bool {
        let mut contacts = lock(&self.contacts);
        let waiting = contacts.len();
        match (contacts.back_mut(), contact) {
            (Some(Contact::Move(last)), Contact::Move(to)) if waiting >= MERGE_FROM => *last = to,
            _ if waiting >= CAPACITY => return false,
            _ => contacts.push_back(contact),
        }
        true
    }

    /// Takes the oldest contact, waiting for one if it must. Cancel-safe.
    pub async fn pop(&self) -> Contact {
        loop {
            if let Some(contact) = lock(&self.contacts).pop_front() {
                self.popped.notify_one();
                return contact;
            }
            self.pushed.notified().await;
        }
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

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;
    use crate::input::Position;

    fn at(x: u16) -> Position {
        Position { x, y: 0 }
    }

    #[test]
    fn a_long_unread_drag_keeps_its_press_its_last_place_and_its_release() {
        let queue = Queue::new(String::new());
        let moves = (1..=5000).map(|x| Contact::Move(at(x)));
        let (down, up) = (Contact::Down(at(0)), Contact::Up);
        for contact in [down].into_iter().chain(moves).chain([up]) {
            assert!(queue.push(contact).now_or_never().is_some());
        }
        let read: Vec<_> = std::iter::from_fn(|| queue.pop().now_or_never()).collect();
        assert_eq!(read.len(), MERGE_FROM + 1);
        assert!(read.starts_with(&[down, Contact::Move(at(1))]));
        assert!(read.ends_with(&[Contact::Move(at(5000)), up]));
    }

    #[tokio::test]
    async fn more_taps_than_fit_make_the_driver_wait_and_all_arrive() {
        let queue = Queue::new(String::new());
        let taps = || (0..1000).flat_map(|x| [Contact::Down(at(x)), Contact::Up]);
        let driver = async {
            for contact in taps() {
                queue.push(contact).await;
                assert!(lock(&queue.contacts).len() <= CAPACITY);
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
