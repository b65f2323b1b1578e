//! How much of each pixel a shape or glyph covers, as runs.

use serde::{Deserialize, Serialize};

use super::{Point, Rect, Size};

/// Shorter stretches of empty or solid pixels are blended along with their
/// neighbours, which is cheaper than starting another run.
const MIN_STRETCH: usize = 12;

/// A shape reduced to horizontal runs, ready to be drawn in any colour.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coverage {
    bounds: Rect,
    runs: Vec<Run>,
    alphas: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Run {
    start: Point,
    length: u16,
    /// Where its alphas begin; `None` for a solid run.
    alphas: Option<u32>,
}

/// The part of a run that lies inside a clip.
pub struct Span<'a> {
    pub start: Point,
    pub length: usize,
    /// `None` where every pixel is covered fully.
    pub alphas: Option<&'a [u8]>,
}

impl Coverage {
    /// From one alpha for each pixel of `area`, in rows from the top.
    pub fn from_mask(area: Rect, mask: &[u8]) -> Self {
        let mut coverage = Self::default();
        for (y, row) in area.rows().zip(mask.chunks(area.width().max(1) as usize)) {
            coverage.push_row(Point::new(area.left, y), row);
        }
        coverage.runs.shrink_to_fit();
        coverage.alphas.shrink_to_fit();
        coverage
    }

    /// Adds the alphas from `origin` on. Rows come from the top, and their pieces from the left.
    pub(super) fn push_row(&mut self, origin: Point, row: &[u8]) {
        let at = |x: usize| origin + Point::new(x as i32, 0);
        let (mut x, mut blended_from) = (0, 0);
        for stretch in row.chunk_by(|a, b| a == b) {
            let end = x + stretch.len();
            let is_long = stretch.len() >= MIN_STRETCH;
            let is_gap = stretch[0] == 0 && (is_long || x == blended_from || end == row.len());
            let is_solid = stretch[0] == u8::MAX && is_long;
            if is_gap || is_solid {
                self.push_blended(at(blended_from), &row[blended_from..x]);
                blended_from = end;
            }
            if is_solid {
                self.push(at(x), stretch.len(), None);
            }
            x = end;
        }
        self.push_blended(at(blended_from), &row[blended_from..]);
    }

    fn push_blended(&mut self, start: Point, alphas: &[u8]) {
        if !alphas.is_empty() {
            self.push(start, alphas.len(), Some(self.alphas.len() as u32));
            self.alphas.extend_from_slice(alphas);
        }
    }

    fn push(&mut self, start: Point, length: usize, alphas: Option<u32>) {
        let rect = Rect::new(start, Size::new(length as i32, 1));
        self.bounds = self.bounds.union(rect);
        self.runs.push(Run {
            start,
            length: length as u16,
            alphas,
        });
    }

    /// The smallest rectangle around every covered pixel.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.runs.as_slice()) + self.alphas.len()
    }

    /// The runs, moved by `offset` and cut to `clip`.
    pub fn spans(&self, offset: Point, clip: Rect) -> impl Iterator<Item = Span<'_>> {
        let above = self
            .runs
            .partition_point(|run| run.start.y + offset.y < clip.top);
        self.runs[above..]
            .iter()
            .take_while(move |run| run.start.y + offset.y < clip.bottom)
            .filter_map(move |run| {
                let start = run.start + offset;
                let left = start.x.max(clip.left);
                let right = (start.x + i32::from(run.length)).min(clip.right);
                (left < right).then(|| {
                    let (skipped, length) = ((left - start.x) as usize, (right - left) as usize);
                    Span {
                        start: Point::new(left, start.y),
                        length,
                        alphas: run
                            .alphas
                            .map(|first| &self.alphas[first as usize + skipped..][..length]),
                    }
                })
            })
    }
}
