//! Video and the camera.

use super::{Above, FIT, Fit};
use crate::gfx::{Point, Rect, Size};
use crate::project::reader::{FLAG, Fields, POINT, SIZE, VIDEO_FILE};
use crate::project::{Actions, File};

/// Where moving pictures show.
pub struct Pane {
    pub window: Rect,
    pub fit: Fit,
    pub above: Above,
}

/// `[[video]]`
pub struct Video {
    /// `None` only in a project that is at fault.
    pub file: Option<File>,
    pub pane: Pane,
    pub repeat: bool,
    pub on_end: Actions,
}

/// `[[camera]]`
pub struct Camera {
    pub pane: Pane,
    pub mirror: bool,
}

pub(super) fn video(fields: &mut Fields<'_, '_>, screen: Size) -> Video {
    Video {
        file: fields.needed("file", VIDEO_FILE),
        pane: pane(fields, screen),
        repeat: fields.optional("repeat", FLAG).unwrap_or(false),
        on_end: fields.actions("on_end"),
    }
}

pub(super) fn camera(fields: &mut Fields<'_, '_>, screen: Size) -> Camera {
    Camera {
        pane: pane(fields, screen),
        mirror: fields.optional("mirror", FLAG).unwrap_or(false),
    }
}

fn pane(fields: &mut Fields<'_, '_>, screen: Size) -> Pane {
    let at = fields.optional("at", POINT).unwrap_or(Point::ORIGIN);
    let rest = |side: i32, start: i32| (side - start.max(0)).max(1);
    let rest = Size::new(rest(screen.width, at.x), rest(screen.height, at.y));
    let size = fields.optional("size", SIZE).unwrap_or(rest);
    if screen.area() > 0 && !screen.holds(size) {
        let message = format!("a window of {size} is larger than the {screen} screen");
        fields.refuse(
            "size",
            message,
            "make it smaller; `fit = \"cover\"` crops a picture",
        );
    }
    fields.covers(Rect::new(at, size));
    Pane {
        window: Rect::new(at, size),
        fit: fields.optional("fit", FIT).unwrap_or_default(),
        above: Above::read(fields),
    }
}
