//! Recognises our own frames when a two-wire line gives them back.
//!
//! Skipping as many bytes as were sent would lose the host's bytes when an echo is lost, or when
//! the host spoke first. So whole frames are matched instead.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

use tokio::time::Instant;

use super::codec::{Codec, LinkEvent};

/// How long after its last bit should have left an echo may still come.
const MAX_DELAY: Duration = Duration::from_secs(1);

/// More frames than the kernel's buffers hold, out and back.
const MAX_AWAITED: usize = 16_384;

/// A frame that was sent and has not come back whole.
struct Awaited {
    digest: u64,
    overdue: Instant,
    /// A damaged frame was taken for its echo. That may have been the host's, so this still waits.
    had_damaged_echo: bool,
}

/// The frames whose echo is still to come.
pub struct Echo<C> {
    /// Splits what is written into the same frames that a clean echo will give.
    written: C,
    awaited: VecDeque<Awaited>,
    byte_time: Duration,
    /// When all that is written will have left.
    line_free: Instant,
}

impl<C: Codec> Echo<C> {
    /// For a line on which a byte takes `byte_time`.
    pub fn new(byte_time: Duration) -> Self {
        Self {
            written: C::default(),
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
            let LinkEvent::Frame(body) = received else {
                continue;
            };
            if self.awaited.len() == MAX_AWAITED {
                self.awaited.pop_front();
            }
            self.awaited.push_back(Awaited {
                digest: digest(&body),
                overdue: self.line_free + MAX_DELAY,
                had_damaged_echo: false,
            });
        }
    }

    /// Whether a frame that arrived counts as an echo. `body` is `None` for a damaged frame.
    pub fn is_echo(&mut self, body: Option<&[u8]>) -> bool {
        match body {
            Some(body) => {
                let digest = digest(body);
                let index = self.awaited.iter().position(|sent| sent.digest == digest);
                index.and_then(|index| self.awaited.remove(index)).is_some()
            }
            // Answering it would send one more frame to be damaged, and so on for ever.
            None => {
                let first = self.awaited.iter_mut().find(|sent| !sent.had_damaged_echo);
                first.map(|sent| sent.had_damaged_echo = true).is_some()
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
    BuildHasherDefault::<DefaultHasher>::default().hash_one(body)
}
