//! What the panel says unprompted.

use super::{Direction, Opcode};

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
