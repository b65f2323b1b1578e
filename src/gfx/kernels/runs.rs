//! Shapes and glyphs as horizontal runs: making them, clipping them and drawing them.

use std::ops::Range;

use super::{Job, KernelKind, Same, pixels_where_masked, run};

/// Shorter stretches of empty or solid pixels are blended along with their
/// neighbours, which is cheaper than starting another run.
const MIN_STRETCH: usize = 12;

/// Neighbouring pixels of one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The column of its first pixel.
    pub x: i32,
    /// Its row.
    pub y: i32,
    /// The number of pixels.
    pub length: u16,
    /// Where its alphas begin; `None` for a solid run.
    pub alphas: Option<u32>,
}

/// Adds the runs of `row`, whose first pixel is at `left` and `y`, and their alphas.
pub fn split_row(left: i32, y: i32, row: &[u8], runs: &mut Vec<Run>, alphas: &mut Vec<u8>) {
    let mut push = |part: Range<usize>, is_solid: bool| {
        if part.is_empty() {
            return;
        }
        runs.push(Run {
            x: left + part.start as i32,
            y,
            length: part.len() as u16,
            alphas: (!is_solid).then_some(alphas.len() as u32),
        });
        if !is_solid {
            alphas.extend_from_slice(&row[part]);
        }
    };
    let (mut x, mut blended_from) = (0, 0);
    for stretch in row.chunk_by(|a, b| a == b) {
        let end = x + stretch.len();
        let is_long = stretch.len() >= MIN_STRETCH;
        let is_gap = stretch[0] == 0 && (is_long || x == blended_from || end == row.len());
        let is_solid = stretch[0] == u8::MAX && is_long;
        if is_gap || is_solid {
            push(blended_from..x, false);
            blended_from = end;
        }
        if is_solid {
            push(x..end, true);
        }
        x = end;
    }
    push(blended_from..row.len(), false);
}

/// Runs at a place in a buffer, and the part of the buffer that may be drawn on.
pub struct PlacedRuns<'a> {
    /// In rows from the top.
    pub runs: &'a [Run],
    /// The alphas of all the runs.
    pub alphas: &'a [u8],
    /// How far right the runs are moved.
    pub x: i32,
    /// How far down they are moved.
    pub y: i32,
    /// The buffer's columns that may be drawn on.
    pub columns: Range<i32>,
    /// The buffer's rows that may be drawn on.
    pub rows: Range<i32>,
    /// The width of the buffer.
    pub stride: usize,
}

/// The part of a run that shows.
struct Span<'a> {
    /// Indices into the buffer.
    pixels: Range<usize>,
    /// `None` where every pixel is covered fully.
    alphas: Option<&'a [u8]>,
}

impl<'a> PlacedRuns<'a> {
    /// Draws the runs on `pixels` in one colour.
    pub fn paint(self, pixels: &mut [u16], color: u16) {
        run(Paint {
            placed: self,
            pixels,
            color,
        });
    }

    /// Copies the pixels that the runs touch from a buffer of the same size.
    pub fn copy(self, pixels: &mut [u16], source: &[u16]) {
        for run in self.runs_in_rows() {
            let Some(span) = self.span(run) else { continue };
            let (to, from) = (&mut pixels[span.pixels.clone()], &source[span.pixels]);
            match span.alphas {
                Some(alphas) => pixels_where_masked(to, from, alphas),
                None => to.copy_from_slice(from),
            }
        }
    }

    #[inline(always)]
    fn runs_in_rows(&self) -> &'a [Run] {
        let is_above = |run: &Run| run.y + self.y < self.rows.start;
        let is_not_below = |run: &Run| run.y + self.y < self.rows.end;
        // Most glyphs are whole, and need no search.
        let mut runs = self.runs;
        if runs.first().is_some_and(is_above) {
            runs = &runs[runs.partition_point(is_above)..];
        }
        if !runs.last().is_some_and(is_not_below) {
            runs = &runs[..runs.partition_point(is_not_below)];
        }
        runs
    }

    #[inline(always)]
    fn span(&self, run: &Run) -> Option<Span<'a>> {
        let start = run.x + self.x;
        let left = start.max(self.columns.start);
        let right = (start + i32::from(run.length)).min(self.columns.end);
        if left >= right {
            return None;
        }
        let (skipped, length) = ((left - start) as usize, (right - left) as usize);
        let first = (run.y + self.y) as usize * self.stride + left as usize;
        let alphas = run.alphas.map(|first| first as usize + skipped);
        Some(Span {
            pixels: first..first + length,
            alphas: alphas.map(|first| &self.alphas[first..first + length]),
        })
    }
}

/// The work of [`PlacedRuns::paint`].
pub(super) struct Paint<'a> {
    pub placed: PlacedRuns<'a>,
    pub pixels: &'a mut [u16],
    pub color: u16,
}

impl Job for Paint<'_> {
    #[inline(always)]
    fn run(self, kind: impl KernelKind) {
        let Self {
            placed,
            pixels,
            color,
        } = self;
        for run in placed.runs_in_rows() {
            let Some(span) = placed.span(run) else {
                continue;
            };
            let row = &mut pixels[span.pixels];
            match span.alphas {
                Some(alphas) => kind.blend(row, Same(color), alphas, u8::MAX),
                None => kind.fill(row, color),
            }
        }
    }
}
