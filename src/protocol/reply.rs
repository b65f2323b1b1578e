//! What the panel answers.

use super::{DateTime, Opcode, RecordKey};

/// The last byte of an acknowledgement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0x00,
    Invalid = 0x01,
    Unsupported = 0x02,
    OverLimit = 0x03,
    BadCrc = 0x04,
    Unreadable = 0x05,
    NotReady = 0x55,
    Ready = 0x5A,
}

impl Status {
    /// The status that a reply carries.
    pub fn of(reply: &[u8]) -> Option<Self> {
        use Status::*;
        let byte = *reply.last()?;
        [
            Done,
            Invalid,
            Unsupported,
            OverLimit,
            BadCrc,
            Unreadable,
            NotReady,
            Ready,
        ]
        .into_iter()
        .find(|status| *status as u8 == byte)
    }

    pub fn is_success(self) -> bool {
        matches!(self, Self::Done | Self::Ready)
    }

    /// What it means, for people.
    pub fn words(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Invalid => "wrong length, value out of range or no such record",
            Self::Unsupported => "unknown or unavailable command",
            Self::OverLimit => "a limit is exceeded",
            Self::BadCrc => "bad CRC",
            Self::Unreadable => "unreadable file or no project",
            Self::NotReady => "no usable project",
            Self::Ready => "ready",
        }
    }
}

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

impl Refusal {
    pub fn status(&self) -> Status {
        match self {
            Self::TooShort { .. }
            | Self::TooLong { .. }
            | Self::OutOfRange { .. }
            | Self::Invalid(_)
            | Self::NoRecord(_) => Status::Invalid,
            Self::UnknownOpcode(_) | Self::Unavailable(_) => Status::Unsupported,
            Self::OverLimit(_) => Status::OverLimit,
            Self::BadCrc => Status::BadCrc,
            Self::Unreadable(_) | Self::NoProject => Status::Unreadable,
        }
    }

    /// The reply to the command `body` that was refused for this reason.
    pub fn reply(&self, body: &[u8]) -> Vec<u8> {
        match self {
            // The opcode may be damaged too, so it decides nothing.
            Self::BadCrc => vec![byte(body, 0), byte(body, 1), Status::BadCrc as u8],
            _ => acknowledgement(body, self.status()),
        }
    }
}

/// The answer to a command that ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Done,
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

/// The date that the version reply gives for this release: year, month, day.
const RELEASE: (u16, u8, u8) = (2026, 12, 20);

impl Reply {
    /// The body that answers the command `body`.
    pub fn encode(self, body: &[u8]) -> Vec<u8> {
        const DONE: u8 = Status::Done as u8;
        match self {
            Self::Done => acknowledgement(body, Status::Done),
            Self::Ready(true) => acknowledgement(body, Status::Ready),
            Self::Ready(false) => acknowledgement(body, Status::NotReady),
            Self::Register(value) => vec![Opcode::READ_REGISTER.0, value, DONE],
            Self::Clock { time, weekday } => {
                let date = [time.years_since_2000, time.month, time.day];
                let time = [time.hour, time.minute, time.second];
                [
                    &[Opcode::READ_CLOCK.0, 0][..],
                    &date,
                    &time,
                    &[weekday, DONE],
                ]
                .concat()
            }
            Self::Version {
                baud,
                width,
                height,
            } => {
                let (year, month, day) = RELEASE;
                let mut module = [0; 42];
                module[2..5].copy_from_slice(&baud.to_be_bytes()[1..]);
                module[10..12].copy_from_slice(&width.to_be_bytes());
                module[12..14].copy_from_slice(&height.to_be_bytes());
                let year = year.to_be_bytes();
                [
                    &[Opcode::VERSION.0][..],
                    &year,
                    &[month, day, 0xCC],
                    &module,
                    &[DONE],
                ]
                .concat()
            }
        }
    }
}

fn byte(body: &[u8], index: usize) -> u8 {
    body.get(index).copied().unwrap_or(0)
}

/// `op nn status` for the command `body`.
fn acknowledgement(body: &[u8], status: Status) -> Vec<u8> {
    let opcode = Opcode(byte(body, 0));
    let nn = match opcode {
        Opcode::CALIBRATE
        | Opcode::SET_CLOCK
        | Opcode::READ_CLOCK
        | Opcode::HOLD
        | Opcode::STOP_SOUND
        | Opcode::RESET
        | Opcode::PING
        | Opcode::VERSION => 0,
        _ => byte(body, 1),
    };
    vec![opcode.0, nn, status as u8]
}
