//! The serial protocol: bytes to types and back. No I/O and no clock.

mod command;
mod event;
pub mod frame;
pub mod hex;
mod opcode;
mod parse;
mod reply;

pub use command::{
    Align, Command, DateTime, Direction, ImageMode, Playback, Power, RegisterCommand, TextBox,
    Window,
};
pub use event::Event;
pub use opcode::{Opcode, RecordKey};
pub use parse::{CHANNELS, MAX_VOLUME};
pub use reply::{Refusal, Reply, Status};
