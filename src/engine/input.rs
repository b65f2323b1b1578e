//! What can happen to a panel.

use jiff::SignedDuration;
use serde::{Deserialize, Serialize};

use crate::layers::{Ending, Ticket, Touch, TouchSource};
use crate::protocol::Command;

/// One input. Journals store it by the number of its variant, so a new one goes at the end.
#[derive(Serialize, Deserialize)]
pub enum Input<'a> {
    /// A deadline was reached.
    Time,
    Command(#[serde(borrow, with = "as_body")] Command<'a>),
    /// A second `Down` lifts the first finger; the others do nothing without one.
    Touch(TouchSource, Touch),
    /// A physical key goes down or up. It works the button or area of this name, as a finger
    /// would. But it reaches one that another covers, and leaves a touch and other keys alone.
    Hotkey(&'a str, bool),
    /// A clip has ended by itself. Its `on_end` runs after a failure too, so that a bad clip
    /// cannot strand the user on its page. One that was stopped meanwhile is ignored.
    ClipEnded(Ticket, #[serde(skip)] Ending),
    /// The panel's clock is now so far ahead of the system's.
    ClockOffset(#[serde(with = "as_seconds")] SignedDuration),
    /// The key of the control with this name can no longer be read, so its press is called off.
    CancelHotkey(&'a str),
    /// Calls off the touch and every held key, for an owner that is about to stop.
    CancelPresses,
}

/// A command as its body, which keeps its meaning in every release and is checked as it is read.
mod as_body {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::protocol::Command;
    use crate::protocol::levetop::frame::MAX_BODY;
    use crate::protocol::levetop::{encode_command, parse_command};

    pub fn serialize<S: Serializer>(command: &Command<'_>, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_bytes(&encode_command(*command))
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Command<'a>, D::Error> {
        let body = <&[u8]>::deserialize(from)?;
        let command = parse_command(body).ok().filter(|_| body.len() <= MAX_BODY);
        command.ok_or_else(|| Error::custom("no command"))
    }
}

/// A duration as seconds and nanoseconds. jiff's own serde form is text, which is slow to write.
pub mod as_seconds {
    use jiff::SignedDuration;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(time: &SignedDuration, to: S) -> Result<S::Ok, S::Error> {
        (time.as_secs(), time.subsec_nanos()).serialize(to)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<SignedDuration, D::Error> {
        let (seconds, nanos) = <(i64, i32)>::deserialize(from)?;
        Ok(SignedDuration::from_secs(seconds)
            .saturating_add(SignedDuration::from_nanos(nanos.into())))
    }
}
