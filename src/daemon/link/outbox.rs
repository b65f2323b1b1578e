//! Frames that wait for the line.

use std::collections::VecDeque;

use crate::protocol::frame;

/// How many bytes of replies may wait, and as many of events.
const LIMIT: usize = 64 * 1024;

/// The most that is gathered for one write, give or take a frame.
const BATCH: usize = 512;

/// Encoded frames, stored end to end so that a frame costs no allocation.
#[derive(Debug, Default)]
struct Queue {
    bytes: VecDeque<u8>,
    lengths: VecDeque<usize>,
}

impl Queue {
    /// Adds a frame and returns how many were dropped for it, oldest first.
    fn push(&mut self, frame: &[u8]) -> u64 {
        let mut dropped = 0;
        while self.bytes.len() + frame.len() > LIMIT
            && let Some(length) = self.lengths.pop_front()
        {
            self.bytes.drain(..length);
            dropped += 1;
        }
        self.bytes.extend(frame);
        self.lengths.push_back(frame.len());
        dropped
    }

    /// Moves whole frames to `batch` while it is shorter than `size`.
    fn fill(&mut self, batch: &mut Vec<u8>, size: usize) {
        while batch.len() < size
            && let Some(length) = self.lengths.pop_front()
        {
            batch.extend(self.bytes.drain(..length));
        }
    }
}

/// The bounded queues of replies and events.
#[derive(Debug, Default)]
pub struct Outbox {
    replies: Queue,
    events: Queue,
    /// The rest of the write in progress. Nothing may cut into it.
    batch: Vec<u8>,
    scratch: Vec<u8>,
    dropped: u64,
}

impl Outbox {
    /// Queues a reply behind everything else.
    pub fn reply(&mut self, body: &[u8]) {
        self.encode(body);
        self.dropped += self.replies.push(&self.scratch);
    }

    /// Queues an event ahead of the replies.
    pub fn event(&mut self, body: &[u8]) {
        self.encode(body);
        self.dropped += self.events.push(&self.scratch);
    }

    fn encode(&mut self, body: &[u8]) {
        self.scratch.clear();
        frame::encode(body, &mut self.scratch);
    }

    /// The bytes to write next. `reply_room` says how many bytes of replies the line wants.
    pub fn batch(&mut self, reply_room: impl FnOnce() -> usize) -> &[u8] {
        if self.batch.is_empty() {
            self.events.fill(&mut self.batch, BATCH);
            if self.has_replies() {
                self.replies.fill(&mut self.batch, reply_room().min(BATCH));
            }
        }
        &self.batch
    }

    /// Notes that the first `count` bytes of the batch were written.
    pub fn advance(&mut self, count: usize) {
        self.batch.drain(..count);
    }

    /// Whether replies wait beyond the current batch.
    pub fn has_replies(&self) -> bool {
        !self.replies.lengths.is_empty()
    }

    /// All that waits, as it would go on the wire.
    pub fn into_unsent(self) -> Vec<u8> {
        let queued = self.events.bytes.into_iter().chain(self.replies.bytes);
        self.batch.into_iter().chain(queued).collect()
    }

    /// Makes another's [`Outbox::into_unsent`] the first write.
    pub fn begin_with(&mut self, unsent: Vec<u8>) {
        self.batch = unsent;
    }

    /// Drops all that waits.
    pub fn clear(&mut self) {
        let waiting = self.replies.lengths.len() + self.events.lengths.len();
        *self = Self {
            dropped: self.dropped + waiting as u64,
            ..Self::default()
        };
    }

    /// How many frames were dropped from the queues.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::daemon::link::tests::{framed, numbered};

    fn take_all(outbox: &mut Outbox) -> Vec<u8> {
        let mut wire = Vec::new();
        while let batch @ [_, ..] = outbox.batch(|| usize::MAX) {
            let count = batch.len();
            wire.extend_from_slice(batch);
            outbox.advance(count);
        }
        wire
    }

    #[test]
    fn an_event_overtakes_replies_but_never_splits_one() {
        let mut outbox = Outbox::default();
        outbox.reply(b"first");
        outbox.reply(b"second");
        let mut wire = outbox.batch(|| 1)[..3].to_vec();
        outbox.advance(3);
        outbox.event(b"event");
        wire.extend(take_all(&mut outbox));
        assert_eq!(wire, framed(["first", "event", "second"]));
    }

    #[test]
    fn past_64_kb_the_oldest_frames_are_dropped_and_counted() {
        for queue in [Outbox::reply, Outbox::event] {
            let mut outbox = Outbox::default();
            (0..7000).for_each(|n| queue(&mut outbox, &numbered(n)));
            // 6,553 frames of 10 bytes fit.
            assert_eq!(outbox.dropped(), 447);
            assert_eq!(take_all(&mut outbox), framed((447..7000).map(numbered)));
        }
    }
}
