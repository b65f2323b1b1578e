//! What the panel answers.

use super::{Opcode, RecordKey};

/// Why a command was not run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the body ends too soon, after {length} byte(s)")]
    TooShort { length: usize },
    #[error("the body has {surplus} byte(s) too many")]
    TooLong { surplus: usize },
    #[error("{what} is {value:02X}, and the highest is {max:02X}")]
    OutOfRange {
        what: &'static str,
        value: u8,
        max: u8,
    },
    #[error("{0}")]
    Invalid(String),
    #[error("the record takes a value of another form")]
    WrongValue,
    #[error("the project has no {0}")]
    NoRecord(RecordKey),
    #[error("no command has the opcode {0}")]
    UnknownOpcode(Opcode),
    #[error("{0}")]
    Unavailable(&'static str),
    #[error("{0}")]
    OverLimit(String),
    #[error("bad CRC; check the baud rate, the wiring and the host's CRC-16/XMODEM")]
    BadCrc,
    #[error("{0}")]
    Unreadable(String),
    #[error("no project is loaded")]
    NoProject,
}

/// The answer to a command that ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Done,
    /// The command goes on, and an output will bring its result.
    Later,
    Ready(bool),
    Register(u8),
    /// The weekday runs from 1, Monday, to 7.
    Clock {
        time: DateTime,
        weekday: u8,
    },
    Version {
        baud: u32,
        width: u16,
        height: u16,
    },
}

/// A local date and time as the wire carries it; it may be impossible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateTime {
    pub years_since_2000: u8,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}
