//! The first byte of a body.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A command code, known or not.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct Opcode(pub u8);

/// The opcodes that show a record are in the table of kinds instead.
impl Opcode {
    pub const STOP_SLIDESHOW: Self = Self(0x84);
    pub const ERASE_PICTURE: Self = Self(0x85);
    pub const STOP_GIF: Self = Self(0x89);
    pub const SECOND_PICTURE: Self = Self(0x8A);
    pub const CALIBRATE: Self = Self(0x8B);
    pub const SET_CLOCK: Self = Self(0x8C);
    pub const READ_CLOCK: Self = Self(0x8D);
    pub const HOLD: Self = Self(0x8E);
    pub const COLOR_NUMBER: Self = Self(0x91);
    pub const REMOVE_SLIDER: Self = Self(0x95);
    pub const REMOVE_RING_SLIDER: Self = Self(0x97);
    pub const STOP_ALL: Self = Self(0x9E);
    pub const GLYPH_TEXT: Self = Self(0x9F);
    pub const REMOVE_BUTTON: Self = Self(0xA1);
    pub const REMOVE_AREA: Self = Self(0xA3);
    pub const CLOSE_KEYPAD: Self = Self(0xA5);
    pub const CLOSE_KEYBOARD: Self = Self(0xA7);
    pub const HIDE_CAMERA: Self = Self(0xAF);
    pub const SAMPLES: Self = Self(0xB2);
    pub const STOP_SOUND: Self = Self(0xB9);
    pub const BRIGHTNESS: Self = Self(0xBA);
    pub const POWER: Self = Self(0xBC);
    pub const RESET: Self = Self(0xBD);
    pub const PING: Self = Self(0xBE);
    pub const VERSION: Self = Self(0xBF);
    pub const REGISTER_MACRO: Self = Self(0xCA);
    pub const SELECT_REGISTER: Self = Self(0xCB);
    pub const WRITE_REGISTER: Self = Self(0xCC);
    pub const READ_REGISTER: Self = Self(0xCD);
    pub const INCREMENT: Self = Self(0xCE);
    pub const DECREMENT: Self = Self(0xCF);
    pub const STOP_SCROLL: Self = Self(0xDB);
    pub const ROUNDED_RECTANGLE: Self = Self(0xEA);
    pub const QUADRILATERAL: Self = Self(0xF0);
    pub const PENTAGON: Self = Self(0xF2);
    pub const VOLUME: Self = Self(0xF7);
    pub const PLAYBACK: Self = Self(0xF8);
    pub const VIDEO_WINDOW: Self = Self(0xFA);
    /// A pager's icon. Only the panel sends it.
    pub const ICON: Self = Self(0x9B);
    /// The only shape that can be a page.
    pub const FILLED_RECTANGLE: Self = Self(0xE8);

    /// Whether it lies in the range that the chips leave to user code.
    pub fn is_user(self) -> bool {
        (0x60..=0x7F).contains(&self.0)
    }
}

impl fmt::Display for Opcode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X}", self.0)
    }
}
