//! What several kinds of record read alike.

use std::ops::RangeInclusive;

use crate::assets::Fit;
use crate::gfx::{Point, Rect, Size};
use crate::reader::{FLAG, Fields, POINT, REACH, SIZE, Word};
use crate::text_file::fault::{Fault, Span};

pub const FIT: Word<Fit> = Word(&[
    ("contain", Fit::Contain),
    ("cover", Fit::Cover),
    ("stretch", Fit::Stretch),
]);

/// Reads `at` and `size`.
pub fn rect(fields: &mut Fields<'_, '_>) -> Rect {
    let rect = Rect::new(fields.required("at", POINT), fields.required("size", SIZE));
    fields.covers(rect);
    rect
}

/// Reads `at`, for a record that reaches right and down from there by an unknown amount.
pub fn corner(fields: &mut Fields<'_, '_>) -> Point {
    let at = fields.required("at", POINT);
    fields.covers(Rect::new(at, Size::new(2 * REACH, 2 * REACH)));
    at
}

/// Reads `antialias`, whose default the project sets.
pub fn antialias(fields: &mut Fields<'_, '_>) -> bool {
    fields.or("antialias", FLAG, fields.context.antialias)
}

/// Scripts whose letters join, move or run from right to left.
const SHAPED_SCRIPTS: [(&str, RangeInclusive<char>); 9] = [
    ("Hebrew", '\u{5D0}'..='\u{5EA}'),
    ("Arabic", '\u{620}'..='\u{65F}'),
    ("Arabic", '\u{671}'..='\u{6D3}'),
    ("an Indic script", '\u{900}'..='\u{DFF}'),
    ("Thai", '\u{E01}'..='\u{E3A}'),
    ("Lao", '\u{E81}'..='\u{ECD}'),
    ("Tibetan", '\u{F40}'..='\u{FBC}'),
    ("Burmese", '\u{1000}'..='\u{103F}'),
    ("Khmer", '\u{1780}'..='\u{17D3}'),
];

/// The warning for `text` at `span`, if a font cannot draw it letter by letter.
pub fn needs_shaping(text: &str, span: Span) -> Option<Fault> {
    let script = |letter| {
        SHAPED_SCRIPTS
            .iter()
            .find(|(_, range)| range.contains(&letter))
    };
    let (script, _) = text.chars().find_map(script)?;
    Some(Fault::warning(
        span,
        format!(
            "this text is in {script}, and paneld sets letters one by one from left to right, with no shaping"
        ),
        "draw the text into a picture, and show that",
    ))
}

/// A place from the wire.
pub fn to_point((x, y): (u16, u16)) -> Point {
    Point::new(x.into(), y.into())
}
