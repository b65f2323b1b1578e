//! Needles and clocks.

use jiff::ZonedDateTime;
use jiff::fmt::strtime;
use jiff::tz::TimeZone;

use super::Text;
use super::shapes::antialias;
use crate::gfx::{Color, Point, Rect};
use crate::project::PictureId;
use crate::project::reader::{
    COLOR, FLAG, Fields, LENGTH, LINE_WIDTH, List, Nested, Number, POINT, Plain, RADIUS, schema,
};

/// The longest text that a clock's format may give, in bytes.
const MAX_CLOCK_TEXT: usize = 256;

/// What hands turn around.
pub struct Dial {
    pub center: Point,
    /// The radius and colour of a disc on top of the hands.
    pub hub: Option<(i32, Color)>,
    pub antialias: bool,
}

impl Dial {
    fn read(fields: &mut Fields<'_, '_>, hub: i32, color: Color) -> Self {
        let hub = fields.optional("hub", Number(0..=255)).unwrap_or(hub);
        let color = fields.optional("hub_color", COLOR).unwrap_or(color);
        Self {
            center: fields.required("center", POINT),
            hub: (hub > 0).then_some((hub, color)),
            antialias: antialias(fields),
        }
    }
}

/// A needle, or a hand of a clock.
#[derive(Clone, Copy)]
pub enum Hand {
    Drawn {
        length: i32,
        width: i32,
        tail: i32,
        color: Color,
    },
    /// It points up in its file. Without a pivot it turns `tail` above the middle of its bottom edge.
    Picture {
        picture: PictureId,
        pivot: Option<Point>,
        tail: i32,
    },
}

/// What a drawn hand has where its table is silent.
#[derive(Clone, Copy)]
struct Usual {
    length: i32,
    width: i32,
    tail: i32,
    color: Color,
}

impl Usual {
    fn hand(self) -> Hand {
        let Self {
            length,
            width,
            tail,
            color,
        } = self;
        Hand::Drawn {
            length,
            width,
            tail,
            color,
        }
    }

    fn read(self, fields: &mut Fields<'_, '_>) -> Hand {
        let (files, pivot) = (fields.pictures(), fields.optional("pivot", POINT));
        let tail = fields.optional("tail", RADIUS);
        let drawn = Self {
            length: fields.optional("length", LENGTH).unwrap_or(self.length),
            width: fields.optional("width", LINE_WIDTH).unwrap_or(self.width),
            tail: tail.unwrap_or(self.tail),
            color: fields.optional("color", COLOR).unwrap_or(self.color),
        };
        let tail = tail.unwrap_or(0);
        fields
            .optional("file", files)
            .map_or(drawn.hand(), |picture| Hand::Picture {
                picture,
                pivot,
                tail,
            })
    }
}

/// `[[needle]]`
pub struct Needle {
    pub dial: Dial,
    pub hand: Hand,
}

pub(super) fn needle(fields: &mut Fields<'_, '_>) -> Needle {
    let hand = Usual {
        length: 1,
        width: 1,
        tail: 0,
        color: Color::WHITE,
    }
    .read(fields);
    if !fields.has("file") {
        fields.insist("length", &LENGTH);
        fields.insist("width", &LINE_WIDTH);
        fields.insist("color", &COLOR);
    }
    let Hand::Drawn {
        length,
        tail,
        color,
        ..
    } = hand
    else {
        return Needle {
            dial: Dial::read(fields, 0, Color::WHITE),
            hand,
        };
    };
    let dial = Dial::read(fields, 0, color);
    fields.covers(Rect::around(dial.center, length.max(tail)));
    Needle { dial, hand }
}

/// `[[analog_clock]]`
pub struct AnalogClock {
    pub dial: Dial,
    pub radius: i32,
    /// Centred on the dial, in place of the hour marks.
    pub face: Option<PictureId>,
    pub marks: Color,
    pub hour: Hand,
    pub minute: Hand,
    pub second: Option<Hand>,
}

pub(super) fn analog_clock(fields: &mut Fields<'_, '_>) -> AnalogClock {
    const SECOND_COLOR: Color = Color::from_hex(0xF0_48_38);
    let radius = fields.required("radius", LENGTH);
    let color = fields.optional("color", COLOR).unwrap_or(Color::WHITE);
    let mut hand = |key, percent: i32, thinness: i32, tail: i32, color| {
        let usual = Usual {
            length: (radius * percent / 100).max(1),
            width: (radius / thinness).clamp(1, 255),
            tail,
            color,
        };
        let table = Nested("a clock's hand", |hand: &mut Fields<'_, '_>| {
            usual.read(hand)
        });
        fields.optional(key, table).unwrap_or(usual.hand())
    };
    let (hour, minute) = (
        hand("hour", 52, 13, 0, color),
        hand("minute", 78, 20, 0, color),
    );
    let second = hand("second", 86, 50, radius / 6, SECOND_COLOR);
    let files = fields.pictures();
    let clock = AnalogClock {
        dial: Dial::read(fields, (radius / 18).min(255), color),
        radius,
        face: fields.optional("face", files),
        marks: fields.optional("marks", COLOR).unwrap_or(color),
        hour,
        minute,
        second: fields
            .optional("seconds", FLAG)
            .unwrap_or(true)
            .then_some(second),
    };
    fields.covers(Rect::around(clock.dial.center, radius));
    clock
}

/// A `strftime` format that is known to work.
#[derive(Default)]
pub struct TimeFormat {
    pattern: String,
    /// Whether its text changes within a minute.
    pub has_seconds: bool,
}

impl TimeFormat {
    fn new(pattern: &str) -> Option<Self> {
        let text = |second| {
            let time = jiff::Timestamp::from_second(second)
                .ok()?
                .to_zoned_datetime(TimeZone::UTC);
            strtime::format(pattern, &time)
                .ok()
                .filter(|text| text.len() <= MAX_CLOCK_TEXT)
        };
        (pattern.len() <= MAX_CLOCK_TEXT).then_some(())?;
        Some(Self {
            has_seconds: text(0)? != text(1)?,
            pattern: pattern.to_owned(),
        })
    }

    pub fn apply(&self, time: &ZonedDateTime) -> Result<String, jiff::Error> {
        strtime::format(&self.pattern, time)
    }
}

/// `[[digital_clock]]`
pub struct DigitalClock {
    pub text: Text,
    pub format: TimeFormat,
}

pub(super) fn digital_clock(fields: &mut Fields<'_, '_>) -> DigitalClock {
    const FORMAT: Plain<TimeFormat> = Plain {
        wanted: "a strftime format such as \"%H:%M\", for a text of at most 256 bytes",
        schema: || schema::text_of(0..=MAX_CLOCK_TEXT),
        parse: |value| TimeFormat::new(value.get_ref().as_str()?),
    };
    DigitalClock {
        text: Text::read(fields, None),
        format: fields.required("format", FORMAT),
    }
}

/// `[[weekday]]`
pub struct Weekday {
    pub at: Point,
    /// Seven, from Monday.
    pub pictures: Vec<PictureId>,
}

pub(super) fn weekday(fields: &mut Fields<'_, '_>) -> Weekday {
    let files = fields.pictures();
    Weekday {
        at: super::corner(fields),
        pictures: fields.required("files", List(files, 7..=7)),
    }
}
