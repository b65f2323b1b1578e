//! The handlers of the commands that draw: one file for each kind.
//!
//! A handler fetches all that can fail before it draws, so that a refused
//! command changes nothing.

mod bar;
pub(super) mod buttons;
mod pictures;
mod shapes;
mod text;

use super::Engine;
use crate::gfx::{Painter, Point, Rect};
use crate::protocol::RecordKey;

impl Engine {
    /// Erases a live item from where it was last, and gives a painter for its new area.
    fn replace_live(&mut self, key: RecordKey, area: Rect) -> Painter<'_> {
        if let Some(earlier) = self
            .page
            .extents
            .insert(key, area)
            .filter(|earlier| !area.covers(*earlier))
        {
            self.surface.live(earlier);
        }
        self.surface.live(area)
    }
}

/// A place from the wire.
fn point((x, y): (u16, u16)) -> Point {
    Point::new(x.into(), y.into())
}
