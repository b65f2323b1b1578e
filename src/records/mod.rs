//! The chips' kind of UI. Each kind of record has one file, with its table in `panel.toml`, what
//! showing it does, and any layer that then stays on the page.
//!
//! A kind fetches all that can fail before it draws, so that a refused command changes nothing.

mod above;
mod animation;
mod bar;
mod button;
mod clock;
mod common;
mod curve;
mod directory;
mod gif;
mod glyph_text;
mod keys;
mod needle;
mod picture;
mod qr;
mod record;
mod ring;
mod set;
mod shape;
mod slide;
mod slider;
mod slideshow;
mod sound;
mod strip;
mod swipe;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod video;

pub use button::Button;
pub use common::needs_shaping;
pub use directory::{Directory, MAX_NAME, ShowError, command_body};
pub use glyph_text::GlyphText;
pub use keys::Keys;
pub use record::{HeldPicture, SavedLayer, Show};
pub use set::Records;
pub use shape::{Dot, Drawing};
pub use slider::Slider;
pub use slideshow::{deliver_photo, wants_photo};
pub use sound::Sound;
pub use strip::ShownStrip;
pub use swipe::Swipe;
pub use table::Tables;
pub use text::{Font, Text};
pub use video::Viewer;

use crate::protocol::Kind;

/// Reads the table of every kind.
pub fn read(tables: &mut Tables<'_, '_, '_>) {
    for &kind in Kind::ALL {
        match kind {
            Kind::Picture => tables.add(kind, picture::pictures),
            Kind::Translucent => tables.add(kind, picture::translucent),
            Kind::Image => tables.add(kind, picture::image),
            Kind::Text => tables.add(kind, text::text),
            Kind::Font => tables.add(kind, text::font),
            Kind::Bar => tables.add(kind, bar::bar),
            Kind::Point => tables.add(kind, shape::point),
            Kind::Line => tables.add(kind, shape::line),
            Kind::Circle => tables.add(kind, shape::circle),
            Kind::Ellipse => tables.add(kind, shape::ellipse),
            Kind::Rectangle => tables.add(kind, shape::rectangle),
            Kind::Polygon => tables.add(kind, shape::polygon),
            Kind::Cylinder => tables.add(kind, shape::cylinder),
            Kind::Box => tables.add(kind, shape::cuboid),
            Kind::Table => tables.add(kind, shape::table),
            Kind::Button => tables.add(kind, button::button),
            Kind::Area => tables.add(kind, button::area),
            Kind::SlideIn => tables.add(kind, slide::slide_in),
            Kind::Scroll => tables.add(kind, slide::scroll),
            Kind::Gif => tables.add(kind, gif::gif),
            Kind::Slideshow => tables.add(kind, slideshow::slideshow),
            Kind::GlyphText => tables.add(kind, glyph_text::glyph_text),
            Kind::Qr => tables.add(kind, qr::qr),
            Kind::Needle => tables.add(kind, needle::needle),
            Kind::Ring => tables.add(kind, ring::ring),
            Kind::Curve => tables.add(kind, curve::curve),
            Kind::Slider => tables.add(kind, slider::slider),
            Kind::RingSlider => tables.add(kind, slider::ring_slider),
            Kind::Pager => tables.add(kind, strip::pager),
            Kind::Gallery => tables.add(kind, strip::gallery),
            Kind::Swipe => tables.add(kind, swipe::swipe),
            Kind::Keypad => tables.add(kind, keys::keypad),
            Kind::Keyboard => tables.add(kind, keys::keyboard),
            Kind::DigitalClock => tables.add(kind, clock::digital_clock),
            Kind::AnalogClock => tables.add(kind, clock::analog_clock),
            Kind::Weekday => tables.add(kind, clock::weekday),
            Kind::Sound => tables.add(kind, sound::sound),
            Kind::Music => tables.add(kind, sound::sound),
            Kind::Video => tables.add(kind, video::video),
            Kind::Camera => tables.add(kind, video::camera),
            Kind::Macro => tables.add_macros(),
        }
    }
}
