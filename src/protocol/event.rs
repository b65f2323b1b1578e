//! What the panel says unprompted.

use super::{Opcode, Status};

const PRESSED: u8 = 0x31;
const RELEASED: u8 = 0x30;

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
    },
}

impl Event {
    pub fn encode(&self) -> Vec<u8> {
        const DONE: u8 = Status::Done as u8;
        match *self {
            Self::Started => vec![Opcode::MACRO.0, 0, DONE],
            Self::Touched {
                opcode,
                id,
                pressed,
            } => {
                vec![opcode.0, id, if pressed { PRESSED } else { RELEASED }]
            }
        }
    }

    /// The event that a body from the panel is, unless it can only be a reply.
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
                })
            }
            _ => None,
        }
    }
}
