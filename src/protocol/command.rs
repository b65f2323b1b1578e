//! What a host can ask for, as types.

use serde::{Deserialize, Serialize};

use super::{DateTime, Opcode, RecordKey, Refusal};
use crate::gfx::{Align, Size};

/// The loudest volume.
pub const MAX_VOLUME: u8 = 0x30;

/// The number of curve channels.
pub const CHANNELS: usize = 4;

/// A well-formed command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    /// Draws, starts or plays a record.
    Show(RecordKey, Value<'a>),
    /// Takes a record off the screen.
    Remove(RecordKey),
    /// Stops all that this opcode has shown, and leaves its pixels.
    StopAll(Opcode),
    /// Holds or releases the display, as the project's `hold` says.
    Hold(bool),
    Samples {
        channel: u8,
        /// Each with its high byte first.
        samples: &'a [[u8; 2]],
    },
    Calibrate,
    /// Runs the macro with this id.
    Macro(u8),
    Register(RegisterCommand),
    /// Runs the macro whose id is in this register.
    RegisterMacro(u8),
    SetClock(DateTime),
    ReadClock,
    Brightness(u8),
    Power(Power),
    StopSound,
    Playback(Playback),
    Volume(u8),
    Reset,
    Ping,
    Version,
    /// A whole body in the range left to user code.
    User(&'a [u8]),
}

impl Command<'_> {
    /// The record that the project must have for this command to run.
    pub fn record(&self) -> Option<RecordKey> {
        match *self {
            // Font 0 is the built-in face unless the project has its own.
            Self::Show(RecordKey { id: 0, .. }, Value::TextBox(_)) => None,
            Self::Show(key, _) | Self::Remove(key) => Some(key),
            Self::Macro(id) => Some(RecordKey::new(Opcode::MACRO, id)),
            _ => None,
        }
    }

    /// Whether it stops all of its kind, where the project lacks its record.
    pub fn may_stop_all(&self) -> bool {
        matches!(self, Self::Show(RecordKey { opcode, id: 0x80.. }, _)
            if opcode.kind().is_some_and(|kind| kind.row().high_ids_stop_all))
    }
}

/// What a record is shown with. Its kind decides the form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    None,
    /// In the project's encoding.
    Text(&'a [u8]),
    Data(&'a [u8]),
    Number(u16),
    /// In degrees.
    Arc {
        start: u16,
        sweep: u16,
    },
    Place((u16, u16)),
    Image((u16, u16), ImageMode),
    TextBox(TextBox<'a>),
    /// Whether a sound repeats.
    Repeat(bool),
    Window(Window),
}

impl<'a> Value<'a> {
    pub fn number(self) -> Result<u16, Refusal> {
        match self {
            Self::Number(number) => Ok(number),
            _ => Err(Refusal::WrongValue),
        }
    }

    /// The bytes of any text or data in it.
    pub fn bytes(self) -> Result<&'a [u8], Refusal> {
        match self {
            Self::Text(bytes) | Self::Data(bytes) => Ok(bytes),
            Self::TextBox(text_box) => Ok(text_box.text),
            _ => Err(Refusal::WrongValue),
        }
    }
}

/// How an image's transparency is treated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageMode {
    Opaque,
    /// As `Alpha`, but a picture with no transparency has its black left out.
    Keyed,
    Alpha,
}

/// Text with its own box and style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextBox<'a> {
    pub top_left: (u16, u16),
    /// Inclusive, and never before `top_left`.
    pub bottom_right: (u16, u16),
    pub color: [u8; 3],
    /// `None` where the box is transparent.
    pub background: Option<[u8; 3]>,
    pub size: u8,
    pub align: Align,
    pub valign: Align,
    pub text: &'a [u8],
}

/// A direction on the screen, with its number on the wire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    Up = 0,
    Down = 1,
    Left = 2,
    #[default]
    Right = 3,
}

impl Direction {
    /// In the order of their numbers.
    pub const ALL: [Self; 4] = [Self::Up, Self::Down, Self::Left, Self::Right];

    pub fn name(self) -> &'static str {
        ["up", "down", "left", "right"][self as usize]
    }

    /// How long something of this `size` is in this direction.
    pub fn length_of(self, size: Size) -> i32 {
        match self {
            Self::Left | Self::Right => size.width,
            Self::Up | Self::Down => size.height,
        }
    }
}

/// A command that only reads or writes the byte registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegisterCommand {
    Select(u8),
    Write(u8),
    Read,
    Increment(u8),
    Decrement(u8),
}

/// Whether the backlight and touch work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Power {
    Off,
    #[default]
    On,
    OffUntilTouched,
}

/// Where and how a video plays, in place of what its record says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub x: u16,
    pub y: u16,
    pub width: u16,
    pub height: u16,
    pub repeat: bool,
}

/// Control of the music or video that is playing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Playback {
    Stop,
    Pause,
    Resume,
}
