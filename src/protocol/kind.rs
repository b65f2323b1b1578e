//! The table of the kinds of record.
//!
//! A row is all that the codec, actions, the monitor and the simulator know of a kind.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Opcode;

/// Makes [`Kind`], a constant for each kind's first opcode, and `ROWS`.
macro_rules! kinds {
    ($($kind:ident($name:ident = $first:literal $(| $more:literal)*) => $row:expr,)*) => {
        /// A kind of record. Each has its own table in `panel.toml`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($kind,)* }

        impl Kind {
            pub const ALL: &[Self] = &[$(Self::$kind,)*];
        }

        #[allow(dead_code, reason = "most code asks for the kind instead")]
        impl Opcode { $(pub const $name: Self = Self($first);)* }

        const ROWS: &[Row] = &[$(Row { opcodes: &[Opcode($first) $(, Opcode($more))*], ..$row },)*];
    };
}

// Tables are read in this order, which numbers a project's pictures and actions. Saved screens
// hold those numbers, so add a new row at the end.
kinds! {
    Picture(PICTURE = 0x80 | 0x8A) =>
        table("picture").removed_by(Opcode::ERASE_PICTURE, "erase picture").may_stay_above(),
    Translucent(TRANSLUCENT = 0x82) => table("translucent").called("translucent picture"),
    Image(IMAGE = 0x8F) => table("image").takes(Takes::Image),
    Text(TEXT = 0xC0 | 0xC1 | 0xC2 | 0xC3 | 0xD0 | 0xD1 | 0xD2 | 0xD3 | 0xFC) =>
        table("text").takes(Takes::Text).may_stay_above(),
    Font(TEXT_BOX = 0xFD) => table("font").called("text box").takes(Takes::TextBox),
    Bar(BAR = 0xB0) => table("bar").takes(Takes::Number).may_stay_above(),
    Point(POINT = 0xDF) => table("point").takes(Takes::Place),
    Line(LINE = 0xE0) => table("line"),
    // The opcodes of a closed shape are its outline, the filled shape, and the framed one if any.
    Circle(CIRCLE = 0xE1 | 0xE2 | 0xE3) => table("circle"),
    Ellipse(ELLIPSE = 0xE4 | 0xE5 | 0xE6) => table("ellipse"),
    Rectangle(RECTANGLE = 0xE7 | 0xE8 | 0xE9 | 0xEA | 0xEB | 0xEC) => table("rectangle"),
    Polygon(TRIANGLE = 0xED | 0xEE | 0xEF | 0xF0 | 0xF1 | 0xF2 | 0xF3) => table("polygon"),
    Cylinder(CYLINDER = 0xF4) => table("cylinder"),
    Box(BOX = 0xF5) => table("box"),
    Table(TABLE = 0xF6) => table("table"),
    Button(BUTTON = 0xA0) =>
        table("button").removed_by(Opcode::REMOVE_BUTTON, "remove button").may_stay_above(),
    Area(AREA = 0xA2) => table("area").removed_by(Opcode::REMOVE_AREA, "remove area"),
    SlideIn(SLIDE_IN = 0xD8) => table("slide_in").called("slide-in").high_ids_stop_all(),
    Scroll(SCROLL = 0xD9) =>
        table("scroll").removed_by(Opcode::STOP_SCROLL, "stop scroll").high_ids_stop_all(),
    Gif(GIF = 0x88) =>
        table("gif").called("GIF").removed_by(Opcode::STOP_GIF, "stop GIF").high_ids_stop_all(),
    Slideshow(SLIDESHOW = 0x81) =>
        table("slideshow").removed_by(Opcode::STOP_SLIDESHOW, "stop slideshow").high_ids_stop_all(),
    GlyphText(PLAIN_NUMBER = 0x90 | 0x91 | 0x9F) =>
        table("glyph_text").called("glyph text").takes(Takes::Text).may_stay_above(),
    Qr(QR = 0x98) => table("qr").called("QR code").takes(Takes::Data).may_stay_above(),
    Needle(NEEDLE = 0xB1) => table("needle").takes(Takes::Number).may_stay_above(),
    Ring(RING = 0xDC) => table("ring").takes(Takes::Arc),
    Curve(CURVE = 0xB3) => table("curve"),
    Slider(SLIDER = 0x94) => table("slider").removed_by(Opcode::REMOVE_SLIDER, "remove slider"),
    RingSlider(RING_SLIDER = 0x96) => table("ring_slider").called("ring slider")
        .removed_by(Opcode::REMOVE_RING_SLIDER, "remove ring slider"),
    Pager(PAGER = 0x9C) => table("pager"),
    Gallery(GALLERY = 0xB4) => table("gallery"),
    Swipe(SWIPE = 0xC9) => table("swipe"),
    Keypad(KEYPAD = 0xA4) => table("keypad").removed_by(Opcode::CLOSE_KEYPAD, "close keypad"),
    Keyboard(KEYBOARD = 0xA6) =>
        table("keyboard").removed_by(Opcode::CLOSE_KEYBOARD, "close keyboard"),
    DigitalClock(DIGITAL_CLOCK = 0x92) => table("digital_clock").called("digital clock"),
    AnalogClock(ANALOG_CLOCK = 0x93) => table("analog_clock").called("analogue clock"),
    Weekday(WEEKDAY = 0x9D) => table("weekday"),
    Sound(SOUND = 0xB8) => table("sound").takes(Takes::Repeat).makes_sound(),
    Music(MUSIC = 0xF9) => table("music").takes(Takes::Repeat).makes_sound(),
    Video(VIDEO = 0xFB) => table("video").makes_sound(),
    Camera(CAMERA = 0xAE) => table("camera").removed_by(Opcode::HIDE_CAMERA, "hide camera"),
    Macro(MACRO = 0x9A) => table("macro"),
}

