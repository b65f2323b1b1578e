//! What a host can ask for, as types.

use serde::{Deserialize, Serialize};

use super::{Opcode, RecordKey};

/// A well-formed command. A lone `u8` is the id of a record unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    Picture(RecordKey),
    ErasePicture(u8),
    Translucent(u8),
    Image {
        x: u16,
        y: u16,
        mode: ImageMode,
        image: u16,
    },
    Slideshow(u8),
    StopSlideshow(u8),
    Gif(u8),
    StopGif(u8),
    SlideIn(u8),
    Scroll(u8),
    StopScroll(u8),
    Hold(bool),
    GlyphText {
        record: RecordKey,
        text: &'a [u8],
    },
    Text {
        record: RecordKey,
        text: &'a [u8],
    },
    TextBox(TextBox<'a>),
    Qr {
        id: u8,
        data: &'a [u8],
    },
    Bar {
        id: u8,
        value: u16,
    },
    Needle {
        id: u8,
        angle: u16,
    },
    Ring {
        id: u8,
        start: u16,
        sweep: u16,
    },
    Samples {
        channel: u8,
        samples: &'a [[u8; 2]],
    },
    Curve(u8),
    Point {
        id: u8,
        at: Option<(u16, u16)>,
    },
    Shape(RecordKey),
    Button(u8),
    RemoveButton(u8),
    Area(u8),
    RemoveArea(u8),
    Slider(RecordKey),
    RemoveSlider(RecordKey),
    Pager(u8),
    Gallery(u8),
    Swipe(u8),
    StopAll(Opcode),
    /// The number pad or the full keyboard.
    OpenKeys(RecordKey),
    CloseKeys(RecordKey),
    Calibrate,
    Macro(u8),
    Register(RegisterCommand),
    RegisterMacro {
        register: u8,
    },
    SetClock(DateTime),
    ReadClock,
    DigitalClock(u8),
    AnalogClock(u8),
    Weekday(u8),
    Brightness {
        level: u8,
    },
    Power(Power),
    Sound {
        id: u8,
        repeat: bool,
    },
    StopSound,
    Music {
        id: u8,
        repeat: bool,
    },
    Video {
        id: u8,
        window: Option<Window>,
    },
    Playback(Playback),
    Volume {
        level: u8,
    },
    Camera(u8),
    HideCamera(u8),
    Reset,
    Ping,
    Version,
    /// A whole body in the range left to user code.
    User(&'a [u8]),
}

/// How 8F treats a picture's transparency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageMode {
    Opaque,
    /// As `Alpha`, but a picture with no transparency has its black left out.
    Keyed,
    Alpha,
}

/// Text with its own box and style.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextBox<'a> {
    pub font: u8,
    pub top_left: (u16, u16),
    /// Inclusive, and never before `top_left`.
    pub bottom_right: (u16, u16),
    pub color: [u8; 3],
    /// `None` where the box is transparent.
    pub background: Option<[u8; 3]>,
    pub size: u8,
    pub align: Align,
    pub valign: Align,
    pub text: &'a [u8],
}

/// Where something sits along one axis of a larger box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Start,
    Center,
    End,
}

impl Align {
    /// How much of the spare room goes in front.
    pub fn offset(self, spare: i32) -> i32 {
        match self {
            Self::Start => 0,
            Self::Center => spare / 2,
            Self::End => spare,
        }
    }
}

/// A direction on the screen, with its number on the wire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    Up = 0,
    Down = 1,
    Left = 2,
    #[default]
    Right = 3,
}

impl Direction {
    /// In the order of their numbers.
    pub const ALL: [Self; 4] = [Self::Up, Self::Down, Self::Left, Self::Right];

    pub fn name(self) -> &'static str {
        ["up", "down", "left", "right"][self as usize]
    }

    pub fn is_horizontal(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }
}

/// A command that only reads or writes the byte registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegisterCommand {
    Select(u8),
    Write(u8),
    Read,
    Increment(u8),
    Decrement(u8),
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

/// Whether the backlight and touch work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Power {
    Off,
    #[default]
    On,
    OffUntilTouched,
}

/// Where and how a video plays, in place of what its record says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub x: u16,
    pub y: u16,
    pub width: u16,
    pub height: u16,
    pub repeat: bool,
}

/// Control of the music or video that is playing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Playback {
    Stop,
    Pause,
    Resume,
}

impl Command<'_> {
    /// The record that the project must have for this command to run.
    pub fn record(&self) -> Option<RecordKey> {
        let (opcode, id) = match *self {
            Self::Picture(record)
            | Self::GlyphText { record, .. }
            | Self::Text { record, .. }
            | Self::Shape(record)
            | Self::Slider(record)
            | Self::RemoveSlider(record)
            | Self::OpenKeys(record)
            | Self::CloseKeys(record) => return Some(record),
            Self::Image { image, .. } => return Some(RecordKey::new(Opcode::IMAGE, image)),
            Self::ErasePicture(id) => (Opcode::PICTURE, id),
            Self::Translucent(id) => (Opcode::TRANSLUCENT, id),
            Self::Slideshow(id) | Self::StopSlideshow(id) => (Opcode::SLIDESHOW, id),
            Self::Gif(id) | Self::StopGif(id) => (Opcode::GIF, id),
            Self::SlideIn(id) => (Opcode::SLIDE_IN, id),
            Self::Scroll(id) | Self::StopScroll(id) => (Opcode::SCROLL, id),
            // Font 0 is the built-in face unless the project has its own.
            Self::TextBox(TextBox { font, .. }) if font != 0 => (Opcode::TEXT_BOX, font),
            Self::Qr { id, .. } => (Opcode::QR, id),
            Self::Bar { id, .. } => (Opcode::BAR, id),
            Self::Needle { id, .. } => (Opcode::NEEDLE, id),
            Self::Ring { id, .. } => (Opcode::RING, id),
            Self::Curve(id) => (Opcode::CURVE, id),
            Self::Point { id, .. } => (Opcode::POINT, id),
            Self::Button(id) | Self::RemoveButton(id) => (Opcode::BUTTON, id),
            Self::Area(id) | Self::RemoveArea(id) => (Opcode::AREA, id),
            Self::Pager(id) => (Opcode::PAGER, id),
            Self::Gallery(id) => (Opcode::GALLERY, id),
            Self::Swipe(id) => (Opcode::SWIPE, id),
            Self::Macro(id) => (Opcode::MACRO, id),
            Self::DigitalClock(id) => (Opcode::DIGITAL_CLOCK, id),
            Self::AnalogClock(id) => (Opcode::ANALOG_CLOCK, id),
            Self::Weekday(id) => (Opcode::WEEKDAY, id),
            Self::Sound { id, .. } => (Opcode::SOUND, id),
            Self::Music { id, .. } => (Opcode::MUSIC, id),
            Self::Video { id, .. } => (Opcode::VIDEO, id),
            Self::Camera(id) | Self::HideCamera(id) => (Opcode::CAMERA, id),
            _ => return None,
        };
        Some(RecordKey::new(opcode, id))
    }

    /// Whether this is a start of an animation with an id of 80 or more, which
    /// stops all of that kind where the project has no such record.
    pub fn may_stop_all(&self) -> bool {
        matches!(
            *self,
            Self::Slideshow(0x80..)
                | Self::Gif(0x80..)
                | Self::SlideIn(0x80..)
                | Self::Scroll(0x80..)
        )
    }
}
