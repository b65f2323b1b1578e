//! A frame of video, drawn from the memory that it was decoded into.

use super::canvas::rows;
use super::picture::Words;
use super::{Color, Painter, Point, Rect, Size};

/// RGB565 rows with padding between them.
pub struct Frame {
    words: Words,
    size: Size,
    /// The size with the padding.
    plane: Size,
}

impl Frame {
    /// Fails unless `words` holds rows of `size` that are `stride` apart.
    pub fn new(words: Words, size: Size, stride: usize) -> Option<Self> {
        let plane = Size::new(stride.try_into().ok()?, size.height);
        let fits = plane.holds(size) && plane.area() <= (*words).as_ref().len();
        fits.then_some(Self { words, size, plane })
    }

    /// Draws it in the middle of `window`, with black around it.
    pub fn draw(&self, painter: &mut Painter<'_>, window: Rect) {
        let (mut painter, place) = (painter.within(window), window.centered(self.size));
        for bar in window.strips_around(place) {
            painter.fill(bar, Color::BLACK);
        }
        let area = place.intersect(painter.clip());
        let part = area.translate(Point::ORIGIN - place.origin());
        let sources = rows((*self.words).as_ref(), self.plane, part);
        for (row, source) in painter.rows_mut(area).zip(sources) {
            row.copy_from_slice(source);
        }
    }
}
