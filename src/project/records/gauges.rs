//! Records that show a value.

use qrcodegen::QrCodeEcc;

use super::shapes::antialias;
use crate::gfx::{Color, Point, Rect, Size};
use crate::project::reader::{
    COLOR, DIRECTION, FLAG, Fields, LENGTH, LINE_WIDTH, List, Nested, Number, POINT, Plain, RADIUS,
    REACH, Word, one_or_pair, schema,
};
use crate::protocol::{CHANNELS, Direction};

/// `[[bar]]`
pub struct Bar {
    pub rect: Rect,
    /// The way that it grows.
    pub direction: Direction,
    pub color: Color,
    pub track: Option<Color>,
    /// The value of a full bar. Without it a value is a length in pixels.
    pub max: Option<u16>,
    pub radius: i32,
    pub antialias: bool,
}

pub(super) fn bar(fields: &mut Fields<'_, '_>) -> Bar {
    Bar {
        rect: super::rect(fields),
        direction: fields.required("direction", DIRECTION),
        color: fields.required("color", COLOR),
        track: fields.optional("track", COLOR),
        max: fields.optional("max", Number(1..=u16::MAX)),
        radius: fields.optional("radius", RADIUS).unwrap_or(0),
        antialias: antialias(fields),
    }
}

/// A part of a circle, in degrees clockwise from twelve o'clock.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub start: f32,
    pub sweep: f32,
}

impl Arc {
    pub(super) const START: Number<i16> = Number(-360..=360);
    pub(super) const SWEEP: Number<i16> = Number(1..=360);
}

/// `[[ring]]`
pub struct Ring {
    pub center: Point,
    /// The inner one.
    pub radius: i32,
    pub width: i32,
    pub color: Color,
    pub track: Option<(Color, Arc)>,
    pub antialias: bool,
}

impl Ring {
    pub fn bounds(&self) -> Rect {
        Rect::around(self.center, self.radius + self.width)
    }

    pub(super) fn read(fields: &mut Fields<'_, '_>, track: Option<(Color, Arc)>) -> Self {
        let ring = Self {
            center: fields.required("center", POINT),
            radius: fields.required("radius", RADIUS),
            width: fields.required("width", LINE_WIDTH),
            color: fields.required("color", COLOR),
            track,
            antialias: antialias(fields),
        };
        fields.covers(ring.bounds());
        ring
    }
}

pub(super) fn ring(fields: &mut Fields<'_, '_>) -> Ring {
    let whole = Arc {
        start: fields
            .optional("track_start", Arc::START)
            .unwrap_or(0)
            .into(),
        sweep: fields
            .optional("track_sweep", Arc::SWEEP)
            .unwrap_or(360)
            .into(),
    };
    let track = fields.optional("track", COLOR).map(|color| (color, whole));
    Ring::read(fields, track)
}

/// One line of a chart.
pub struct Trace {
    pub channel: u8,
    pub color: Color,
    pub width: i32,
}

/// `[[curve]]`
pub struct Curve {
    pub rect: Rect,
    pub min: i32,
    pub max: i32,
    pub traces: Vec<Trace>,
    /// Pixels from one sample to the next.
    pub step: i32,
    pub grid: Option<Color>,
    /// The grid's columns and rows.
    pub divisions: Size,
    /// Whether showing it empties its channels.
    pub clear: bool,
    pub background: Option<Color>,
}

