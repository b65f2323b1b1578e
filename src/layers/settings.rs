//! What the board and the project have settled before any layer runs.

use jiff::SignedDuration;
use jiff::tz::TimeZone;

use super::Calibration;
use crate::gfx::{Color, Face, Size};
use crate::protocol::WireEncoding;

/// What the engine must know about the board.
#[derive(Clone)]
pub struct Settings {
    pub baud: u32,
    /// The faces to try for a character that the built-in one lacks.
    pub fallback_faces: Vec<Face>,
    pub zone: TimeZone,
    /// Whether opcodes 60 to 7F are passed on.
    pub user_commands: bool,
    pub missing_media: MissingMedia,
}

impl Default for Settings {
    /// A board that lacks nothing, with the usual line and no fonts of its own.
    fn default() -> Self {
        Self {
            baud: 115_200,
            fallback_faces: Vec::new(),
            zone: TimeZone::UTC,
            user_commands: false,
            missing_media: MissingMedia::default(),
        }
    }
}

/// Why the board cannot play each kind of media, if it cannot.
#[derive(Clone, Copy, Debug, Default)]
pub struct MissingMedia {
    pub sound: Option<&'static str>,
    /// The camera too.
    pub video: Option<&'static str>,
}

/// What should outlive a power cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Saved {
    /// How far the panel's clock is ahead of the system's.
    pub clock_offset: SignedDuration,
    pub device_calibration: Option<Calibration>,
    pub program_calibration: Option<Calibration>,
}

/// The `[screen]` table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Screen {
    pub size: Size,
    pub background: Color,
    pub encoding: WireEncoding,
    pub hold: HoldMode,
}

/// What the hold command (opcode 8E) does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HoldMode {
    #[default]
    Off,
    /// 01 freezes the display, and 00 shows what was drawn since.
    Freeze,
    /// 00 freezes it and starts drawing afresh from the backdrop, and 01 shows the result.
    Buffer,
}
