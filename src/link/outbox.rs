//! Frames that wait for the line.

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::mem;

use super::codec::Codec;
use super::delivery::{Delivery, Owed, Role};

/// How many bytes of replies may wait, and as many of events.
const LIMIT: usize = 64 * 1024;

/// The most that is gathered for one write, give or take a frame.
const BATCH: usize = 512;

/// Encoded frames, stored end to end so that a frame costs no allocation.
#[derive(Debug, Default)]
struct Queue {
    bytes: VecDeque<u8>,
    /// The length and the role of each.
    frames: VecDeque<(usize, Role)>,
}

impl Queue {
    /// Adds a frame and returns how many were dropped for it, oldest first.
    fn push(&mut self, frame: &[u8], role: Role, delivery: &mut Delivery) -> u64 {
        let mut dropped = 0;
        while self.bytes.len() + frame.len() > LIMIT
            && let Some((length, role)) = self.frames.pop_front()
        {
            self.bytes.drain(..length);
            delivery.dropped(role);
            dropped += 1;
        }
        self.bytes.extend(frame);
        self.frames.push_back((frame.len(), role));
        delivery.queued(role);
        dropped
    }

    /// Moves whole frames to `batch` while it is shorter than `size`.
    fn fill(&mut self, batch: &mut Batch, size: usize) {
        while batch.bytes.len() < size
            && let Some((length, role)) = self.frames.pop_front()
        {
            batch.bytes.extend(self.bytes.drain(..length));
            batch.ends.push((batch.bytes.len(), role));
        }
    }
}

/// The rest of the write in progress. No other frame may be sent within it.
#[derive(Debug, Default)]
struct Batch {
    bytes: Vec<u8>,
    /// Where each frame ends, and its role.
    ends: Vec<(usize, Role)>,
}

/// The bounded queues of replies and events.
#[derive(Debug, Default)]
pub struct Outbox<C> {
    pub delivery: Delivery,
    replies: Queue,
    events: Queue,
    batch: Batch,
    /// The frames that tell of a cold start.
    greeting: Vec<u8>,
    scratch: Vec<u8>,
    /// How many frames were dropped.
    pub dropped: u64,
    codec: PhantomData<C>,
}

impl<C: Codec> Outbox<C> {
    /// An empty outbox, whose [`Outbox::greet`] sends these encoded frames.
    pub fn new(greeting: Vec<u8>) -> Self {
        Self {
            greeting,
            ..Self::default()
        }
    }

    /// Queues a reply behind everything else.
    pub fn reply(&mut self, body: &[u8]) {
        self.encode(body);
        let (frame, delivery) = (&self.scratch, &mut self.delivery);
        self.dropped += self.replies.push(frame, Role::Plain, delivery);
    }

    /// Queues the greeting like a reply, so that it cannot overtake the reply to a reset.
    pub fn greet(&mut self) {
        let (frames, delivery) = (&self.greeting, &mut self.delivery);
        self.dropped += self.replies.push(frames, Role::Greeting, delivery);
    }

    /// Queues an event ahead of the replies.
    pub fn event(&mut self, body: &[u8], role: Role) {
        self.encode(body);
        self.dropped += self.events.push(&self.scratch, role, &mut self.delivery);
    }

    /// Drops an event that nobody is there to hear.
    pub fn drop_event(&mut self, role: Role) {
        self.delivery.queued(role);
        self.delivery.dropped(role);
        self.dropped += 1;
    }

    fn encode(&mut self, body: &[u8]) {
        self.scratch.clear();
        C::encode(body, &mut self.scratch);
    }

    /// The bytes to write next. `reply_room` says how many bytes of replies the line wants.
    pub fn batch(&mut self, reply_room: impl FnOnce() -> usize) -> &[u8] {
        if self.batch.bytes.is_empty() {
            self.add_due_frames();
            self.events.fill(&mut self.batch, BATCH);
            if self.has_replies() {
                self.replies.fill(&mut self.batch, reply_room().min(BATCH));
            }
        }
        &self.batch.bytes
    }

    /// Adds to the batch the dropped frames that the host must hear all the same.
    fn add_due_frames(&mut self) {
        for role in self.delivery.take_due() {
            match role {
                Role::Release(control) => C::encode(&C::release(control), &mut self.batch.bytes),
                Role::Greeting => self.batch.bytes.extend(&self.greeting),
                Role::Press(_) | Role::Plain => {}
            }
            self.batch.ends.push((self.batch.bytes.len(), role));
        }
    }

    /// Notes that the first `count` bytes of the batch were written.
    pub fn advance(&mut self, count: usize) {
        self.batch.bytes.drain(..count);
        self.batch.ends.retain_mut(|(end, role)| {
            *end = end.saturating_sub(count);
            if *end == 0 {
                self.delivery.written(*role);
            }
            *end > 0
        });
    }

    /// Whether replies wait beyond the current batch.
    pub fn has_replies(&self) -> bool {
        !self.replies.frames.is_empty()
    }

    /// Takes all that waits, as it would go on the wire. What was owed stays so.
    pub fn take_unsent(&mut self) -> Vec<u8> {
        self.add_due_frames();
        self.events.fill(&mut self.batch, usize::MAX);
        self.replies.fill(&mut self.batch, usize::MAX);
        mem::take(&mut self.batch).bytes
    }

    /// Makes an earlier run's [`Outbox::take_unsent`] the first write. It holds all that was `owed`.
    pub fn begin_with(&mut self, unsent: Vec<u8>, owed: &Owed) {
        self.batch.bytes = unsent;
        for &control in &owed.releases {
            self.delivery.assume_pressed(control);
        }
        let releases = owed.releases.iter().copied().map(Role::Release);
        for role in releases.chain(owed.greeting.then_some(Role::Greeting)) {
            self.delivery.queued(role);
            self.batch.ends.push((self.batch.bytes.len(), role));
        }
    }

