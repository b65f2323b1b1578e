//! Rotation in software, for displays that cannot turn the picture themselves.

use crate::gfx::{Canvas, Rect, Rotation};

/// Columns that a quarter turn gathers in one pass. Sixteen pixels fill an
/// ARM9's cache line, so no line of the canvas is fetched once per pixel.
const BAND: i32 = 16;

/// Rotates parts of a canvas, a few rows at a time.
#[derive(Default)]
pub(super) struct Rotator {
    scratch: Vec<u16>,
}

impl Rotator {
    /// Rotates `area` clockwise, and passes its rows to `emit` from the top.
    pub fn rows<E>(
        &mut self,
        canvas: &Canvas,
        area: Rect,
        rotation: Rotation,
        mut emit: impl FnMut(&[u16]) -> Result<(), E>,
    ) -> Result<(), E> {
        let area = area.intersect(canvas.bounds());
        let height = area.height() as usize;
        let mut bands = (area.left..area.right)
            .step_by(BAND as usize)
            .map(|left| Rect::from_edges(left, area.top, area.right.min(left + BAND), area.bottom));
        match rotation {
            Rotation::Deg0 => canvas.rows(area).try_for_each(emit),
            Rotation::Deg90 => bands.try_for_each(|band| {
                self.gather(canvas, band, (0..height).rev());
                self.scratch.chunks(height).try_for_each(&mut emit)
            }),
            Rotation::Deg180 => area.rows().rev().try_for_each(|y| {
                self.scratch.clear();
                for row in canvas.rows(Rect::from_edges(area.left, y, area.right, y + 1)) {
                    self.scratch.extend(row.iter().rev());
                }
                emit(&self.scratch)
            }),
            Rotation::Deg270 => bands.rev().try_for_each(|band| {
                self.gather(canvas, band, 0..height);
                self.scratch.rchunks(height).try_for_each(&mut emit)
            }),
        }
    }

    /// Makes each column of `band` a row of the scratch. `places` says where
    /// in that row each pixel goes, from the top of the column.
    fn gather(&mut self, canvas: &Canvas, band: Rect, places: impl Iterator<Item = usize>) {
        let height = band.height() as usize;
        self.scratch.resize(band.area(), 0);
        for (row, mut place) in canvas.rows(band).zip(places) {
            for pixel in row {
                self.scratch[place] = *pixel;
                place += height;
            }
        }
    }
}
