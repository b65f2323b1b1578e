//! The records of `panel.toml`: one type, and one function that reads it, for each table.

mod controls;
mod gauges;
mod media;
mod pictures;
mod shapes;
mod table;
mod text;

pub use controls::{Area, Button, Release};
pub use gauges::Bar;
pub use pictures::{Pictures, Placed, Translucent};
pub use shapes::{Dot, Drawing};
pub use table::Table;
pub(super) use table::Tables;
pub use text::Text;

use super::reader::{ActionList, Fields, POINT, SIZE, Word};
use super::{Actions, PictureId};
use crate::gfx::{Face, Rect};
use crate::protocol::Opcode;

/// How a picture of another size goes into a window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Fit {
    /// All of it shows, with bars beside it.
    #[default]
    Contain,
    /// It fills the window and is cut.
    Cover,
    Stretch,
}

const FIT: Word<Fit> = Word(&[
    ("contain", Fit::Contain),
    ("cover", Fit::Cover),
    ("stretch", Fit::Stretch),
]);

/// Every record of a project.
#[derive(Default)]
pub struct Records {
    pub pictures: Table<Pictures>,
    pub translucents: Table<Translucent>,
    pub images: Table<PictureId>,
    pub texts: Table<Text>,
    pub fonts: Table<Face>,
    pub bars: Table<Bar>,
    pub points: Table<Dot>,
    pub shapes: Table<Drawing>,
    pub buttons: Table<Button>,
    pub areas: Table<Area>,
    pub macros: Table<Actions>,
}

impl Records {
    pub(super) fn read(tables: &mut Tables<'_, '_, '_>) -> Self {
        tables.read("sound", Opcode::SOUND, media::sound);
        tables.read("music", Opcode::MUSIC, media::sound);
        tables.read("video", Opcode::VIDEO, media::video);
        tables.read("camera", Opcode::CAMERA, media::camera);
        Self {
            pictures: tables.read("picture", Opcode::PICTURE, pictures::pictures),
            translucents: tables.read("translucent", Opcode::TRANSLUCENT, pictures::translucent),
            images: tables.read("image", Opcode::IMAGE, pictures::image),
            texts: tables.read("text", Opcode::TEXT, text::text),
            fonts: tables.read("font", Opcode::TEXT_BOX, text::font),
            bars: tables.read("bar", Opcode::BAR, gauges::bar),
            points: tables.read("point", Opcode::POINT, shapes::point),
            shapes: tables
                .read("line", Opcode::LINE, shapes::line)
                .join(tables.read("circle", Opcode::CIRCLE, shapes::circle))
                .join(tables.read("ellipse", Opcode::ELLIPSE, shapes::ellipse))
                .join(tables.read("rectangle", Opcode::RECTANGLE, shapes::rectangle))
                .join(tables.read("polygon", Opcode::TRIANGLE, shapes::polygon))
                .join(tables.read("cylinder", Opcode::CYLINDER, shapes::cylinder))
                .join(tables.read("box", Opcode::BOX, shapes::cuboid))
                .join(tables.read("table", Opcode::TABLE, shapes::table)),
            buttons: tables.read("button", Opcode::BUTTON, controls::button),
            areas: tables.read("area", Opcode::AREA, controls::area),
            macros: tables.read("macro", Opcode::MACRO, |fields| {
                fields.required("actions", ActionList)
            }),
        }
    }
}

/// Reads `at` and `size`.
fn rect(fields: &mut Fields<'_, '_>) -> Rect {
    let rect = Rect::new(fields.required("at", POINT), fields.required("size", SIZE));
    fields.covers(rect);
    rect
}
