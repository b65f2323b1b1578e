//! Decodes the photo frames' photos, one at a time, on a thread that yields to all others.

use std::collections::{HashSet, VecDeque};
use std::hash::BuildHasher;
use std::{future, io, thread};

use tokio::sync::mpsc::{Receiver, Sender, channel};
use tracing::warn;

use crate::engine::{Engine, Photo, PhotoRequest};
use crate::os;

/// The lowest priority.
const NICENESS: i32 = 19;

/// How many warnings are remembered, so that they are not logged in every round.
const REMEMBERED: usize = 4096;

/// The engine's requests, and the thread that serves them.
pub struct Photos {
    waiting: VecDeque<PhotoRequest>,
    is_busy: bool,
    requests: Sender<PhotoRequest>,
    answers: Receiver<Photo>,
}

impl Photos {
    pub fn start() -> io::Result<Self> {
        let ((requests, inbox), (outbox, answers)) = (channel(1), channel(1));
        let thread = thread::Builder::new().name("photos".into());
        thread.spawn(|| work(inbox, outbox))?;
        Ok(Self {
            waiting: VecDeque::new(),
            is_busy: false,
            requests,
            answers,
        })
    }

    /// Queues a request until [`Photos::dispatch`].
    pub fn add(&mut self, request: PhotoRequest) {
        self.waiting.push_back(request);
    }

    /// Forgets the requests of slideshows that have ended, and starts the oldest of the rest.
    pub fn dispatch(&mut self, engine: &Engine) {
        self.waiting.retain(|request| engine.wants_photo(request));
        if !self.is_busy
            && let Some(request) = self.waiting.pop_front()
        {
            self.is_busy = self.requests.try_send(request).is_ok();
        }
    }

    /// Waits for an answer. It is cancel-safe.
    pub async fn next(&mut self) -> Photo {
        let Some(photo) = self.answers.recv().await else {
            return future::pending().await;
        };
        self.is_busy = false;
        photo
    }
}

fn work(mut requests: Receiver<PhotoRequest>, answers: Sender<Photo>) {
    os::set_thread_niceness(NICENESS);
    let mut logged = HashSet::new();
    while let Some(request) = requests.blocking_recv() {
        let photo = request.serve(|problem| {
            let hash = logged.hasher().hash_one(&problem);
            if !logged.contains(&hash) {
                warn!("slideshow: {problem}");
                if logged.len() == REMEMBERED {
                    logged.clear();
                }
                logged.insert(hash);
            }
        });
        if answers.blocking_send(photo).is_err() {
            return;
        }
    }
}
