//! Narrows damage to the pixels that really changed, for displays on a slow bus.
//!
//! The engine reports the whole of a redrawn widget. The main thread compares
//! as it composes and notes the changed runs; the display thread covers those
//! with windows.

mod bands;
#[cfg(test)]
mod tests;

use self::bands::{PIXEL_BYTES, ROWS_BYTES, WINDOW_BYTES};
use crate::gfx::{Canvas, Rect};

/// A run goes on across up to this many unchanged pixels.
const GAP: i32 = 2;

/// Rows composed at a time, so that the old pixels need little room and stay in the cache.
const STRIP: i32 = 16;

/// These bound memory and time. A change that exceeds them is large, and gains little.
const MAX_RUNS: usize = 2048;
const MAX_WINDOWS: usize = 256;

/// Unchanged pixels that a merge may take in, round by round. Up to 5 are cheaper than a window.
const MERGE_LIMITS: [usize; 8] = [1, 2, 4, 5, 12, 32, 128, 1024];

/// Where a picture differs from the one before.
#[derive(Default)]
pub(super) struct Changes {
    /// Areas that are sent as they are.
    whole: Vec<Rect>,
    /// Runs of changed pixels, each one row high.
    runs: Vec<Rect>,
    /// How many pixels of the runs differ.
    pixels: usize,
}

impl Changes {
    /// Counts all of `area` as changed.
    pub fn add(&mut self, area: Rect) {
        self.whole.push(area);
    }

    /// Has `compose` fill `area`, which is on the canvas, and notes what that changes.
    pub fn compose_and_compare(
        &mut self,
        area: Rect,
        canvas: &mut Canvas,
        mut compose: impl FnMut(Rect, &mut Canvas),
    ) {
        let mut old = Vec::new();
        for top in area.rows().step_by(STRIP as usize) {
            let rest = Rect { top, ..area };
            if self.runs.len() >= MAX_RUNS {
                compose(rest, canvas);
                return self.add(rest);
            }
            let bottom = area.bottom.min(top + STRIP);
            let strip = Rect { bottom, ..rest };
            old.clear();
            canvas.rows(strip).for_each(|row| old.extend(row));
            compose(strip, canvas);
            let rows = old.chunks(area.width() as usize).zip(canvas.rows(strip));
            for ((old, new), y) in rows.zip(top..) {
                if old != new {
                    self.compare(old, new, area.left, y);
                }
            }
        }
    }

    fn compare(&mut self, old: &[u16], new: &[u16], left: i32, y: i32) {
        let mut run: Option<Rect> = None;
        let pixel_at = |x| Rect::from_edges(x, y, x + 1, y + 1);
        let pixels = old.iter().zip(new).zip(left..);
        for (_, x) in pixels.filter(|((old, new), _)| old != new) {
            self.pixels += 1;
            match &mut run {
                Some(run) if x - run.right <= GAP => run.right = x + 1,
                _ => self.runs.extend(run.replace(pixel_at(x))),
            }
        }
        self.runs.extend(run);
    }

    /// Rectangles that cover every change.
    ///
    /// A window costs system calls as well as bytes. So this takes the fewest that keep within
    /// 1.5 times the changed bytes, or 256 bytes more than them; failing that, the cheapest.
    pub fn into_areas(mut self) -> Vec<Rect> {
        let Some(bounds) = self.runs.iter().copied().reduce(Rect::union) else {
            return self.whole;
        };
        let changed = self.pixels * PIXEL_BYTES;
        let budget = changed + (changed / 2).max(256);
        let mut best = vec![bounds];
        if cost(&best) > budget {
            let mut windows = self.runs.clone();
            for slack in MERGE_LIMITS {
                windows = merge(windows, slack);
                if windows.len() <= MAX_WINDOWS && cost(&windows) <= cost(&best).max(budget) {
                    best.clone_from(&windows);
                }
            }
        }
        if cost(&best) > budget {
            let bands = bands::cheapest(self.runs);
            if bands.len() <= MAX_WINDOWS && cost(&bands) < cost(&best) {
                best = bands;
            }
        }
        best.append(&mut self.whole);
        best
    }
}

/// How many bytes the windows take on the bus.
fn cost(windows: &[Rect]) -> usize {
    let cost = |window: &Rect| WINDOW_BYTES + window.area() * PIXEL_BYTES;
    let bands = windows.chunk_by(|a, b| a.rows() == b.rows());
    windows.iter().map(cost).sum::<usize>() + bands.count() * ROWS_BYTES
}

/// From the top down, joins each rectangle to the window that it enlarges least, unless that
/// would take in more than `slack` further pixels.
fn merge(mut rects: Vec<Rect>, slack: usize) -> Vec<Rect> {
    rects.sort_unstable_by_key(|rect| (rect.top, rect.left));
    let (mut done, mut open) = (Vec::new(), Vec::<Rect>::new());
    for row in rects.chunk_by(|a, b| a.top == b.top) {
        let y = row.first().map_or(0, |rect| rect.top);
        let is_passed = |window: &mut Rect| (y - window.bottom) * window.width() > slack as i32;
        done.extend(open.extract_if(.., is_passed));
        for rect in row {
            let waste = |window: &Rect| {
                let joined = window.union(*rect).area();
                joined.saturating_sub(window.area() + rect.area())
            };
            match open.iter_mut().min_by_key(|window| waste(window)) {
                Some(window) if waste(window) <= slack => *window = window.union(*rect),
                _ => open.push(*rect),
            }
        }
    }
    done.append(&mut open);
    done
}
