//! A line through evenly spaced values.
//!
//! It changes with every sample, so it is drawn in integers: each pixel column is four narrow
//! ones, and the line covers one stretch of each. When it scrolls, only its ends are worked out again.

use std::ops::Range;

use super::{Color, Painter, Point, Rect, kernels};

/// How many narrow columns a pixel column has.
const FINE: i32 = 4;

/// Heights are in this many parts of a pixel. Four whole columns then add up to 256.
const UNIT: i32 = 64;

/// A line that has scrolled by more values than this is worked out afresh.
const MAX_SCROLL: usize = 32;

/// How values become a line.
#[derive(Clone, Copy)]
pub struct Chart {
    pub rect: Rect,
    /// The values of the bottom and top rows. A value beyond them is drawn on that row.
    pub min: i32,
    pub max: i32,
    /// Pixels from one value to the next. The first is on the left edge.
    pub step: i32,
    /// The side of the square pen.
    pub pen: i32,
}

/// A line, as a stretch of alphas for each column from the left edge on.
#[derive(Default)]
pub struct Plot {
    values: Vec<i32>,
    /// The row of each stretch's top, and where its alphas end.
    columns: Vec<(i32, u32)>,
    alphas: Vec<u8>,
}

impl Chart {
    /// The line through `values`, as far as it lies in `clip`. `earlier` only saves work; it must
    /// come from the same chart and clip.
    pub fn plot(self, values: Vec<i32>, clip: Rect, earlier: &Plot) -> Plot {
        let visible = clip.intersect(self.rect);
        let visible = visible.translate(Point::ORIGIN - self.rect.origin());
        let step = self.step as usize;
        // A column depends on no values that are further off than this.
        let margin = (self.pen as usize / 2 + 2).div_ceil(step);
        let kept = (0..=MAX_SCROLL.min(earlier.values.len()))
            .map(|dropped| &earlier.values[dropped..])
            .find(|kept| values.starts_with(kept))
            .filter(|kept| kept.len() > 3 * margin && clip.covers(self.rect));
        let mut plot = Plot::default();
        if let Some(kept) = kept {
            let (dropped, last) = (earlier.values.len() - kept.len(), kept.len() - 1 - margin);
            plot.columns.reserve(self.rect.width() as usize);
            plot.alphas.reserve(earlier.alphas.len() + 256);
            let edge = (margin * step) as i32;
            self.trace(&values[..=2 * margin], 0..edge, visible, &mut plot);
            plot.copy(earlier, (dropped + margin) * step..(dropped + last) * step);
            let rest = edge..edge + visible.right - (last * step) as i32;
            self.trace(&values[last - margin..], rest, visible, &mut plot);
        } else {
            let hidden = visible.left.clamp(0, self.rect.width());
            plot.columns.resize(hidden as usize, (0, 0));
            self.trace(&values, hidden..visible.right, visible, &mut plot);
        }
        Plot { values, ..plot }
    }

    /// Adds some columns of the line through `values`, cut to the rows of `visible`.
    fn trace(self, values: &[i32], columns: Range<i32>, visible: Rect, plot: &mut Plot) {
        let (heights, half) = (self.heights(values), self.pen * UNIT / 2);
        let tops = self.under_pen(&heights, -half, i32::MAX / 2, i32::min);
        let bottoms = self.under_pen(&heights, half, i32::MIN / 2, i32::max);
        let all = (tops.as_chunks::<4>().0.iter()).zip(bottoms.as_chunks::<4>().0);
        for (tops, bottoms) in all.skip(columns.start as usize).take(columns.len()) {
            let top = (tops.iter().fold(i32::MAX, |a, b| a.min(*b)) / UNIT).max(visible.top);
            let bottom = bottoms.iter().fold(i32::MIN, |a, b| a.max(*b)) / UNIT + 1;
            plot.alphas
                .extend((top..bottom.min(visible.bottom)).map(|y| {
                    let covered = |narrow: usize| {
                        (bottoms[narrow].min((y + 1) * UNIT) - tops[narrow].max(y * UNIT)).max(0)
                    };
                    (covered(0) + covered(1) + covered(2) + covered(3)).min(255) as u8
                }));
            plot.columns.push((top, plot.alphas.len() as u32));
        }
    }

    /// The line's distance from the top, for each narrow column from the first pixel's middle on.
    fn heights(self, values: &[i32]) -> Vec<i32> {
        let Self { min, max, step, .. } = self;
        let scale =
            (i64::from((self.rect.height() - 1) * UNIT) << 16) / i64::from(max - min).max(1);
        let per_column = (1 << 16) / i64::from(step * FINE);
        let mut heights: Vec<i32> = Vec::with_capacity(values.len() * (step * FINE) as usize);
        for value in values {
            let depth = i64::from(max - value.clamp(&min, &max)) * scale;
            let height = UNIT / 2 + ((depth + (1 << 15)) >> 16) as i32;
            if let Some(&last) = heights.last() {
                let slope = i64::from(height - last) * per_column;
                let between = |column| last + ((slope * i64::from(column)) >> 16) as i32;
                heights.extend((1..step * FINE).map(between));
            }
            heights.push(height);
        }
        heights
    }

