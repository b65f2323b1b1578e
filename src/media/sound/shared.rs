//! What passes between the main loop and the mixer's thread.

use std::os::fd::OwnedFd;
use std::sync::Mutex;

use super::stream::Stream;
use crate::engine::{Clip, Ending, Ticket};

/// What the mixer reports.
#[derive(Debug, PartialEq, Eq)]
pub enum SoundEvent {
    /// The last of a clip has been heard.
    Ended(Ticket, Ending),
    /// [`Mixer::describe`] has changed.
    StateChanged,
}

pub enum Command {
    File(Clip),
    Pipe(OwnedFd, Stream),
    Stop,
}

/// What the thread should do. Only the latest counts, so a burst of commands queues nothing.
#[derive(Default)]
pub struct Requests {
    pub track: Option<Command>,
    pub effect: Option<Command>,
    pub is_paused: bool,
    pub volume: u8,
    pub is_stopping: bool,
}

pub struct Shared {
    pub requests: Mutex<Requests>,
    /// An eventfd that counts changes to `requests`, so that the thread can wait for the card too.
    pub changed: OwnedFd,
    /// Why the output or the amplifier does not work.
    pub fault: Mutex<Option<String>>,
}
