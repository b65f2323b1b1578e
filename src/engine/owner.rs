//! What passes between the engine and its owner.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::{Calibration, Ending, Lacks, PhotoRequest, Request, TouchSource};
use crate::gfx::Face;
use crate::protocol::{Event, RecordKey, Refusal};

/// What the engine must know about the board.
#[derive(Clone)]
pub struct Settings {
    pub baud: u32,
    /// The faces to try for a character that the built-in one lacks.
    pub fallback_faces: Vec<Face>,
    pub zone: TimeZone,
    /// Whether opcodes 60 to 7F are passed on.
    pub user_commands: bool,
    pub lacks: Lacks,
}

impl Default for Settings {
    /// A board that lacks nothing, with the usual line and no fonts of its own.
    fn default() -> Self {
        Self {
            baud: 115_200,
            fallback_faces: Vec::new(),
            zone: TimeZone::UTC,
            user_commands: false,
            lacks: Lacks::default(),
        }
    }
}

/// What should outlive a power cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Saved {
    /// How far the panel's clock is ahead of the system's.
    pub clock_offset: SignedDuration,
    pub device_calibration: Option<Calibration>,
    pub program_calibration: Option<Calibration>,
}

impl Saved {
    pub(super) fn calibration(&mut self, source: TouchSource) -> &mut Option<Calibration> {
        match source {
            TouchSource::Device => &mut self.device_calibration,
            TouchSource::Program => &mut self.program_calibration,
        }
    }
}

/// Something for the engine's owner to pass on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    Event(Event),
    /// The reply to every 8B that is still unanswered.
    LateReply(Vec<u8>),
    /// The host has set the clock to this time.
    ClockSet(Timestamp),
    /// A body in the range left to user code.
    UserCommand(Vec<u8>),
    /// A slideshow needs its next photo. Serve it, and call [`super::Engine::deliver_photo`].
    WantPhoto(PhotoRequest),
    /// Something should start or stop playing.
    Media(Request),
    /// The sound, music or video of this record no longer plays. It is not for the host.
    ClipEnded {
        key: RecordKey,
        ending: Ending,
    },
    /// A step of a macro, action or animation failed. Nobody is answered, so it can only be logged.
    StepRefused {
        body: Vec<u8>,
        refusal: Refusal,
    },
}

/// How a command ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The body for whoever sent it, unless an [`Output::LateReply`] will bring that.
    pub reply: Option<Vec<u8>>,
    pub refusal: Option<Refusal>,
}

impl Answer {
    pub fn refused(body: &[u8], refusal: Refusal) -> Self {
        Self {
            reply: Some(refusal.reply(body)),
            refusal: Some(refusal),
        }
    }
}