    /// For each narrow column from the left edge on, the height that `pick` prefers of those
    /// under the pen, plus `offset`; or `none`.
    fn under_pen(
        self,
        heights: &[i32],
        offset: i32,
        none: i32,
        pick: impl Fn(i32, i32) -> i32,
    ) -> Vec<i32> {
        let pen = (self.pen * FINE) as usize;
        let mut best = Vec::with_capacity(heights.len() + 2 * pen + 8);
        best.resize(pen / 2 + FINE as usize / 2 - 1, none);
        best.extend(heights.iter().map(|height| height + offset));
        best.resize(best.len() + pen + FINE as usize, none);
        // Each pass at most doubles the number of columns that an entry covers.
        let mut covered = 1;
        while covered < pen {
            let step = covered.min(pen - covered);
            for index in 0..best.len() - step {
                best[index] = pick(best[index], best[index + step]);
            }
            covered += step;
        }
        best
    }
}

impl Plot {
    /// Appends some columns of another plot.
    fn copy(&mut self, other: &Self, columns: Range<usize>) {
        let [start, end] = [columns.start, columns.end].map(|x| other.columns[x - 1].1);
        let base = self.alphas.len() as u32;
        let moved = |&(top, end): &(i32, u32)| (top, end - start + base);
        self.columns
            .extend(other.columns[columns].iter().map(moved));
        self.alphas
            .extend_from_slice(&other.alphas[start as usize..end as usize]);
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        4 * self.values.capacity() + 8 * self.columns.capacity() + self.alphas.capacity()
    }

    /// Draws it on the chart whose corner is `at`, with a painter for the clip that it was made for.
    pub fn draw(&self, painter: &mut Painter<'_>, at: Point, color: Color) {
        let clip = painter.clip();
        if clip.is_empty() {
            return;
        }
        let (pixels, pitch) = painter.pixels_from(clip.origin());
        let mut start = 0;
        for (&(top, end), x) in self.columns.iter().zip(at.x - clip.left..) {
            let alphas = &self.alphas[std::mem::replace(&mut start, end as usize)..end as usize];
            if x < 0 || alphas.is_empty() {
                continue;
            }
            let mut index = (at.y + top - clip.top) as usize * pitch + x as usize;
            for alpha in alphas {
                pixels[index] = kernels::mix(pixels[index], color.0, *alpha);
                index += pitch;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::gfx::{Canvas, Size};
    use crate::testing::{RED, assert_art};

    fn drawn(plot: &Plot, chart: Chart, size: Size) -> Canvas {
        let mut canvas = Canvas::new(size, Color::BLACK);
        let mut painter = Painter::new(&mut canvas, chart.rect);
        plot.draw(&mut painter, chart.rect.origin(), RED);
        canvas
    }

    fn plot(values: &[i32]) -> Canvas {
        let rect = Size::new(7, 3).rect();
        let chart = Chart {
            rect,
            min: 0,
            max: 10,
            step: 2,
            pen: 1,
        };
        let plot = chart.plot(values.into(), rect, &Plot::default());
        drawn(&plot, chart, rect.size())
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

    #[test]
    fn only_the_columns_in_sight_are_worked_out() {
        let whole = Size::new(60, 20);
        let chart = |x| Chart {
            rect: Rect::new(Point::new(x, 0), whole),
            min: 0,
            max: 10,
            step: 1,
            pen: 2,
        };
        let line = |x, size: Size| {
            let plot = chart(x).plot([0, 10, 3].repeat(20), size.rect(), &Plot::default());
            (drawn(&plot, chart(x), size), plot.alphas.len())
        };
        let ((all, _), (end, alphas)) = (line(0, whole), line(-55, Size::new(5, 20)));
        assert!(alphas <= 5 * 20);
        let last_columns = all.rows(Rect::from_edges(55, 0, 60, 20));
        assert!(end.rows(end.bounds()).eq(last_columns));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn an_earlier_line_changes_no_pixel(
            (step, pen) in (1..6, 1..=8),
            (x, y) in prop_oneof![3 => Just((2, 1)), 1 => (-70..70, -30..30)],
            additions in prop::collection::vec(prop::collection::vec(0..12, 0..9), 1..30),
        ) {
            let (size, rect) = (Size::new(64, 24), Rect::new(Point::new(x, y), Size::new(60, 20)));
            let chart = Chart { rect, min: 0, max: 10, step, pen };
            let (mut values, mut earlier) = (Vec::new(), Plot::default());
            for more in additions {
                values.extend(more);
                values.drain(..values.len().saturating_sub((59 / step + 1) as usize));
                earlier = chart.plot(values.clone(), size.rect(), &earlier);
                let afresh = chart.plot(values.clone(), size.rect(), &Plot::default());
                prop_assert!(drawn(&earlier, chart, size) == drawn(&afresh, chart, size));
            }
        }
    }
}