pub(super) fn curve(fields: &mut Fields<'_, '_>) -> Curve {
    const SAMPLE: Number<i32> = Number(i16::MIN as i32..=u16::MAX as i32);
    const DIVISIONS: Plain<Size> = Plain {
        wanted: "[columns, rows], whole numbers from 1 to 255",
        schema: || schema::one_or_pair(1..=255),
        parse: |value| one_or_pair(value, 1..=255),
    };
    let trace = Nested("a curve's channel", |trace: &mut Fields<'_, '_>| Trace {
        channel: trace.required("channel", Number(0..=CHANNELS as u8 - 1)),
        color: trace.required("color", COLOR),
        width: trace.optional("width", Number(1..=8)).unwrap_or(1),
    });
    let range = fields
        .needed("min", SAMPLE)
        .zip(fields.needed("max", SAMPLE));
    if range.is_some_and(|(min, max)| min >= max) {
        fields.refuse(
            "max",
            "`max` is not above `min`",
            "give the values of the bottom and top edges",
        );
    }
    let (min, max) = range.unwrap_or_default();
    Curve {
        rect: super::rect(fields),
        min,
        max,
        traces: fields.required("channels", List(trace, 1..=CHANNELS)),
        step: fields.optional("step", LENGTH).unwrap_or(1),
        clear: fields.optional("clear", FLAG).unwrap_or(false),
        grid: fields.optional("grid", COLOR),
        divisions: fields
            .optional("divisions", DIVISIONS)
            .unwrap_or(Size::new(4, 4)),
        background: fields.optional("background", COLOR),
    }
}

/// How large a QR code is drawn, in pixels.
#[derive(Clone, Copy)]
pub enum QrScale {
    /// The side of a module. The code grows with its data.
    Module(i32),
    /// The side of a square, whose middle five sixths the code fills as well as whole pixels allow.
    Size(i32),
}

impl QrScale {
    /// The margin that readers need, in modules.
    const QUIET_ZONE: i32 = 4;

    /// The side of the smallest code, in modules.
    const FEWEST_MODULES: i32 = 21;

    /// For a code that is `modules` wide: the side of one, and of the whole with its margin.
    pub fn sides(self, modules: i32) -> (i32, i32) {
        match self {
            Self::Module(module) => (module, module * (modules + 2 * Self::QUIET_ZONE)),
            Self::Size(size) => (size * 5 / 6 / modules, size),
        }
    }
}

/// `[[qr]]`
pub struct Qr {
    /// The top left of the quiet zone.
    pub at: Point,
    pub scale: QrScale,
    pub color: Color,
    pub background: Color,
    pub correction: QrCodeEcc,
}

pub(super) fn qr(fields: &mut Fields<'_, '_>) -> Qr {
    const CORRECTION: Word<QrCodeEcc> = Word(&[
        ("low", QrCodeEcc::Low),
        ("medium", QrCodeEcc::Medium),
        ("quartile", QrCodeEcc::Quartile),
        ("high", QrCodeEcc::High),
        ("L", QrCodeEcc::Low),
        ("M", QrCodeEcc::Medium),
        ("Q", QrCodeEcc::Quartile),
        ("H", QrCodeEcc::High),
    ]);
    const MODULE: Number<i32> = Number(1..=64);
    if !fields.has("size") {
        fields.insist("module", &MODULE);
    } else if fields.has("module") {
        fields.refuse("size", "a QR code has both `module` and `size`", "keep one");
    }
    let module = fields.optional("module", MODULE).map(QrScale::Module);
    let size = fields
        .optional("size", Number(26..=REACH))
        .map(QrScale::Size);
    let (at, scale) = (
        super::corner(fields),
        module.or(size).unwrap_or(QrScale::Module(1)),
    );
    let (module, whole) = scale.sides(QrScale::FEWEST_MODULES);
    let square = |side| Size::new(side, side);
    let smallest = Rect::new(at, square(whole)).centered(square(module * QrScale::FEWEST_MODULES));
    fields.warn_if_cut_off(smallest, "no code will scan");
    Qr {
        at,
        scale,
        color: fields.optional("color", COLOR).unwrap_or(Color::BLACK),
        background: fields.optional("background", COLOR).unwrap_or(Color::WHITE),
        // The encoder raises it for free wherever the code has room to spare.
        correction: fields
            .optional("correction", CORRECTION)
            .unwrap_or(QrCodeEcc::Low),
    }
}
