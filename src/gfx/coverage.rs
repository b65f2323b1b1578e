//! How much of each pixel a shape or glyph covers, as runs.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::kernels::{PlacedRuns, Run, split_row};
use super::{Point, Rect};

/// A shape reduced to horizontal runs, ready to be drawn in any colour.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Coverage {
    bounds: Rect,
    runs: Vec<Run>,
    alphas: Vec<u8>,
}

impl Coverage {
    /// An empty coverage, with room for some runs and their alphas.
    pub(super) fn with_capacity(runs: usize, alphas: usize) -> Self {
        Self {
            bounds: Rect::EMPTY,
            runs: Vec::with_capacity(runs),
            alphas: Vec::with_capacity(alphas),
        }
    }

    /// Makes it from one alpha for each pixel of `area`, in rows from the top.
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
        let old = self.runs.len();
        split_row(origin.x, origin.y, row, &mut self.runs, &mut self.alphas);
        if let (Some(first), Some(last)) = (self.runs.get(old), self.runs.last()) {
            let right = last.x + i32::from(last.length);
            let added = Rect::from_edges(first.x, origin.y, right, origin.y + 1);
            self.bounds = self.bounds.union(added);
        }
    }

    /// As [`Coverage::push_row`] for a piece that is too short to be worth splitting.
    pub(super) fn push_run(&mut self, origin: Point, row: &[u8]) {
        let (first, length) = (self.alphas.len(), row.len());
        self.alphas.extend_from_slice(row);
        let (x, y) = (origin.x, origin.y);
        self.runs.push(Run {
            x,
            y,
            length: length as u16,
            alphas: Some(first as u32),
        });
        let added = Rect::from_edges(x, y, x + length as i32, y + 1);
        self.bounds = self.bounds.union(added);
    }

    /// A tight rectangle around every covered pixel.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.runs.as_slice()) + self.alphas.len()
    }

    /// The runs, moved by `offset` and cut to `clip`, on a canvas of this width.
    pub(super) fn place(&self, offset: Point, clip: Rect, width: i32) -> PlacedRuns<'_> {
        PlacedRuns {
            runs: &self.runs,
            alphas: &self.alphas,
            x: offset.x,
            y: offset.y,
            columns: clip.left..clip.right,
            rows: clip.rows(),
            stride: width as usize,
        }
    }
}

impl<'de> Deserialize<'de> for Coverage {
    /// Drawing relies on runs that are in order, lie in the bounds and have their alphas.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (bounds, runs, alphas): (Rect, Vec<Run>, Vec<u8>) =
            Deserialize::deserialize(deserializer)?;
        let is_valid = |run: &Run| {
            let has_alphas =
                |first| alphas.get(first as usize..).map(<[u8]>::len) >= Some(run.length.into());
            bounds.contains(Point::new(run.x, run.y))
                && i32::from(run.length) <= bounds.right - run.x
                && run.alphas.is_none_or(has_alphas)
        };
        if !runs.iter().all(is_valid) || !runs.is_sorted_by_key(|run| run.y) {
            return Err(de::Error::custom("not a whole coverage"));
        }
        Ok(Self {
            bounds,
            runs,
            alphas,
        })
    }
}

// Not derived, because the kernels do not depend on serde.
impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.x, self.y, self.length, self.alphas).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Run {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (x, y, length, alphas) = Deserialize::deserialize(deserializer)?;
        Ok(Self {
            x,
            y,
            length,
            alphas,
        })
    }
}
