//! Replies as bodies.

use crate::protocol::{Opcode, Refusal, Reply};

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

    /// The status that stands for `refusal`.
    pub fn of_refusal(refusal: &Refusal) -> Self {
        match refusal {
            Refusal::TooShort { .. }
            | Refusal::TooLong { .. }
            | Refusal::OutOfRange { .. }
            | Refusal::Invalid(_)
            | Refusal::WrongValue
            | Refusal::NoRecord(_) => Self::Invalid,
            Refusal::UnknownOpcode(_) | Refusal::Unavailable(_) => Self::Unsupported,
            Refusal::OverLimit(_) => Self::OverLimit,
            Refusal::BadCrc => Self::BadCrc,
            Refusal::Unreadable(_) | Refusal::NoProject => Self::Unreadable,
        }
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

/// How a command ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The body for whoever sent it, unless that comes later.
    pub reply: Option<Vec<u8>>,
    pub refusal: Option<Refusal>,
}

impl Answer {
    /// The answer to the command `body`.
    pub fn new(body: &[u8], outcome: Result<Reply, Refusal>) -> Self {
        let reply = match &outcome {
            Ok(reply) => encode_reply(*reply, body),
            // The opcode may be damaged too, so it decides nothing.
            Err(Refusal::BadCrc) => Some(vec![byte(body, 0), byte(body, 1), Status::BadCrc as u8]),
            Err(refusal) => Some(acknowledgement(body, Status::of_refusal(refusal))),
        };
        let refusal = outcome.err();
        Self { reply, refusal }
    }
}

/// The body that answers a calibration command, once that has ended.
pub fn calibration_reply(outcome: Result<(), Refusal>) -> Vec<u8> {
    let status = outcome.map_or_else(|why| Status::of_refusal(&why), |()| Status::Done);
    acknowledgement(&[Opcode::CALIBRATE.0], status)
}

/// The date that the version reply gives for this release: year, month, day.
const RELEASE: (u16, u8, u8) = (2026, 12, 20);

fn encode_reply(reply: Reply, body: &[u8]) -> Option<Vec<u8>> {
    const DONE: u8 = Status::Done as u8;
    Some(match reply {
        Reply::Later => return None,
        Reply::Done => acknowledgement(body, Status::Done),
        Reply::Ready(true) => acknowledgement(body, Status::Ready),
        Reply::Ready(false) => acknowledgement(body, Status::NotReady),
        Reply::Register(value) => vec![Opcode::READ_REGISTER.0, value, DONE],
        Reply::Clock { time, weekday } => {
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
        Reply::Version {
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
    })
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