/// The form of the [`Value`](super::Value) that a kind is shown with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Text,
    Data,
    Number,
    Arc,
    Place,
    Image,
    TextBox,
    Repeat,
}

/// What is known of a kind.
pub struct Row {
    /// Those that show it. Each numbers its own records, and the first is the usual one.
    pub opcodes: &'static [Opcode],
    /// Its name in `panel.toml`.
    pub table: &'static str,
    /// What the command that shows it is called, for people.
    label: &'static str,
    pub takes: Takes,
    /// The opcode that takes it off the screen, and what that command is called.
    remover: Option<(Opcode, &'static str)>,
    /// Whether an `above` list may name it.
    pub may_stay_above: bool,
    /// Whether an id from 0x80 on stops all of the kind, where the project has no such record.
    pub high_ids_stop_all: bool,
    pub makes_sound: bool,
}

const fn table(table: &'static str) -> Row {
    Row {
        opcodes: &[],
        table,
        label: table,
        takes: Takes::Nothing,
        remover: None,
        may_stay_above: false,
        high_ids_stop_all: false,
        makes_sound: false,
    }
}

impl Row {
    const fn called(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    const fn takes(self, takes: Takes) -> Self {
        Self { takes, ..self }
    }

    const fn removed_by(mut self, opcode: Opcode, label: &'static str) -> Self {
        self.remover = Some((opcode, label));
        self
    }

    const fn may_stay_above(mut self) -> Self {
        self.may_stay_above = true;
        self
    }

    const fn high_ids_stop_all(mut self) -> Self {
        self.high_ids_stop_all = true;
        self
    }

    const fn makes_sound(mut self) -> Self {
        self.makes_sound = true;
        self
    }
}

/// The kind that each opcode shows.
const KIND_OF: [Option<Kind>; 256] = {
    let (mut kinds, mut row) = ([None; 256], 0);
    while row < ROWS.len() {
        let mut opcodes = ROWS[row].opcodes;
        while let [opcode, rest @ ..] = opcodes {
            let earlier = kinds[opcode.0 as usize].replace(Kind::ALL[row]);
            assert!(earlier.is_none(), "two kinds have the same opcode");
            opcodes = rest;
        }
        row += 1;
    }
    kinds
};

impl Kind {
    pub const fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    /// The usual opcode.
    pub const fn opcode(self) -> Opcode {
        self.row().opcodes[0]
    }

    /// The kind whose records `opcode` takes off the screen, and what that command is called.
    pub fn removed_by(opcode: Opcode) -> Option<(Self, &'static str)> {
        Self::ALL.iter().find_map(|kind| {
            let (remover, label) = kind.row().remover?;
            (remover == opcode).then_some((*kind, label))
        })
    }
}

impl Opcode {
    /// The kind of record that it shows.
    pub fn kind(self) -> Option<Kind> {
        KIND_OF[usize::from(self.0)]
    }

    /// What the record that it shows is shown with.
    pub fn takes(self) -> Option<Takes> {
        self.kind().map(|kind| kind.row().takes)
    }

    /// The opcode that takes off the screen what this one shows.
    pub fn remover(self) -> Option<Self> {
        let kind = self.kind().filter(|kind| kind.opcode() == self)?;
        kind.row().remover.map(|(opcode, _)| opcode)
    }

    /// What the command is called, for people.
    pub fn name(self) -> &'static str {
        let shown = self.kind().map(|kind| kind.row().label);
        let removed = || Kind::removed_by(self).map(|(_, label)| label);
        shown.or_else(removed).unwrap_or(match self {
            Self::CALIBRATE => "calibrate",
            Self::SET_CLOCK => "set clock",
            Self::READ_CLOCK => "read clock",
            Self::HOLD => "hold",
            Self::ICON => "icon",
            Self::STOP_ALL => "stop all",
            Self::SAMPLES => "curve samples",
            Self::STOP_SOUND => "stop sound",
            Self::BRIGHTNESS => "brightness",
            Self::POWER => "screen power",
            Self::RESET => "reset",
            Self::PING => "link check",
            Self::VERSION => "version",
            Self::REGISTER_MACRO => "macro from register",
            Self::SELECT_REGISTER => "select register",
            Self::WRITE_REGISTER => "write register",
            Self::READ_REGISTER => "read register",
            Self::INCREMENT => "increment register",
            Self::DECREMENT => "decrement register",
            Self::VOLUME => "volume",
            Self::PLAYBACK => "playback",
            Self::VIDEO_WINDOW => "video",
            _ if self.is_user() => "user command",
            _ => "unknown command",
        })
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
    pub fn kind_name(self) -> &'static str {
        match self.opcode {
            Opcode::TEXT_BOX => "font",
            other => other.name(),
        }
    }
}

impl fmt::Display for RecordKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} {} (opcode {})",
            self.kind_name(),
            self.id,
            self.opcode
        )
    }
}
