//! What the link needs to know of a wire protocol.

use std::time::Duration;

use super::config::SerialConfig;
use super::delivery::{Control, Role};
use crate::control::Counters;

/// What happened on the link. A [`Codec`] finds the first two kinds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkEvent {
    /// The body of a valid frame. It is never empty.
    Frame(Vec<u8>),
    /// The start of the body of a frame with a wrong CRC, which the protocol answers.
    Damaged(Vec<u8>),
    /// The link's description has changed.
    StateChanged,
}

/// A protocol's framing. A value of it is a receiver, which finds frames in a stream of bytes.
pub trait Codec: Default {
    /// What the panel says without being asked.
    type Event;

    /// Appends the frame that carries `body` to `out`.
    fn encode(body: &[u8], out: &mut Vec<u8>);
    /// An event's body, and whether the host must get it even if the line is down now.
    fn encode_event(event: &Self::Event) -> (Vec<u8>, Role);
    /// The body that tells of a control's release.
    fn release(control: Control) -> Vec<u8>;
    /// The whole frames that tell of a cold start.
    fn greeting(config: &SerialConfig) -> Vec<u8>;

    /// Takes the next bytes from the line.
    fn push(&mut self, bytes: &[u8]);
    /// Takes the oldest frame that was found.
    fn pop(&mut self) -> Option<LinkEvent>;
    /// Whether [`Codec::pop`] has a frame to give.
    fn has_frames(&self) -> bool;
    /// Drops the waiting frames that `keep` refuses. It gets each body, or `None` if damaged.
    fn retain(&mut self, keep: impl FnMut(Option<&[u8]>) -> bool);
    /// After how much silence to call [`Codec::idle`], if silence would mean anything now.
    fn idle_time(&self) -> Option<Duration>;
    /// Notes that the line has been silent.
    fn idle(&mut self);
    /// Discards an unfinished frame, since the port is gone.
    fn hang_up(&mut self);
    /// Bytes that give another receiver this one's waiting frames and its unfinished one.
    fn into_unread(self) -> Vec<u8>;
    /// The totals of what was received.
    fn counters(&self) -> Counters;
}
