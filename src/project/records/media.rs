//! Video and the camera.

use toml::Spanned;

use super::{FIT, Fit, Records};
use crate::gfx::{Point, Rect, Size};
use crate::project::fault::{Fault, Faults};
use crate::project::reader::{FLAG, Fields, List, POINT, SIZE, STRING, VIDEO_FILE};
use crate::project::{Actions, Directory, File};
use crate::protocol::{Opcode, RecordKey};

/// Each is drawn again with every frame.
const MAX_ABOVE: usize = 32;

/// Where moving pictures show.
pub struct Pane {
    pub window: Rect,
    pub fit: Fit,
    /// The names of the records that stay visible, lowest first.
    above: Vec<Spanned<String>>,
}

impl Pane {
    /// The records that stay visible, lowest first.
    pub fn above(&self, directory: &Directory) -> Vec<RecordKey> {
        let names = self.above.iter();
        names
            .filter_map(|name| directory.key(name.get_ref()))
            .collect()
    }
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
        above: fields
            .optional("above", List(STRING, 0..=MAX_ABOVE))
            .unwrap_or_default(),
    }
}

impl Records {
    fn panes(&self) -> impl Iterator<Item = &Pane> {
        let videos = self.videos.all().map(|video| &video.pane);
        videos.chain(self.cameras.all().map(|camera| &camera.pane))
    }

    /// Checks each `above`, now that all names are known, and notes the records that they name.
    pub(in crate::project) fn resolve_above(&mut self, directory: &Directory, faults: &mut Faults) {
        for name in self.panes().flat_map(|pane| &pane.above) {
            let text = name.get_ref();
            let (message, cure) = match directory.key(text) {
                Some(key) if can_be_above(key.opcode) => continue,
                Some(key) => (
                    format!("{text:?} is {key}, which cannot stay above a video"),
                    "name a button, picture, text, glyph text, bar, needle or QR code".into(),
                ),
                None => (
                    format!("no record is called {text:?}"),
                    (faults.speller.nearest(text, directory.names()))
                        .map_or("write a record's name".into(), |similar| {
                            format!("did you mean {similar:?}?")
                        }),
                ),
            };
            faults.push(Fault::error(name.span(), message, cure));
        }
        self.raised = self
            .panes()
            .flat_map(|pane| pane.above(directory))
            .collect();
    }
}

fn can_be_above(opcode: Opcode) -> bool {
    let kinds = [
        Opcode::BUTTON,
        Opcode::PICTURE,
        Opcode::SECOND_PICTURE,
        Opcode::BAR,
        Opcode::NEEDLE,
        Opcode::QR,
    ];
    kinds.contains(&opcode) || opcode.is_text() || opcode.is_glyph_text()
}
