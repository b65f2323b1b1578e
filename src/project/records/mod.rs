//! The records of `panel.toml`: one type, and one function that reads it, for each table.

mod above;
mod animations;
mod controls;
mod dials;
mod gauges;
mod gestures;
mod glyph_text;
mod keys;
mod media;
mod pictures;
mod shapes;
mod sound;
mod table;
mod text;

pub use above::Above;
pub use animations::{Gif, Slide, Slides, Slideshow};
pub use controls::{Area, Button, Release};
pub use dials::{AnalogClock, Dial, DigitalClock, Hand, Needle, Weekday};
pub use gauges::{Arc, Bar, Curve, Qr, Ring, Trace};
pub use gestures::{Knob, Slider, Strip, StripPage, Swipe, Track};
pub use glyph_text::{GlyphPictures, GlyphText};
pub use keys::{KeyColors, KeyLayout, Keys, Meaning, OwnLayout, Role};
pub use media::{Camera, Pane, Video};
pub use pictures::{Pictures, Placed, Translucent};
pub use shapes::{Dot, Drawing};
pub use sound::Sound;
pub use table::Table;
pub(super) use table::Tables;
pub use text::Text;

use super::reader::{ActionList, Fields, POINT, REACH, SIZE, Word};
use super::{Actions, PictureId};
use crate::gfx::{Face, Point, Rect, Size};
use crate::protocol::{Opcode, RecordKey};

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
    pub slides: Table<Slide>,
    pub gifs: Table<Gif>,
    pub slideshows: Table<Slideshow>,
    pub glyph_texts: Table<GlyphText>,
    pub qrs: Table<Qr>,
    pub needles: Table<Needle>,
    pub rings: Table<Ring>,
    pub curves: Table<Curve>,
    pub sliders: Table<Slider>,
    pub strips: Table<Strip>,
    pub swipes: Table<Swipe>,
    pub keys: Table<Keys>,
    pub digital_clocks: Table<DigitalClock>,
    pub analog_clocks: Table<AnalogClock>,
    pub weekdays: Table<Weekday>,
    pub sounds: Table<Sound>,
    pub music: Table<Sound>,
    pub videos: Table<Video>,
    pub cameras: Table<Camera>,
    pub macros: Table<Actions>,
    /// Those that stay above any video, camera or held button.
    pub raised: foldhash::HashSet<RecordKey>,
}

impl Records {
    pub(super) fn read(tables: &mut Tables<'_, '_, '_>) -> Self {
        let screen = tables.root.context.screen;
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
            slides: tables
                .read("slide_in", Opcode::SLIDE_IN, animations::slide_in)
                .join(tables.read("scroll", Opcode::SCROLL, animations::scroll)),
            gifs: tables.read("gif", Opcode::GIF, animations::gif),
            slideshows: tables.read("slideshow", Opcode::SLIDESHOW, |fields| {
                animations::slideshow(fields, screen)
            }),
            glyph_texts: tables.read("glyph_text", Opcode::PLAIN_NUMBER, glyph_text::glyph_text),
            qrs: tables.read("qr", Opcode::QR, gauges::qr),
            needles: tables.read("needle", Opcode::NEEDLE, dials::needle),
            rings: tables.read("ring", Opcode::RING, gauges::ring),
            curves: tables.read("curve", Opcode::CURVE, gauges::curve),
            sliders: tables
                .read("slider", Opcode::SLIDER, gestures::slider)
                .join(tables.read("ring_slider", Opcode::RING_SLIDER, gestures::ring_slider)),
            strips: tables
                .read("pager", Opcode::PAGER, gestures::pager)
                .join(tables.read("gallery", Opcode::GALLERY, gestures::gallery)),
            swipes: tables.read("swipe", Opcode::SWIPE, gestures::swipe),
            keys: tables
                .read("keypad", Opcode::KEYPAD, keys::keypad)
                .join(tables.read("keyboard", Opcode::KEYBOARD, keys::keyboard)),
            digital_clocks: tables.read(
                "digital_clock",
                Opcode::DIGITAL_CLOCK,
                dials::digital_clock,
            ),
            analog_clocks: tables.read("analog_clock", Opcode::ANALOG_CLOCK, dials::analog_clock),
            weekdays: tables.read("weekday", Opcode::WEEKDAY, dials::weekday),
            sounds: tables.read("sound", Opcode::SOUND, sound::sound),
            music: tables.read("music", Opcode::MUSIC, sound::sound),
            videos: tables.read("video", Opcode::VIDEO, |fields| {
                media::video(fields, screen)
            }),
            cameras: tables.read("camera", Opcode::CAMERA, |fields| {
                media::camera(fields, screen)
            }),
            raised: Default::default(),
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

/// Reads `at`, for a record that reaches right and down from there by an unknown amount.
fn corner(fields: &mut Fields<'_, '_>) -> Point {
    let at = fields.required("at", POINT);
    fields.covers(Rect::new(at, Size::new(2 * REACH, 2 * REACH)));
    at
}
