//! The first byte of a body.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A command code, known or not.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct Opcode(pub u8);

impl Opcode {
    pub const PICTURE: Self = Self(0x80);
    pub const SLIDESHOW: Self = Self(0x81);
    pub const TRANSLUCENT: Self = Self(0x82);
    pub const STOP_SLIDESHOW: Self = Self(0x84);
    pub const ERASE_PICTURE: Self = Self(0x85);
    pub const GIF: Self = Self(0x88);
    pub const STOP_GIF: Self = Self(0x89);
    pub const SECOND_PICTURE: Self = Self(0x8A);
    pub const CALIBRATE: Self = Self(0x8B);
    pub const SET_CLOCK: Self = Self(0x8C);
    pub const READ_CLOCK: Self = Self(0x8D);
    pub const HOLD: Self = Self(0x8E);
    pub const IMAGE: Self = Self(0x8F);
    pub const PLAIN_NUMBER: Self = Self(0x90);
    pub const COLOR_NUMBER: Self = Self(0x91);
    pub const DIGITAL_CLOCK: Self = Self(0x92);
    pub const ANALOG_CLOCK: Self = Self(0x93);
    pub const SLIDER: Self = Self(0x94);
    pub const REMOVE_SLIDER: Self = Self(0x95);
    pub const RING_SLIDER: Self = Self(0x96);
    pub const REMOVE_RING_SLIDER: Self = Self(0x97);
    pub const QR: Self = Self(0x98);
    pub const MACRO: Self = Self(0x9A);
    /// Only ever sent by the panel.
    pub const ICON: Self = Self(0x9B);
    pub const PAGER: Self = Self(0x9C);
    pub const WEEKDAY: Self = Self(0x9D);
    pub const STOP_ALL: Self = Self(0x9E);
    pub const GLYPH_TEXT: Self = Self(0x9F);
    pub const BUTTON: Self = Self(0xA0);
    pub const REMOVE_BUTTON: Self = Self(0xA1);
    pub const AREA: Self = Self(0xA2);
    pub const REMOVE_AREA: Self = Self(0xA3);
    pub const KEYPAD: Self = Self(0xA4);
    pub const CLOSE_KEYPAD: Self = Self(0xA5);
    pub const KEYBOARD: Self = Self(0xA6);
    pub const CLOSE_KEYBOARD: Self = Self(0xA7);
    pub const CAMERA: Self = Self(0xAE);
    pub const HIDE_CAMERA: Self = Self(0xAF);
    pub const BAR: Self = Self(0xB0);
    pub const NEEDLE: Self = Self(0xB1);
    pub const SAMPLES: Self = Self(0xB2);
    pub const CURVE: Self = Self(0xB3);
    pub const GALLERY: Self = Self(0xB4);
    pub const SOUND: Self = Self(0xB8);
    pub const STOP_SOUND: Self = Self(0xB9);
    pub const BRIGHTNESS: Self = Self(0xBA);
    pub const POWER: Self = Self(0xBC);
    pub const RESET: Self = Self(0xBD);
    pub const PING: Self = Self(0xBE);
    pub const VERSION: Self = Self(0xBF);
    pub const TEXT: Self = Self(0xC0);
    pub const SWIPE: Self = Self(0xC9);
    pub const REGISTER_MACRO: Self = Self(0xCA);
    pub const SELECT_REGISTER: Self = Self(0xCB);
    pub const WRITE_REGISTER: Self = Self(0xCC);
    pub const READ_REGISTER: Self = Self(0xCD);
    pub const INCREMENT: Self = Self(0xCE);
    pub const DECREMENT: Self = Self(0xCF);
    pub const SLIDE_IN: Self = Self(0xD8);
    pub const SCROLL: Self = Self(0xD9);
    pub const STOP_SCROLL: Self = Self(0xDB);
    pub const RING: Self = Self(0xDC);
    pub const POINT: Self = Self(0xDF);
    pub const LINE: Self = Self(0xE0);
    // Each of these is the outline. The filled shape follows it, then the framed one if any.
    pub const CIRCLE: Self = Self(0xE1);
    pub const ELLIPSE: Self = Self(0xE4);
    pub const RECTANGLE: Self = Self(0xE7);
    pub const ROUNDED_RECTANGLE: Self = Self(0xEA);
    pub const TRIANGLE: Self = Self(0xED);
    pub const QUADRILATERAL: Self = Self(0xF0);
    pub const PENTAGON: Self = Self(0xF2);
    /// The only shape that can be a page.
    pub const FILLED_RECTANGLE: Self = Self(0xE8);
    pub const CYLINDER: Self = Self(0xF4);
    pub const BOX: Self = Self(0xF5);
    pub const TABLE: Self = Self(0xF6);
    pub const VOLUME: Self = Self(0xF7);
    pub const PLAYBACK: Self = Self(0xF8);
    pub const MUSIC: Self = Self(0xF9);
    pub const VIDEO_WINDOW: Self = Self(0xFA);
    pub const VIDEO: Self = Self(0xFB);
    pub const TEXT_BOX: Self = Self(0xFD);

    /// The opcodes that draw a `text` record.
    pub const TEXTS: [Self; 9] = [
        Self::TEXT,
        Self(0xC1),
        Self(0xC2),
        Self(0xC3),
        Self(0xD0),
        Self(0xD1),
        Self(0xD2),
        Self(0xD3),
        Self(0xFC),
    ];

