//! The handlers of the commands that draw: one file for each kind.
//!
//! A handler fetches all that can fail before it draws, so that a refused
//! command changes nothing.

mod bar;
pub(super) mod buttons;
mod clocks;
pub(super) mod curve;
mod gif;
mod glyph_text;
pub(super) mod keys;
mod needle;
mod pictures;
mod qr;
mod ring;
mod shapes;
mod slide;
pub(super) mod slider;
pub(super) mod slideshow;
pub(super) mod strip;
mod swipe;
#[cfg(test)]
mod tests;
mod text;
pub(super) mod video;

use serde::{Deserialize, Serialize};

use super::Engine;
use crate::gfx::{Figure, Painter, Point, Rect};
use crate::protocol::RecordKey;

/// The pixels that a live item took when it was drawn last.
#[derive(Serialize, Deserialize)]
pub(super) enum Footprint {
    Rect(Rect),
    /// For a needle or a ring slider, whose rectangle holds other items too.
    Figure(Figure),
    /// The start and sweep of a ring. Only the ring's next update erases it.
    Arc(u16, u16),
}

impl Engine {
    /// Erases a live item from where it was last, and gives a painter for its new area.
    pub(super) fn replace_live(&mut self, key: RecordKey, area: Rect) -> Painter<'_> {
        self.replace_live_with(key, area, Rect::EMPTY)
    }

    /// As [`Engine::replace_live`], for an item that will set every pixel of `opaque`.
    fn replace_live_with(&mut self, key: RecordKey, area: Rect, opaque: Rect) -> Painter<'_> {
        if !matches!(self.page.footprints.get(&key), Some(Footprint::Rect(earlier)) if area.covers(*earlier))
        {
            self.erase_live(key);
        }
        self.page.footprints.insert(key, Footprint::Rect(area));
        self.surface.live_with(area, opaque)
    }

    /// Erases a live item from where it was last, and draws it as `figure`.
    fn replace_figure(&mut self, key: RecordKey, figure: Figure) {
        self.erase_live(key);
        figure.draw(&mut self.surface.live_under(&figure), Point::ORIGIN);
        self.page.footprints.insert(key, Footprint::Figure(figure));
    }

    pub(super) fn erase_live(&mut self, key: RecordKey) {
        match self.page.footprints.remove(&key) {
            Some(Footprint::Rect(area)) => _ = self.surface.live(area),
            Some(Footprint::Figure(figure)) => _ = self.surface.live_under(&figure),
            Some(Footprint::Arc(..)) | None => {}
        }
    }
}

/// A place from the wire.
fn point((x, y): (u16, u16)) -> Point {
    Point::new(x.into(), y.into())
}
