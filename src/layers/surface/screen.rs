//! The screen's pixels, which a display may read while the engine goes on.

use std::sync::Arc;

use crate::gfx::{Canvas, Damage, Rect};

/// A canvas that can be lent.
///
/// A fast display has usually let go before the next command, and then nothing is ever copied.
/// Otherwise drawing moves to a second canvas, and only what that has missed is copied to it.
pub(super) struct Screen {
    front: Arc<Canvas>,
    /// The second canvas, and where it differs from `front`.
    spare: Option<(Arc<Canvas>, Damage)>,
}

impl Screen {
    pub fn new(canvas: Canvas) -> Self {
        Self {
            front: Arc::new(canvas),
            spare: None,
        }
    }

    /// The pixels. A clone keeps them as they are now.
    pub fn get(&self) -> &Arc<Canvas> {
        &self.front
    }

    /// The canvas, to change it within `area`.
    pub fn edit(&mut self, area: Rect) -> &mut Canvas {
        self.open(area, Rect::EMPTY)
    }

    /// The canvas, to set every pixel of `area` without reading any.
    pub fn overwrite(&mut self, area: Rect) -> &mut Canvas {
        self.open(area, area)
    }

    fn open(&mut self, area: Rect, unread: Rect) -> &mut Canvas {
        if Arc::strong_count(&self.front) > 1 {
            let whole = || (self.front.clone(), Damage::default());
            let (mut next, missed) = self.spare.take().unwrap_or_else(whole);
            let canvas = Arc::make_mut(&mut next);
            for area in missed.rects().iter().filter(|area| !unread.covers(**area)) {
                canvas.copy_from(&self.front, *area);
            }
            self.spare = Some((std::mem::replace(&mut self.front, next), Damage::default()));
        }
        if let Some((_, missed)) = &mut self.spare {
            missed.add(area.intersect(self.front.bounds()));
        }
        Arc::make_mut(&mut self.front)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::gfx::{Color, Painter, Point, Size};

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn what_is_lent_stays_as_it_was_and_the_screen_misses_nothing(
            steps in prop::collection::vec((0..5u8, [-9..49, -9..39, -9..49, -9..39], any::<u16>()), 1..60),
        ) {
            let mut model = Canvas::new(Size::new(40, 30), Color::BLACK);
            let (mut screen, mut lent) = (Screen::new(model.clone()), None);
            for (kind, [x0, y0, x1, y1], color) in steps {
                let area = Rect::from_corners(Point::new(x0, y0), Point::new(x1, y1));
                let fill = |canvas: &mut Canvas, area| Painter::new(canvas, area).fill(area, Color(color));
                match kind {
                    0 => lent = Some((screen.get().clone(), model.clone())),
                    1 => lent = None,
                    2 => [screen.overwrite(area), &mut model].into_iter().for_each(|to| fill(to, area)),
                    _ => [screen.edit(area), &mut model].into_iter().for_each(|to| fill(to, area.grow(-2))),
                }
                prop_assert!(**screen.get() == model);
                prop_assert!(lent.iter().all(|(lent, then)| **lent == *then));
            }
        }
    }
}
