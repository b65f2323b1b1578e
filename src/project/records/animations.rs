//! Pictures that move by themselves.

use std::time::Duration;

use crate::gfx::{Point, Size};
use crate::project::PictureId;
use crate::project::reader::{DIRECTION, Fields, INTERVAL, List, SIZE};
use crate::protocol::Direction;

/// `[[slide_in]]` and `[[scroll]]`
#[derive(Clone)]
pub struct Slide {
    pub pictures: Vec<PictureId>,
    pub at: Point,
    /// Of the window, where that is not the first picture's.
    pub size: Option<Size>,
    /// The way that the pictures move.
    pub direction: Direction,
    pub interval: Duration,
}

impl Slide {
    fn read(fields: &mut Fields<'_, '_>, pictures: Vec<PictureId>, size: Option<Size>) -> Self {
        Self {
            pictures,
            at: super::corner(fields),
            size,
            direction: fields.required("direction", DIRECTION),
            interval: fields.required("interval_ms", INTERVAL),
        }
    }
}

pub(super) fn slide_in(fields: &mut Fields<'_, '_>) -> Slide {
    let files = fields.pictures();
    let picture = fields.required("file", files);
    Slide::read(fields, vec![picture], None)
}

pub(super) fn scroll(fields: &mut Fields<'_, '_>) -> Slide {
    let files = fields.pictures();
    let (pictures, size) = (
        fields.required("files", List(files, 1..=256)),
        fields.optional("size", SIZE),
    );
    Slide::read(fields, pictures, size)
}