    /// Drops all that waits, down to the rest of a half-written frame.
    pub fn clear(&mut self) {
        let (events, replies) = (mem::take(&mut self.events), mem::take(&mut self.replies));
        let batch = mem::take(&mut self.batch).ends.into_iter();
        for (_, role) in batch.chain(events.frames).chain(replies.frames) {
            self.delivery.dropped(role);
            self.dropped += u64::from(role != Role::Greeting);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::Levetop;
    use crate::link::delivery::IN_FLIGHT;
    use crate::link::tests::{framed, motor_button, numbered};

    type Outbox = super::Outbox<Levetop>;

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
        outbox.event(b"event", Role::Plain);
        wire.extend(take_all(&mut outbox));
        assert_eq!(wire, framed(["first", "event", "second"]));
    }

    #[test]
    fn past_64_kb_the_oldest_frames_are_dropped_and_counted() {
        let event = |outbox: &mut Outbox, body: &[u8]| outbox.event(body, Role::Plain);
        for queue in [Outbox::reply, event] {
            let mut outbox = Outbox::default();
            (0..7000).for_each(|n| queue(&mut outbox, &numbered(n)));
            // 6,553 frames of 10 bytes fit.
            assert_eq!(outbox.dropped, 447);
            assert_eq!(take_all(&mut outbox), framed((447..7000).map(numbered)));
        }
    }

    const GREETING: [&[u8]; 2] = [b"\x9A\x00\x00", b"\x60\x01"];
    const RELEASE: &[u8] = b"\xA0\x07\x30";

    fn outbox() -> Outbox {
        Outbox::new(framed(GREETING))
    }

    fn queue_motor_button(outbox: &mut Outbox, pressed: bool) {
        let (body, role) = Levetop::encode_event(&motor_button(pressed));
        outbox.event(&body, role);
    }

    /// An outbox whose host has heard the press.
    fn pressed() -> Outbox {
        let mut outbox = outbox();
        queue_motor_button(&mut outbox, true);
        assert_eq!(take_all(&mut outbox), framed([b"\xA0\x07\x31"]));
        outbox
    }

    #[test]
    fn a_full_queue_loses_neither_the_greeting_nor_the_release_of_a_press_that_was_heard() {
        let mut outbox = pressed();
        queue_motor_button(&mut outbox, false);
        outbox.greet();
        for n in 0..7000 {
            outbox.event(&numbered(n), Role::Plain);
            outbox.reply(&numbered(n));
        }
        let rest = framed((447..7000).map(numbered));
        let wire = take_all(&mut outbox);
        let first = [framed([RELEASE]), framed(GREETING)].concat();
        assert!(wire.starts_with(&first));
        assert_eq!(wire.len(), first.len() + 2 * rest.len());
        assert_eq!(outbox.delivery.owed(), Owed::default());
    }

    #[test]
    fn a_half_written_press_is_neither_finished_nor_released_on_the_next_port() {
        let mut outbox = outbox();
        queue_motor_button(&mut outbox, true);
        outbox.batch(|| 0);
        outbox.advance(4);
        queue_motor_button(&mut outbox, false);
        outbox.clear();
        assert_eq!(take_all(&mut outbox), b"");
        assert_eq!(outbox.delivery.owed(), Owed::default());
    }

    #[test]
    fn a_half_written_release_or_greeting_is_sent_whole_on_the_next_port() {
        let mut outbox = pressed();
        queue_motor_button(&mut outbox, false);
        outbox.greet();
        // Into the release, and then into the start frame.
        for written in [4, 24] {
            outbox.batch(|| usize::MAX);
            outbox.advance(written);
            outbox.clear();
        }
        assert_eq!(take_all(&mut outbox), framed(GREETING));
        queue_motor_button(&mut outbox, true);
        queue_motor_button(&mut outbox, false);
        outbox.batch(|| 0);
        outbox.advance(14);
        outbox.clear();
        assert_eq!(take_all(&mut outbox), framed([RELEASE]));
    }

    #[tokio::test(start_paused = true)]
    async fn what_was_written_just_before_the_port_failed_is_sent_again() {
        let both = [framed([RELEASE]), framed(GREETING)].concat();
        for (wait, host_spoke, again) in [
            (IN_FLIGHT / 2, false, both.clone()),
            (IN_FLIGHT / 2, true, framed([RELEASE])),
            (IN_FLIGHT, false, Vec::new()),
        ] {
            let mut outbox = pressed();
            queue_motor_button(&mut outbox, false);
            outbox.greet();
            assert_eq!(take_all(&mut outbox), both);
            tokio::time::advance(wait).await;
            if host_spoke {
                outbox.delivery.host_spoke();
            }
            outbox.delivery.port_lost();
            assert_eq!(take_all(&mut outbox), again, "{wait:?}, {host_spoke}");
        }
    }

    #[test]
    fn what_is_owed_within_a_backlog_is_sent_once_and_stays_owed_until_then() {
        let mut first = pressed();
        queue_motor_button(&mut first, false);
        first.greet();
        let (owed, unsent) = (first.delivery.owed(), first.take_unsent());
        assert_eq!(unsent, [framed([RELEASE]), framed(GREETING)].concat());
        for loses_port in [false, true] {
            let mut next = outbox();
            next.begin_with(unsent.clone(), &owed);
            next.delivery.release_all();
            assert_eq!(next.delivery.owed(), owed);
            if loses_port {
                next.clear();
            }
            assert_eq!(take_all(&mut next), unsent);
            assert_eq!(next.delivery.owed(), Owed::default());
        }
    }
}
