//! A line through evenly spaced values.
//!
//! It changes with every sample, so it is drawn directly and in integers: each
//! pixel column is four narrow ones, and the line covers one stretch of each.

use std::ops::RangeInclusive;

use super::{Color, Painter, Point, Rect};

/// Narrow columns in a pixel.
const FINE: i32 = 4;

/// Heights are in this many parts of a pixel. Four whole columns then add up to 256.
const UNIT: i32 = 64;

/// The heights of a line across a rectangle.
pub struct Plot {
    rect: Rect,
    /// From the top of `rect`, for each narrow column from the middle of its first pixel.
    heights: Vec<i32>,
}

impl Plot {
    /// Values lie `step` pixels apart from the left edge on. The ends of `range`
    /// are the bottom and top rows, and a value outside it is drawn there.
    pub fn new(
        rect: Rect,
        range: RangeInclusive<i32>,
        step: i32,
        values: impl Iterator<Item = i32>,
    ) -> Self {
        let (min, max) = range.into_inner();
        let scale = (i64::from((rect.height() - 1) * UNIT) << 16) / i64::from(max - min).max(1);
        let per_column = (1 << 16) / i64::from(step * FINE);
        let mut heights: Vec<i32> = Vec::new();
        for value in values {
            let height = UNIT / 2
                + ((i64::from(max - value.clamp(min, max)) * scale + (1 << 15)) >> 16) as i32;
            if let Some(&last) = heights.last() {
                let slope = i64::from(height - last) * per_column;
                heights.extend(
                    (1..step * FINE)
                        .map(|column| last + ((slope * i64::from(column)) >> 16) as i32),
                );
            }
            heights.push(height);
        }
        Self { rect, heights }
    }

    /// Draws the line with a square pen of `width` pixels.
    pub fn draw(&self, painter: &mut Painter<'_>, width: i32, color: Color) {
        let mut painter = painter.within(self.rect);
        let (reach, half) = (width * FINE / 2, width * UNIT / 2);
        let count = self.heights.len() as i32;
        let visible = painter.clip().translate(Point::ORIGIN - self.rect.origin());
        for x in visible.left..visible.right.min((count + reach) / FINE + 1) {
            let stretches = [0, 1, 2, 3].map(|narrow| {
                let next = x * FINE + narrow - FINE / 2 + 1;
                let (first, end) = (
                    (next - reach).clamp(0, count),
                    (next + reach).clamp(0, count),
                );
                let under_pen = self.heights[first as usize..end as usize].iter();
                under_pen.fold((i32::MAX / 2, i32::MIN / 2), |(top, bottom), height| {
                    (top.min(height - half), bottom.max(height + half))
                })
            });
            let top = stretches.iter().map(|stretch| stretch.0).min().unwrap_or(0) / UNIT;
            let bottom = stretches.iter().map(|stretch| stretch.1).max().unwrap_or(0) / UNIT + 1;
            for y in top.max(visible.top)..bottom.min(visible.bottom) {
                let covered = |(top, bottom): (i32, i32)| {
                    (bottom.min((y + 1) * UNIT) - top.max(y * UNIT)).max(0)
                };
                let alpha = stretches.into_iter().map(covered).sum::<i32>().min(255) as u8;
                painter.pixel(self.rect.origin() + Point::new(x, y), color, alpha);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gfx::{Canvas, Size};
    use crate::testing::{RED, assert_art};

    fn plot(values: &[i32]) -> Canvas {
        let mut canvas = Canvas::new(Size::new(7, 3), Color::BLACK);
        let rect = canvas.bounds();
        Plot::new(rect, 0..=10, 2, values.iter().copied()).draw(
            &mut Painter::new(&mut canvas, rect),
            1,
            RED,
        );
        canvas
    }

    #[test]
    fn a_level_line_is_sharp_and_ends_at_its_last_value() {
        assert_art(&plot(&[5, 5, 5]), "....... RRRRR.. .......");
    }

    #[test]
    fn values_outside_the_range_lie_on_its_edge() {
        assert_art(&plot(&[99, 10]), "RRR.... ....... .......");
        assert_art(&plot(&[-4]), "....... ....... R......");
    }

    #[test]
    fn no_values_draw_nothing() {
        assert_art(&plot(&[]), "....... ....... .......");
    }
}
