//! What the engine asks of the mixer and the video decoder, and what they tell it.

use serde::{Deserialize, Serialize};

use crate::assets::{File, Fit};
use crate::gfx::Size;
use crate::protocol::Playback;

/// Tells one playing of a clip from all others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ticket(pub(super) u64);

/// A sound file to play.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clip {
    pub ticket: Ticket,
    pub file: File,
    pub repeat: bool,
}

/// A change to what plays. A track is always stopped before the next one starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    PlayEffect(Clip),
    StopEffect,
    PlayMusic(Clip),
    PlayVideo {
        feed: Feed,
        file: File,
        repeat: bool,
    },
    ShowCamera {
        feed: Feed,
        mirror: bool,
    },
    HideCamera,
    /// For the track, of either kind.
    Track(Playback),
}

/// How a clip came to its end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    #[default]
    Finished,
    /// By a command, or by another clip that took its place.
    Stopped,
    /// With the cause, for the log.
    Failed(String),
}

/// The frames that an overlay wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Feed {
    pub ticket: Ticket,
    pub size: Size,
    pub fit: Fit,
}
