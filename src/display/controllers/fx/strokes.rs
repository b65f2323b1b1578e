//! Chooses the cheapest of the board's write modes for each part of a row.

/// A run ends in a BUSY read, which costs about as much as writing this many pixels by eights.
const SHORTEST_RUN: usize = 64;
/// The board does 256, but its manual does not say how that count is written.
const LONGEST_RUN: usize = 255;
/// Moving the cursor takes three bus words, so fewer unchanged pixels are written again.
const SHORTEST_SKIP: usize = 4;

/// One write to the data port. Colours are RGB332.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    Pixel(u8),
    /// Eight pixels, the leftmost in the top bit. A set bit has the first colour.
    Eight {
        bits: u8,
        colors: [u8; 2],
    },
    Run {
        color: u8,
        length: u8,
    },
}

impl Stroke {
    /// How many pixels it paints.
    pub fn length(self) -> usize {
        match self {
            Self::Pixel(_) => 1,
            Self::Eight { .. } => 8,
            Self::Run { length, .. } => length.into(),
        }
    }

    /// The longest stroke that paints the start of `pixels`.
    fn first(pixels: &[u8]) -> Option<Self> {
        let color = *pixels.first()?;
        let same = pixels.iter().take(LONGEST_RUN).take_while(|&&p| p == color);
        let length = same.count();
        if length >= SHORTEST_RUN {
            let length = length as u8;
            return Some(Self::Run { color, length });
        }
        let eight = pixels.first_chunk::<8>().and_then(|eight| {
            let other = *eight.get(length).unwrap_or(&color);
            let bits = eight.iter().try_fold(0, |bits, &pixel| {
                (pixel == color || pixel == other).then_some(bits << 1 | u8::from(pixel == color))
            })?;
            let colors = [color, other];
            Some(Self::Eight { bits, colors })
        });
        Some(eight.unwrap_or(Self::Pixel(color)))
    }
}

/// The strokes that turn `shown` into `wanted`, each with the place where it starts.
pub fn strokes(wanted: &[u8], shown: &[u8]) -> impl Iterator<Item = (usize, Stroke)> {
    let last_change = wanted.iter().zip(shown).rposition(|(a, b)| a != b);
    let mut x = 0;
    std::iter::from_fn(move || {
        if x > last_change? {
            return None;
        }
        let pairs = wanted[x..].iter().zip(&shown[x..]);
        let unchanged = pairs.take_while(|(a, b)| a == b).count();
        if x == 0 || unchanged >= SHORTEST_SKIP {
            x += unchanged;
        }
        let (start, stroke) = (x, Stroke::first(&wanted[x..])?);
        x += stroke.length();
        Some((start, stroke))
    })
}

#[cfg(test)]
mod tests {
    use super::Stroke::*;
    use super::*;

    fn plan(wanted: &[u8], shown: &[u8]) -> Vec<(usize, Stroke)> {
        strokes(wanted, shown).collect()
    }

    #[test]
    fn a_flat_row_takes_runs() {
        let run = |length| Run { color: 7, length };
        assert_eq!(plan(&[7; 480], &[0; 480]), [(0, run(255)), (255, run(225))]);
    }

    #[test]
    fn two_colours_go_by_eights_and_three_by_pixels() {
        let (bits, colors) = (0b1100_1010, *b"ab");
        assert_eq!(
            plan(b"aabbababcde", b"..........."),
            [
                (0, Eight { bits, colors }),
                (8, Pixel(b'c')),
                (9, Pixel(b'd')),
                (10, Pixel(b'e'))
            ]
        );
    }

    #[test]
    fn what_is_already_shown_is_skipped_where_that_is_cheaper() {
        let starts = |wanted, shown| plan(wanted, shown).iter().map(|s| s.0).collect::<Vec<_>>();
        assert_eq!(starts(b"abcdefghijkl", b"a.c.efghi.kl"), [1, 2, 3, 9]);
        assert_eq!(plan(b"abc", b"abc"), []);
    }
}
