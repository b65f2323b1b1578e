//! Knows our own frames when a two-wire line gives them back.
//!
//! Skipping as many bytes as were sent would eat the host's when an echo is lost,
//! and those of a host that spoke first. So whole frames are matched instead.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use tokio::time::Instant;

use crate::protocol::frame::{Received, Receiver};

/// How long after its last bit should have left an echo may still come.
const PATIENCE: Duration = Duration::from_secs(1);

/// More frames than the kernel's buffers hold, out and back.
const MAX_AWAITED: usize = 16_384;

/// A frame that was sent and has not come back whole.
struct Awaited {
    digest: u64,
    overdue: Instant,
    /// A damaged frame was put down to it. That may have been the host's, so it is still awaited.
    was_blamed: bool,
}

/// The frames whose echo is still to come.
pub struct Echo {
    /// Finds in what is written the very frames that a clean echo will yield.
    written: Receiver,
    awaited: VecDeque<Awaited>,
    byte_time: Duration,
    /// When all that is written will have left.
    line_free: Instant,
}

impl Echo {
    /// For a line on which a byte takes `byte_time`.
    pub fn new(byte_time: Duration) -> Self {
        Self {
            written: Receiver::default(),
            awaited: VecDeque::new(),
            byte_time,
            line_free: Instant::now(),
        }
    }

    /// Notes bytes that the kernel has taken.
    pub fn sent(&mut self, bytes: &[u8]) {
        self.line_free = self.line_free.max(Instant::now()) + self.byte_time * bytes.len() as u32;
        self.written.push(bytes);
        while let Some(received) = self.written.pop() {
            let Received::Frame(body) = received else {
                continue;
            };
            if self.awaited.len() == MAX_AWAITED {
                self.awaited.pop_front();
            }
            self.awaited.push_back(Awaited {
                digest: digest(&body),
                overdue: self.line_free + PATIENCE,
                was_blamed: false,
            });
        }
    }

    /// Whether something that arrived is to be taken for an echo, whole or damaged.
    pub fn claims(&mut self, received: &Received) -> bool {
        match received {
            Received::Frame(body) => {
                let digest = digest(body);
                let index = self.awaited.iter().position(|sent| sent.digest == digest);
                index.and_then(|index| self.awaited.remove(index)).is_some()
            }
            // Answering it would send one more frame to be damaged, and so on for ever.
            Received::BadCrc { .. } => {
                let blameless = self.awaited.iter_mut().find(|sent| !sent.was_blamed);
                blameless.map(|sent| sent.was_blamed = true).is_some()
            }
        }
    }

    /// When the oldest echo may be given up.
    pub fn deadline(&self) -> Option<Instant> {
        self.awaited.front().map(|sent| sent.overdue)
    }

    /// Gives up the echoes that are overdue. Call it only when nothing waits to be read.
    pub fn expire(&mut self) {
        let now = Instant::now();
        let overdue = self.awaited.partition_point(|sent| sent.overdue <= now);
        self.awaited.drain(..overdue);
    }
}

fn digest(body: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    body.hash(&mut hasher);
    hasher.finish()
}
