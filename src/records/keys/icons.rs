//! The keys' icons. They are drawn, so that they suit any size and need no font.

use crate::gfx::{Coverage, Path, Point, Raster, Vector};

/// A sign on a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Icon {
    Backspace,
    Enter,
    Cancel,
    Shift,
    ShiftLock,
    Space,
    Earlier,
    Later,
}

/// Icons are designed on a grid of this many steps to the em, around their middle.
const STEPS: f32 = 20.0;

impl Icon {
    /// The lines that make it up, each through some points.
    #[rustfmt::skip]
    fn strokes(self) -> &'static [&'static [(i8, i8)]] {
        match self {
            Self::Backspace => &[
                &[(-11, 0), (-5, -7), (10, -7), (10, 7), (-5, 7), (-11, 0)],
                &[(-2, -3), (4, 3)],
                &[(-2, 3), (4, -3)],
            ],
            Self::Enter => &[&[(9, -7), (9, 2), (-9, 2)], &[(-4, -3), (-9, 2), (-4, 7)]],
            Self::Cancel => &[&[(-6, -6), (6, 6)], &[(-6, 6), (6, -6)]],
            Self::Shift => &[&[(0, -8), (9, 1), (4, 1), (4, 8), (-4, 8), (-4, 1), (-9, 1), (0, -8)]],
            Self::ShiftLock => &[
                &[(0, -9), (9, 0), (4, 0), (4, 4), (-4, 4), (-4, 0), (-9, 0), (0, -9)],
                &[(-4, 8), (4, 8)],
            ],
            Self::Space => &[&[(-9, 1), (-9, 5), (9, 5), (9, 1)]],
            Self::Earlier => &[&[(3, -6), (-3, 0), (3, 6)]],
            Self::Later => &[&[(-3, -6), (3, 0), (-3, 6)]],
        }
    }

    /// Its pixels around `center`, to go with text of size `em`.
    pub fn coverage(self, center: Point, em: i32, raster: Raster) -> Coverage {
        let width = ((em + 8) / 13).max(1);
        // Points lie on the pixel grid, so that level and upright lines are sharp.
        let aside = if width % 2 == 0 { 0.0 } else { 0.5 };
        let place = |middle: i32, steps: i8| {
            middle as f32 + (f32::from(steps) * em as f32 / STEPS).round() + aside
        };
        let mut path = Path::default();
        for stroke in self.strokes() {
            let points = stroke
                .iter()
                .map(|&(x, y)| Vector::new(place(center.x, x), place(center.y, y)));
            path = path.polyline(points);
        }
        path.round_stroke(width as f32, raster)
    }
}
