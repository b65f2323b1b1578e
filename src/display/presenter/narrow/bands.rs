//! The cheapest cover of some runs by bands of windows that share their rows.

use std::ops::Range;

use crate::gfx::Rect;

/// What opening a window costs on a MIPI bus: a command for its columns, and one to start writing.
pub const WINDOW_BYTES: usize = 6;
/// One more command sets its rows, unless the window before had the same.
pub const ROWS_BYTES: usize = 5;
pub const PIXEL_BYTES: usize = 2;

/// A higher band would save less than a byte in each row.
const MAX_HEIGHT: i32 = 12;

/// Searching more runs than this would take a small board longer than sending their surroundings.
const MAX_RUNS: usize = 512;

/// Windows that cover `runs`, each of which is one row high.
pub fn cheapest(mut runs: Vec<Rect>) -> Vec<Rect> {
    if runs.len() > MAX_RUNS {
        return runs;
    }
    runs.sort_unstable_by_key(|run| run.top);
    let rows: Vec<_> = runs.chunk_by(|a, b| a.top == b.top).collect();
    // For each number of rows from the top: their least cost, and its last band with its first row.
    let mut best = vec![(0, 0, Vec::new())];
    for (last, row) in rows.iter().enumerate() {
        let (bottom, mut band) = (row[0].bottom, Vec::new());
        let mut choice = (usize::MAX, 0, Vec::new());
        for first in (0..=last).rev() {
            let top = rows[first][0].top;
            if bottom - top > MAX_HEIGHT {
                break;
            }
            band.extend(rows[first].iter().map(|run| run.left..run.right));
            join(&mut band, 0);
            let (height, mut windows) = ((bottom - top) as usize, band.clone());
            join(&mut windows, (WINDOW_BYTES / (height * PIXEL_BYTES)) as i32);
            let bytes = |columns: &Range<i32>| WINDOW_BYTES + columns.len() * height * PIXEL_BYTES;
            let cost = best[first].0 + ROWS_BYTES + windows.iter().map(bytes).sum::<usize>();
            if cost < choice.0 {
                let window = |at: &Range<i32>| Rect::from_edges(at.start, top, at.end, bottom);
                choice = (cost, first, windows.iter().map(window).collect());
            }
        }
        best.push(choice);
    }
    let (mut windows, mut count) = (Vec::new(), rows.len());
    while count > 0 {
        windows.extend(&best[count].2);
        count = best[count].1;
    }
    windows.sort_unstable_by_key(|window: &Rect| (window.top, window.left));
    windows
}

/// Sorts ranges, and joins those that are no more than `gap` apart.
fn join(ranges: &mut Vec<Range<i32>>, gap: i32) {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let is_near = next.start - kept.end <= gap;
        if is_near {
            kept.end = kept.end.max(next.end);
        }
        is_near
    });
}
