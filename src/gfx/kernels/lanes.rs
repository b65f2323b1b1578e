//! Rows of any length from vectors of one length.
//!
//! A row ends with a vector that overlaps the one before, and a row shorter than a
//! vector is gathered from its two ends. So there is no tail of single pixels, and
//! nothing outside the row is read or written.

use super::Source;
use super::pixel::{fade, mix};

/// Vectors of `N` pixels.
pub trait Lanes<const N: usize>: Copy {
    /// Does `mix(under, over, fade(alpha, opacity))` in each lane.
    fn mix(self, under: &mut [u16; N], over: &[u16; N], alphas: &[u8; N], opacity: u8);
}

/// Blends a row of any length, eight pixels at a time.
#[inline(always)]
pub fn blend(
    lanes: impl Lanes<8>,
    row: &mut [u16],
    over: impl Source<u16>,
    alphas: impl Source<u8>,
    opacity: u8,
) {
    match row.len() {
        8.. => blend_long(lanes, row, over, alphas, opacity),
        4.. => blend_ends::<4, 8>(lanes, row, over, alphas, opacity),
        2.. => blend_ends::<2, 8>(lanes, row, over, alphas, opacity),
        1 => row[0] = mix(row[0], over.at(0), fade(alphas.at(0), opacity)),
        0 => {}
    }
}

/// Blends a row of at least `N` pixels.
#[inline(always)]
pub fn blend_long<const N: usize>(
    lanes: impl Lanes<N>,
    row: &mut [u16],
    over: impl Source<u16>,
    alphas: impl Source<u8>,
    opacity: u8,
) {
    let (over, alphas) = (over.part(0, row.len()), alphas.part(0, row.len()));
    // The last vector is mixed first, while the pixels that it shares are still the old ones.
    let last = row.len() - N;
    let (same_over, same_alphas) = ([over.at(0); N], [alphas.at(0); N]);
    let mut end = [0; N];
    end.copy_from_slice(&row[last..]);
    lanes.mix(
        &mut end,
        array(&over, last, &same_over),
        array(&alphas, last, &same_alphas),
        opacity,
    );
    let mut start = 0;
    while start < last {
        let under = &mut row[start..start + N].as_chunks_mut().0[0];
        let over = array(&over, start, &same_over);
        let alphas = array(&alphas, start, &same_alphas);
        if *alphas == [u8::MAX; N] && opacity == u8::MAX {
            *under = *over;
        } else if *alphas != [0; N] {
            lanes.mix(under, over, alphas, opacity);
        }
        start += N;
    }
    row[last..].copy_from_slice(&end);
}

/// `N` values from `start` on, or `same` if the source has only one.
#[inline(always)]
fn array<'a, T, const N: usize>(
    source: &'a impl Source<T>,
    start: usize,
    same: &'a [T; N],
) -> &'a [T; N] {
    match source.slice() {
        Some(values) => &values[start..start + N].as_chunks().0[0],
        None => same,
    }
}

/// Blends a row of `HALF` to twice `HALF` pixels in one vector.
#[inline(always)]
pub fn blend_ends<const HALF: usize, const N: usize>(
    lanes: impl Lanes<N>,
    row: &mut [u16],
    over: impl Source<u16>,
    alphas: impl Source<u8>,
    opacity: u8,
) {
    let length = row.len();
    let mut under = ends::<_, HALF, N>(&*row, length);
    let over = ends::<_, HALF, N>(over, length);
    let alphas = ends::<_, HALF, N>(alphas, length);
    lanes.mix(&mut under, &over, &alphas, opacity);
    row[..HALF].copy_from_slice(&under[..HALF]);
    row[length - HALF..].copy_from_slice(&under[HALF..2 * HALF]);
}

/// The first `HALF` of `length` values, then the last `HALF`. Any further lanes are unused.
#[inline(always)]
fn ends<T: Copy + Default, const HALF: usize, const N: usize>(
    source: impl Source<T>,
    length: usize,
) -> [T; N] {
    let Some(values) = source.slice() else {
        return [source.at(0); N];
    };
    let mut lanes = [T::default(); N];
    lanes[..HALF].copy_from_slice(&values[..HALF]);
    lanes[HALF..2 * HALF].copy_from_slice(&values[length - HALF..length]);
    lanes
}

/// Fills a row of any length, with stores that the compiler makes of vectors.
#[cfg(not(target_arch = "arm"))]
#[inline(always)]
pub fn fill(row: &mut [u16], color: u16) {
    /// The pixels in a cache line.
    const LINE: usize = 32;

    match row.len() {
        LINE.. => {
            fill_ends::<LINE>(row, color);
            // A store that straddles two lines costs as much as two.
            let aligned = row.as_ptr().addr().wrapping_neg() / 2 % LINE;
            for line in row[aligned..].as_chunks_mut().0 {
                *line = [color; LINE];
            }
        }
        16.. => fill_ends::<16>(row, color),
        8.. => fill_ends::<8>(row, color),
        4.. => fill_ends::<4>(row, color),
        2.. => fill_ends::<2>(row, color),
        1 => row[0] = color,
        0 => {}
    }
}

#[cfg(not(target_arch = "arm"))]
#[inline(always)]
fn fill_ends<const N: usize>(row: &mut [u16], color: u16) {
    let last = row.len() - N;
    row[..N].copy_from_slice(&[color; N]);
    row[last..].copy_from_slice(&[color; N]);
}
