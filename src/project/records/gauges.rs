//! Records that show a value.

use super::shapes::antialias;
use crate::gfx::{Color, Rect};
use crate::project::reader::{COLOR, DIRECTION, Fields, Number, RADIUS};
use crate::protocol::Direction;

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