    /// The opcodes that draw a `glyph_text` record.
    pub const GLYPH_TEXTS: [Self; 3] = [Self::PLAIN_NUMBER, Self::COLOR_NUMBER, Self::GLYPH_TEXT];

    pub fn is_text(self) -> bool {
        Self::TEXTS.contains(&self)
    }

    pub fn is_glyph_text(self) -> bool {
        Self::GLYPH_TEXTS.contains(&self)
    }

    /// Whether it draws text, with a font or with a project's own glyphs.
    pub(crate) fn is_any_text(self) -> bool {
        self.is_text() || self.is_glyph_text()
    }

    /// Whether it draws a fixed shape, from the line to the table.
    pub fn is_shape(self) -> bool {
        (Self::LINE..=Self::TABLE).contains(&self)
    }

    /// Whether it lies in the range that the chips leave to user code.
    pub fn is_user(self) -> bool {
        (0x60..=0x7F).contains(&self.0)
    }

    /// What the command is called, for people.
    pub fn name(self) -> &'static str {
        match self {
            Self::PICTURE | Self::SECOND_PICTURE => "picture",
            Self::SLIDESHOW => "slideshow",
            Self::TRANSLUCENT => "translucent picture",
            Self::STOP_SLIDESHOW => "stop slideshow",
            Self::ERASE_PICTURE => "erase picture",
            Self::GIF => "GIF",
            Self::STOP_GIF => "stop GIF",
            Self::CALIBRATE => "calibrate",
            Self::SET_CLOCK => "set clock",
            Self::READ_CLOCK => "read clock",
            Self::HOLD => "hold",
            Self::IMAGE => "image",
            Self::DIGITAL_CLOCK => "digital clock",
            Self::ANALOG_CLOCK => "analogue clock",
            Self::SLIDER => "slider",
            Self::REMOVE_SLIDER => "remove slider",
            Self::RING_SLIDER => "ring slider",
            Self::REMOVE_RING_SLIDER => "remove ring slider",
            Self::QR => "QR code",
            Self::MACRO => "macro",
            Self::ICON => "icon",
            Self::PAGER => "pager",
            Self::WEEKDAY => "weekday",
            Self::STOP_ALL => "stop all",
            Self::BUTTON => "button",
            Self::REMOVE_BUTTON => "remove button",
            Self::AREA => "area",
            Self::REMOVE_AREA => "remove area",
            Self::KEYPAD => "keypad",
            Self::CLOSE_KEYPAD => "close keypad",
            Self::KEYBOARD => "keyboard",
            Self::CLOSE_KEYBOARD => "close keyboard",
            Self::CAMERA => "camera",
            Self::HIDE_CAMERA => "hide camera",
            Self::BAR => "bar",
            Self::NEEDLE => "needle",
            Self::SAMPLES => "curve samples",
            Self::CURVE => "curve",
            Self::GALLERY => "gallery",
            Self::SOUND => "sound",
            Self::STOP_SOUND => "stop sound",
            Self::BRIGHTNESS => "brightness",
            Self::POWER => "screen power",
            Self::RESET => "reset",
            Self::PING => "link check",
            Self::VERSION => "version",
            Self::SWIPE => "swipe",
            Self::REGISTER_MACRO => "macro from register",
            Self::SELECT_REGISTER => "select register",
            Self::WRITE_REGISTER => "write register",
            Self::READ_REGISTER => "read register",
            Self::INCREMENT => "increment register",
            Self::DECREMENT => "decrement register",
            Self::SLIDE_IN => "slide-in",
            Self::SCROLL => "scroll",
            Self::STOP_SCROLL => "stop scroll",
            Self::RING => "ring",
            Self::POINT => "point",
            Self::LINE => "line",
            Self::CYLINDER => "cylinder",
            Self::BOX => "box",
            Self::TABLE => "table",
            Self::VOLUME => "volume",
            Self::PLAYBACK => "playback",
            Self::MUSIC => "music",
            Self::VIDEO | Self::VIDEO_WINDOW => "video",
            Self::TEXT_BOX => "text box",
            _ if self.is_text() => "text",
            _ if self.is_glyph_text() => "glyph text",
            _ if (Self::CIRCLE..Self::ELLIPSE).contains(&self) => "circle",
            _ if (Self::ELLIPSE..Self::RECTANGLE).contains(&self) => "ellipse",
            _ if (Self::RECTANGLE..Self::TRIANGLE).contains(&self) => "rectangle",
            _ if self.is_shape() => "polygon",
            _ if self.is_user() => "user command",
            _ => "unknown command",
        }
    }
}

impl fmt::Display for Opcode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X}", self.0)
    }
}

/// Names a record of the project: each opcode numbers its own.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct RecordKey {
    /// The opcode that shows the record.
    pub opcode: Opcode,
    /// Above 255 only for an image.
    pub id: u16,
}

impl RecordKey {
    pub fn new(opcode: Opcode, id: impl Into<u16>) -> Self {
        Self {
            opcode,
            id: id.into(),
        }
    }

    /// What such a record is called, for people.
    pub fn kind(self) -> &'static str {
        match self.opcode {
            Opcode::TEXT_BOX => "font",
            other => other.name(),
        }
    }
}

impl fmt::Display for RecordKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} (opcode {})", self.kind(), self.id, self.opcode)
    }
}
