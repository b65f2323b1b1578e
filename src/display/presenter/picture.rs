//! What the main thread hands to the display thread.

use std::sync::Arc;

use super::narrow::Changes;
use crate::display::{Display, DisplayError, Update};
use crate::gfx::{Canvas, Color, Damage, Rect, Size};

/// A picture, and where it differs from the one before.
pub(super) struct Picture {
    /// For a slow display, the whole picture. For a fast one, valid only in the changed areas.
    canvas: Canvas,
    /// The engine's own screen. If it is present, the pixels are read from it instead.
    lent: Option<Arc<Canvas>>,
    changes: Changes,
}

impl Picture {
    /// Makes the picture that follows the one on `earlier`. The damaged areas come from `finished`
    /// or `compose`; see [`super::Presenter::present`].
    pub fn draw(
        earlier: Option<Canvas>,
        size: Size,
        damage: Damage,
        is_slow: bool,
        finished: Option<Arc<Canvas>>,
        mut compose: impl FnMut(Rect, &mut Canvas),
    ) -> Self {
        let earlier = earlier.filter(|canvas| canvas.size() == size);
        let is_first = earlier.is_none();
        let damage = if is_first { size.rect().into() } else { damage };
        let mut picture = Self {
            // Black pixels take no memory until they are written.
            canvas: earlier.unwrap_or_else(|| Canvas::new(size, Color::BLACK)),
            lent: finished.filter(|_| !is_slow),
            changes: Changes::default(),
        };
        let bounds = picture.canvas.bounds();
        let areas = damage.rects().iter().map(|area| area.intersect(bounds));
        for area in areas.filter(|area| !area.is_empty()) {
            if is_slow && !is_first {
                picture
                    .changes
                    .compose_and_compare(area, &mut picture.canvas, &mut compose);
                continue;
            }
            if picture.lent.is_none() {
                compose(area, &mut picture.canvas);
            }
            picture.changes.add(area);
        }
        picture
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
