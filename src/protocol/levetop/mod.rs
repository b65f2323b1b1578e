//! The codec of Levetop's chips: commands, replies and events as bodies, and bodies in frames.

mod encode;
mod event;
pub mod frame;
mod parse;
mod reply;

pub use encode::encode_command;
pub use event::{encode_event, parse_event};
pub use parse::parse_command;
pub use reply::{Answer, Status, calibration_reply};
