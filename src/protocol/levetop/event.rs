//! Events as bodies.

use super::Status;
use crate::protocol::{Direction, Event, Opcode};

const PRESSED: u8 = 0x31;
const RELEASED: u8 = 0x30;
const ENTER: u8 = 0x0D;

/// The body that tells the host of `event`.
pub fn encode_event(event: &Event) -> Vec<u8> {
    const DONE: u8 = Status::Done as u8;
    match *event {
        Event::Slid { opcode, id, value } => vec![opcode.0, id, value],
        Event::Paged { page } => vec![Opcode::PAGER.0, page, DONE],
        Event::Swiped {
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
        Event::Typed { id, ascii } => vec![Opcode::KEYPAD.0, id, ascii, DONE],
        Event::KeyRefused { id, ascii } => {
            vec![Opcode::KEYPAD.0, id, ascii, Status::Invalid as u8]
        }
        Event::Entered {
            opcode,
            id,
            ref text,
        } => match opcode {
            Opcode::KEYPAD => [&[opcode.0, id, ENTER, DONE], &text[..]].concat(),
            _ => [&[opcode.0, id, DONE], &text[..]].concat(),
        },
        Event::Cancelled { opcode, id } => match opcode {
            Opcode::KEYPAD => vec![Opcode::CLOSE_KEYPAD.0, id, DONE],
            _ => vec![Opcode::CLOSE_KEYBOARD.0, id, DONE],
        },
        Event::Started => vec![Opcode::MACRO.0, 0, DONE],
        Event::Touched {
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
pub fn parse_event(body: &[u8]) -> Option<Event> {
    let (&opcode, rest) = body.split_first()?;
    let opcode = Opcode(opcode);
    match (opcode, rest) {
        (Opcode::MACRO, [0, 0]) => Some(Event::Started),
        (Opcode::BUTTON | Opcode::AREA | Opcode::ICON, &[id, state @ (PRESSED | RELEASED)]) => {
            let pressed = state == PRESSED;
            Some(Event::Touched {
                opcode,
                id,
                pressed,
                always_release: false,
            })
        }
        // Up to 5 the last byte may as well be a status.
        (Opcode::SLIDER | Opcode::RING_SLIDER, &[id, value @ 6..=100]) => {
            Some(Event::Slid { opcode, id, value })
        }
        (Opcode::SWIPE, &[id, direction, status]) => Some(Event::Swiped {
            id,
            direction: *Direction::ALL.get(usize::from(direction))?,
            has_action: status == Status::Done as u8,
        }),
        (Opcode::KEYPAD, &[id, ENTER, 0, ref text @ ..])
        | (Opcode::KEYBOARD, &[id, 0, ref text @ ..])
            if rest.len() > 2 =>
        {
            let text = text.to_vec();
            Some(Event::Entered { opcode, id, text })
        }
        (Opcode::KEYPAD, &[id, ascii, 0]) => Some(Event::Typed { id, ascii }),
        (Opcode::KEYPAD, &[id, ascii, 1]) => Some(Event::KeyRefused { id, ascii }),
        _ => None,
    }
}
