//! Still pictures.

use crate::gfx::Point;
use crate::project::PictureId;
use crate::project::reader::{Fields, List, Nested, Number, POINT, PictureFile};
use crate::protocol::Opcode;

/// A picture and its place.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub picture: PictureId,
    pub at: Point,
}

impl Placed {
    /// Reads `file` and `at`.
    pub(super) fn read(fields: &mut Fields<'_, '_>, files: PictureFile) -> Self {
        let placed = Self {
            picture: fields.required("file", files),
            at: fields.required("at", POINT),
        };
        fields.covers_picture(placed.picture, placed.at);
        placed
    }
}

/// `[[picture]]`
pub struct Pictures {
    pub items: Vec<Placed>,
}

pub(super) fn pictures(fields: &mut Fields<'_, '_>) -> Pictures {
    fields.choose_opcode(&[Opcode::PICTURE, Opcode::SECOND_PICTURE]);
    let files = fields.pictures();
    let item = Nested("a picture's item", |item: &mut Fields<'_, '_>| {
        let files = item.pictures_like(files);
        Placed::read(item, files)
    });
    let items = fields.required("items", List(item, 1..=256));
    for item in &items {
        fields.covers_picture(item.picture, item.at);
    }
    Pictures { items }
}

/// `[[translucent]]`
pub struct Translucent {
    pub placed: Placed,
    pub opacity: u8,
}

pub(super) fn translucent(fields: &mut Fields<'_, '_>) -> Translucent {
    let files = fields.pictures();
    Translucent {
        placed: Placed::read(fields, files),
        opacity: fields.required("opacity", Number(0..=u8::MAX)),
    }
}

/// `[[image]]`
pub(super) fn image(fields: &mut Fields<'_, '_>) -> PictureId {
    let files = fields.pictures();
    fields.required("file", files)
}
