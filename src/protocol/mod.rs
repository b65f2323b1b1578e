//! What passes between a host and the panel, as types, and the codecs that put it on a wire.
//! There is no I/O and no clock here.

mod actions;
mod command;
mod encoding;
mod event;
pub mod hex;
mod kind;
pub mod levetop;
mod opcode;
mod reply;

pub use actions::{Actions, MAX_DEPTH, MAX_STEPS};
pub use command::{
    CHANNELS, Command, Direction, ImageMode, MAX_VOLUME, Playback, Power, RegisterCommand, TextBox,
    Value, Window,
};
pub use encoding::WireEncoding;
pub use event::Event;
pub use kind::{Kind, RecordKey, Takes};
pub use opcode::Opcode;
pub use reply::{DateTime, Refusal, Reply};
