//! What the panel says unprompted.

use super::{Direction, Opcode, Status};

const PRESSED: u8 = 0x31;
const RELEASED: u8 = 0x30;
const ENTER: u8 = 0x0D;

/// A message that answers no command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A cold start has finished.
    Started,
    /// A button, area or icon was pressed or released.
    Touched {
        opcode: Opcode,
        id: u8,
        pressed: bool,
        /// The control sends its release however the press ends. This is not on the wire.
        always_release: bool,
    },
    /// A slider or ring slider stands at a value from 0 to 100.
    Slid { opcode: Opcode, id: u8, value: u8 },
    /// The pager has come to rest on another page.
    Paged { page: u8 },
    Swiped {
        id: u8,
        direction: Direction,
        has_action: bool,
    },
    /// A key of the keypad.
    Typed { id: u8, ascii: u8 },
    /// A key of the keypad that the entry has no room for, or Enter with no text.
    KeyRefused { id: u8, ascii: u8 },
    /// Enter on the keypad or keyboard, with the entry as it goes on the wire.
    Entered {
        opcode: Opcode,
        id: u8,
        text: Vec<u8>,
    },
    /// The user closed the keypad or keyboard. It reads as the reply to A5 or A7.
    Cancelled { opcode: Opcode, id: u8 },
}

impl Event {
    pub fn encode(&self) -> Vec<u8> {
        const DONE: u8 = Status::Done as u8;
        match *self {
            Self::Slid { opcode, id, value } => vec![opcode.0, id, value],
            Self::Paged { page } => vec![Opcode::PAGER.0, page, DONE],
            Self::Swiped {
                id,
                direction,
                has_action,
            } => {
                let status = if has_action {
                    Status::Done
                } else {
                    Status::Unsupported
                };
                vec![Opcode::SWIPE.0, id, direction as u8, status as u8]
            }
            Self::Typed { id, ascii } => vec![Opcode::KEYPAD.0, id, ascii, DONE],
            Self::KeyRefused { id, ascii } => {
                vec![Opcode::KEYPAD.0, id, ascii, Status::Invalid as u8]
            }
            Self::Entered {
                opcode,
                id,
                ref text,
            } => match opcode {
                Opcode::KEYPAD => [&[opcode.0, id, ENTER, DONE], &text[..]].concat(),
                _ => [&[opcode.0, id, DONE], &text[..]].concat(),
            },
            Self::Cancelled { opcode, id } => match opcode {
                Opcode::KEYPAD => vec![Opcode::CLOSE_KEYPAD.0, id, DONE],
                _ => vec![Opcode::CLOSE_KEYBOARD.0, id, DONE],
            },
            Self::Started => vec![Opcode::MACRO.0, 0, DONE],
            Self::Touched {
                opcode,
                id,
                pressed,
                ..
            } => {
                vec![opcode.0, id, if pressed { PRESSED } else { RELEASED }]
            }
        }
    }

    /// The event that a body from the panel is. One that reads as a reply too gives `None`,
    /// except for the start.
    pub fn parse(body: &[u8]) -> Option<Self> {
        let (&opcode, rest) = body.split_first()?;
        let opcode = Opcode(opcode);
        match (opcode, rest) {
            (Opcode::MACRO, [0, 0]) => Some(Self::Started),
            (Opcode::BUTTON | Opcode::AREA | Opcode::ICON, &[id, state @ (PRESSED | RELEASED)]) => {
                let pressed = state == PRESSED;
                Some(Self::Touched {
                    opcode,
                    id,
                    pressed,
                    always_release: false,
                })
            }
            // Up to 5 the last byte may as well be a status.
            (Opcode::SLIDER | Opcode::RING_SLIDER, &[id, value @ 6..=100]) => {
                Some(Self::Slid { opcode, id, value })
            }
            (Opcode::SWIPE, &[id, direction, status]) => Some(Self::Swiped {
                id,
                direction: *Direction::ALL.get(usize::from(direction))?,
                has_action: status == Status::Done as u8,
            }),
            (Opcode::KEYPAD, &[id, ENTER, 0, ref text @ ..])
            | (Opcode::KEYBOARD, &[id, 0, ref text @ ..])
                if rest.len() > 2 =>
            {
                let text = text.to_vec();
                Some(Self::Entered { opcode, id, text })
            }
            (Opcode::KEYPAD, &[id, ascii, 0]) => Some(Self::Typed { id, ascii }),
            (Opcode::KEYPAD, &[id, ascii, 1]) => Some(Self::KeyRefused { id, ascii }),
            _ => None,
        }
    }
}
