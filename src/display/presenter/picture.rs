//! What the main thread hands to the display thread.

use std::sync::Arc;

use super::narrow::Changes;
use crate::display::{Display, DisplayError, Update};
use crate::gfx::{Canvas, Color, Damage, Rect, Size};

/// A picture, and where it differs from the one before.
pub(super) struct Picture {
    /// For a slow display, what the glass is to show. For a fast one, right only where it changed.
    canvas: Canvas,
    /// If there is one, the pixels are read from here instead.
    lent: Option<Arc<Canvas>>,
    changes: Changes,
}

/// A [`Picture`] that has yet to get its pixels.
pub(super) struct Draft {
    canvas: Canvas,
    damage: Damage,
    is_first: bool,
}

impl Picture {
    /// Begins the picture that follows the one on `earlier`.
    pub fn after(earlier: Option<Canvas>, size: Size, damage: Damage) -> Draft {
        match earlier.filter(|canvas| canvas.size() == size) {
            Some(canvas) => Draft {
                canvas,
                damage,
                is_first: false,
            },
            // Black pixels take no memory until they are written.
            None => Draft {
                canvas: Canvas::new(size, Color::BLACK),
                damage: size.rect().into(),
                is_first: true,
            },
        }
    }

    /// Shows it on a display whose last picture had the size `shown`, and gives the canvas back.
    pub fn show(
        self,
        display: &mut dyn Display,
        shown: Option<Size>,
    ) -> Result<Canvas, DisplayError> {
        let (pixels, size) = (self.lent.as_deref().unwrap_or(&self.canvas), display.size());
        if shown == Some(pixels.size()) || pixels.size() == size {
            display.present(&Update::centered(pixels, &self.changes.into_areas(), size))?;
        } else {
            let framed = on_black(pixels, size);
            display.present(&Update::centered(&framed, &[size.rect()], size))?;
        }
        Ok(self.canvas)
    }
}

impl Draft {
    /// Takes the damaged areas from `finished` or `compose`; see [`super::Presenter::present`].
    pub fn fill(
        mut self,
        is_slow: bool,
        finished: Option<Arc<Canvas>>,
        mut compose: impl FnMut(Rect, &mut Canvas),
    ) -> Picture {
        let (lent, bounds) = (finished.filter(|_| !is_slow), self.canvas.bounds());
        let areas = self.damage.rects().iter().map(|a| a.intersect(bounds));
        let mut changes = Changes::default();
        for area in areas.filter(|area| !area.is_empty()) {
            if is_slow && !self.is_first {
                changes.watch(area, &mut self.canvas, &mut compose);
                continue;
            }
            if lent.is_none() {
                compose(area, &mut self.canvas);
            }
            changes.add(area);
        }
        Picture {
            canvas: self.canvas,
            lent,
            changes,
        }
    }
}

/// `canvas` in the middle of a black picture of `size`. Clearing the display
/// and then drawing would need no copy, but would flash.
fn on_black(canvas: &Canvas, size: Size) -> Canvas {
    let mut framed = Canvas::new(size, Color::BLACK);
    let Update { at, areas, .. } = Update::centered(canvas, &[canvas.bounds()], size);
    for area in areas {
        for (to, from) in framed.rows_mut(area.translate(at)).zip(canvas.rows(area)) {
            to.copy_from_slice(from);
        }
    }
    framed
}
