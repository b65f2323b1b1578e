//! Pictures that move by themselves.

use std::time::Duration;

use super::FIT;
use crate::gfx::{Point, Rect, Size};
use crate::project::assets::Window;
use crate::project::reader::{
    DIRECTION, FLAG, Fields, Folder, GifFile, INTERVAL, List, POINT, PictureFile, RGB, SIZE,
};
use crate::project::{Assets, Conversion, File, FilmId, PictureId};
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

/// `[[gif]]`
#[derive(Clone, Copy)]
pub struct Gif {
    pub film: FilmId,
    pub at: Point,
    pub repeat: bool,
    /// For every frame, in place of the file's own delays.
    pub interval: Option<Duration>,
}

pub(super) fn gif(fields: &mut Fields<'_, '_>) -> Gif {
    let key = fields.optional("key", RGB);
    let gif = Gif {
        film: fields.required("file", GifFile(key)),
        at: fields.required("at", POINT),
        repeat: fields.optional("repeat", FLAG).unwrap_or(true),
        interval: fields.optional("interval_ms", INTERVAL),
    };
    if let Ok(film) = fields.context.library.film(gif.film) {
        fields.covers(Rect::new(gif.at, film.size()));
    }
    gif
}

/// `[[slideshow]]`
pub struct Slideshow {
    pub slides: Slides,
    pub at: Point,
    /// Of the window, if the pictures are scaled to one.
    pub size: Option<Size>,
    pub interval: Duration,
}

/// Where a slideshow's pictures come from.
pub enum Slides {
    Files(Vec<PictureId>),
    /// It is read while the slideshow runs.
    Folder(File, Conversion),
}

pub(super) fn slideshow(fields: &mut Fields<'_, '_>, screen: Size) -> Slideshow {
    let at = super::corner(fields);
    let (size, fit) = (fields.optional("size", SIZE), fields.optional("fit", FIT));
    let rest = Size::new((screen.width - at.x).max(1), (screen.height - at.y).max(1));
    let size = size.or((fit.is_some() || fields.has("folder")).then_some(rest));
    let conversion = Conversion {
        window: size.map(|size| Window {
            size,
            fit: fit.unwrap_or_default(),
        }),
        ..fields.pictures().0
    };
    let files = List(PictureFile(conversion), 1..=256);
    if !fields.has("folder") {
        fields.insist("files", &files);
    } else if fields.has("files") {
        let message = "a slideshow has both `files` and `folder`";
        fields.refuse("folder", message, "keep one");
    }
    let files = fields.optional("files", files).unwrap_or_default();
    Slideshow {
        slides: match fields.optional("folder", Folder) {
            Some(folder) => Slides::Folder(folder, conversion),
            None => Slides::Files(files),
        },
        at,
        size,
        interval: fields.required("interval_ms", INTERVAL),
    }
}
