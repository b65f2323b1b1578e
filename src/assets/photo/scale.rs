//! Scales a picture as its rows arrive, in integers.
//!
//! The filter is a triangle as wide as the larger of a source and a target pixel, to
//! each side. It is bilinear when enlarging, and takes in every pixel when reducing.

use std::collections::VecDeque;

use crate::gfx::{Rect, Size};

/// Red, green, blue and alpha.
pub type Rgba = [u8; 4];

/// The weights of a target pixel add up to two to the power of this.
const WEIGHT_BITS: u32 = 16;

/// 255 / alpha, in the same fixed point.
const RECIPROCALS: [u32; 256] = {
    let (mut table, mut alpha) = ([0; 256], 1);
    while alpha < 256 {
        table[alpha] = (255 << WEIGHT_BITS) / alpha as u32;
        alpha += 1;
    }
    table
};

/// The run of source pixels that make one target pixel.
struct Taps {
    first: usize,
    weights: Vec<u32>,
}

impl Taps {
    /// For pixel `index` of a line that goes from `from` pixels to `to`.
    fn new(index: i32, from: i32, to: i32) -> Self {
        // In these units every pixel's centre, on either line, is a whole number.
        let (from, to) = (i64::from(from), i64::from(to));
        let (center, radius) = ((2 * i64::from(index) + 1) * from, 2 * from.max(to));
        let first = ((center - radius + to) / (2 * to)).max(0);
        let height = |source: i64| radius - ((2 * source + 1) * to - center).abs();
        let heights = (first..from).map(height).take_while(|height| *height > 0);
        let total: i64 = heights.clone().sum();
        // Rounding the running sum, not each weight, keeps a flat colour exact.
        let (mut sum, mut given) = (0, 0);
        let weight = |height| {
            sum += height;
            let due = ((sum << WEIGHT_BITS) / total) as u32;
            due - std::mem::replace(&mut given, due)
        };
        Self {
            first: first as usize,
            weights: heights.map(weight).collect(),
        }
    }
}

#[inline(always)]
fn add(sums: &mut [u32; 4], pixel: &Rgba, weight: u32) {
    for (sum, value) in sums.iter_mut().zip(pixel) {
        *sum += u32::from(*value) * weight;
    }
}

#[inline(always)]
fn round(sums: [u32; 4]) -> Rgba {
    sums.map(|sum| ((sum + (1 << (WEIGHT_BITS - 1))) >> WEIGHT_BITS) as u8)
}

/// Holds the result, and only the few source rows that its next row needs.
pub struct Scaler {
    columns: Vec<Taps>,
    /// The taps of the rows that are still to be made.
    rows: VecDeque<Taps>,
    /// The latest source rows, scaled across.
    recent: VecDeque<Vec<Rgba>>,
    received: usize,
    output: Vec<u8>,
}

impl Scaler {
    /// Scales a picture of size `from` to `to`, and keeps `part` of that.
    pub fn new(from: Size, to: Size, part: Rect) -> Self {
        let column = |x| Taps::new(x, from.width, to.width);
        let row = |y| Taps::new(y, from.height, to.height);
        Self {
            columns: (part.left..part.right).map(column).collect(),
            rows: part.rows().map(row).collect(),
            recent: VecDeque::new(),
            received: 0,
            output: Vec::with_capacity(part.area() * size_of::<Rgba>()),
        }
    }

    /// About the most memory that such a scaler takes.
    pub fn bytes(from: Size, to: Size, part: Rect) -> u64 {
        let recent = 2 * (from.height / to.height) as u64 + 3;
        let weights = 2 * (from.width + from.height) as u64;
        ((part.height() as u64 + recent) * part.width() as u64 + weights) * 4
    }

    /// Takes the next row from the top, and uses it as scratch space.
    pub fn push(&mut self, row: &mut [Rgba]) {
        self.received += 1;
        let next_row = self.rows.front();
        if next_row.is_none_or(|next| next.first >= self.received) {
            return;
        }
        // The colour of a clear pixel must not bleed into its neighbours.
        for [color @ .., alpha] in row.iter_mut().filter(|pixel| pixel[3] != u8::MAX) {
            *color = color.map(|value| ((u32::from(value) * (u32::from(*alpha) + 1)) >> 8) as u8);
        }
        let across = |taps: &Taps| {
            let mut sums = [0; 4];
            for (pixel, weight) in row.iter().skip(taps.first).zip(&taps.weights) {
                add(&mut sums, pixel, *weight);
            }
            round(sums)
        };
        self.recent
            .push_back(self.columns.iter().map(across).collect());
        while let Some(next) = self.rows.front()
            && next.first + next.weights.len() <= self.received
        {
            self.make_row();
        }
    }

    fn make_row(&mut self) {
        let Some(taps) = self.rows.pop_front() else {
            return;
        };
        while self.recent.len() > self.received - taps.first {
            self.recent.pop_front();
        }
        let mut sums = vec![[0; 4]; self.columns.len()];
        for (row, weight) in self.recent.iter().zip(&taps.weights) {
            for (sums, pixel) in sums.iter_mut().zip(row) {
                add(sums, pixel, *weight);
            }
        }
        for sums in sums {
            let mut pixel = round(sums);
            if let [color @ .., alpha @ 0..=254] = &mut pixel {
                let factor = RECIPROCALS[usize::from(*alpha)];
                *color =
                    color.map(|value| ((u32::from(value) * factor) >> WEIGHT_BITS).min(255) as u8);
            }
            self.output.extend_from_slice(&pixel);
        }
    }

    /// The RGBA bytes of the rows made so far.
    pub fn finish(self) -> Vec<u8> {
        self.output
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn scale(from: Size, to: Size, pixel: impl Fn(i32) -> Rgba) -> Vec<u8> {
        let mut scaler = Scaler::new(from, to, to.rect());
        for _ in 0..from.height {
            scaler.push(&mut (0..from.width).map(&pixel).collect::<Vec<_>>());
        }
        scaler.finish()
    }

    #[test]
    fn a_clear_pixel_gives_no_colour_to_its_neighbour() {
        let pixels = [[255, 0, 0, 255], [0, 255, 0, 0]];
        let [red, green, _, alpha] =
            scale(Size::new(2, 1), Size::new(1, 1), |x| pixels[x as usize])[..]
        else {
            panic!("it is not one pixel");
        };
        assert!(red >= 254);
        assert_eq!([green, alpha], [0, 128]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn a_flat_colour_stays_exact_between_any_sizes(
            [a, b, c, d] in [1..60, 1..60, 1..60, 1..60],
            [red, green, blue]: [u8; 3],
        ) {
            let (pixel, to) = ([red, green, blue, 255], Size::new(c, d));
            prop_assert_eq!(scale(Size::new(a, b), to, |_| pixel), pixel.repeat(to.area()));
        }
    }
}
