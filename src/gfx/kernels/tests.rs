//! Every kind against [`mix`], a pixel at a time. `scripts/test-kernels` runs these for ARM.

use super::block::{Blend, Fill};
use super::pixel::fade;
use super::runs::Paint;
use super::*;

/// A row length above each one at which a kernel changes its method, by several vectors.
const LONGEST: usize = 100;

/// Seeded xorshift, since this folder has no dependencies.
struct Random(u32);

impl Random {
    fn new() -> Self {
        Self(0xE41B_11EE)
    }

    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0 as usize % limit
    }

    fn pixel(&mut self) -> u16 {
        self.below(1 << 16) as u16
    }

    fn pixels(&mut self, count: usize) -> Vec<u16> {
        (0..count).map(|_| self.pixel()).collect()
    }

    /// Clear, solid and mixed stretches, so that every shortcut is taken.
    fn alphas(&mut self, count: usize) -> Vec<u8> {
        let mut alphas = Vec::new();
        while alphas.len() < count {
            let (sort, longest) = (self.below(3), [4, 40][self.below(2)]);
            for _ in 0..=self.below(longest) {
                alphas.push([0, u8::MAX, self.below(256) as u8][sort]);
            }
        }
        alphas.truncate(count);
        alphas
    }
}

/// A property of a kind.
trait Check: Copy {
    fn check<K: KernelKind>(self, kind: K);
}

fn for_each_kind(check: impl Check) {
    struct Best<C>(C);
    impl<C: Check> Job for Best<C> {
        fn run(self, kind: impl KernelKind) {
            self.0.check(kind);
        }
    }
    run(Best(check));
    check.check(words::Words);
    #[cfg(target_arch = "x86_64")]
    check.check(x86::Sse2);
}

/// Two rows in a buffer, with pixels on every side that must not change.
#[derive(Clone, Copy, Debug)]
struct Place {
    start: usize,
    width: usize,
    stride: usize,
}

impl Place {
    /// Every width at every start below `starts`, with a gap between the rows and without.
    fn all(starts: usize) -> impl Iterator<Item = Self> {
        (0..=LONGEST).flat_map(move |width| {
            (0..starts).flat_map(move |start| {
                [width, width + 3].map(|stride| Self {
                    start,
                    width,
                    stride,
                })
            })
        })
    }

    fn buffer(self, random: &mut Random) -> Vec<u16> {
        random.pixels(self.start + 2 * self.stride + 32)
    }

    fn block(self, buffer: &mut [u16]) -> Block<'_> {
        Block {
            pixels: &mut buffer[self.start..],
            stride: self.stride,
            width: self.width,
            height: 2,
        }
    }

    /// `buffer` with `draw(pixel, x, y)` in the place of each pixel of the rows.
    fn expected(self, buffer: &[u16], draw: impl Fn(u16, usize, usize) -> u16) -> Vec<u16> {
        let mut buffer = buffer.to_vec();
        for y in 0..2 {
            for x in 0..self.width {
                let pixel = &mut buffer[self.start + y * self.stride + x];
                *pixel = draw(*pixel, x, y);
            }
        }
        buffer
    }
}

fn check_blend<K: KernelKind>(
    kind: K,
    place: Place,
    over: impl Source<u16>,
    alphas: impl Source<u8>,
    random: &mut Random,
) {
    let stride = place.width + 1;
    for opacity in [u8::MAX, random.below(255) as u8] {
        let mut buffer = place.buffer(random);
        let expected = place.expected(&buffer, |under, x, y| {
            let index = y * stride + x;
            mix(under, over.at(index), fade(alphas.at(index), opacity))
        });
        let block = place.block(&mut buffer);
        kind.run(Blend {
            block,
            over,
            alphas,
            stride,
            opacity,
        });
        assert_eq!(buffer, expected, "{} {place:?} at {opacity}", K::NAME);
    }
}

#[test]
fn mix_rounds_each_channel_and_is_close_to_exact_arithmetic() {
    let mut random = Random::new();
    for alpha in (0..=u8::MAX).cycle().take(50_000) {
        let (under, over) = (random.pixel(), random.pixel());
        for (shift, max) in [(11, 31), (5, 63), (0, 31)] {
            let [old, new, mixed] =
                [under, over, mix(under, over, alpha)].map(|pixel| i32::from(pixel >> shift & max));
            let (alpha, weight) = (i32::from(alpha), (i32::from(alpha) + 4) / 8);
            assert_eq!(mixed, (new * weight + old * (32 - weight) + 16) / 32);
            let exact = new * alpha + old * (255 - alpha);
            assert!((mixed * 255 - exact).abs() <= 255 * 3 / 2);
        }
    }
}

#[test]
fn clear_keeps_the_pixel_and_opaque_replaces_it() {
    let mut random = Random::new();
    for alpha in 0..=u8::MAX {
        let (under, over) = (random.pixel(), random.pixel());
        assert_eq!(mix(under, over, 0), under);
        assert_eq!(mix(under, over, 255), over);
        assert_eq!((fade(alpha, 255), fade(255, alpha)), (alpha, alpha));
    }
}

#[test]
fn the_best_kind_of_the_processor_is_chosen() {
    struct Name<'a>(&'a mut &'static str);
    impl Job for Name<'_> {
        fn run(self, kind: impl KernelKind) {
            fn name<K: KernelKind>(_: K) -> &'static str {
                K::NAME
            }
            *self.0 = name(kind);
        }
    }
    let mut chosen = "";
    run(Name(&mut chosen));
    #[cfg(target_arch = "x86_64")]
    let possible = [is_x86_feature_detected!("avx2")].map(|has| if has { "AVX2" } else { "SSE2" });
    #[cfg(not(target_arch = "x86_64"))]
    let possible = ["NEON", "words"];
    assert!(possible.contains(&chosen), "{chosen}");
    // Only whoever starts an emulator knows what its processor has.
    if let Ok(expected) = std::env::var("PANELD_EXPECTED_KERNELS") {
        assert_eq!(chosen, expected);
    }
}

#[test]
fn a_fill_changes_just_its_rows_at_every_length_and_alignment() {
    #[derive(Clone, Copy)]
    struct Fills;
    impl Check for Fills {
        fn check<K: KernelKind>(self, kind: K) {
            let mut random = Random::new();
            // Fills of many thousand pixels have a method of their own.
            let long = Place::all(4)
                .filter(|place| place.width < 4)
                .map(|place| Place {
                    width: place.width + 20_000,
                    stride: place.stride + 20_000,
                    ..place
                });
            for place in Place::all(32).chain(long) {
                let (mut buffer, color) = (place.buffer(&mut random), random.pixel());
                let expected = place.expected(&buffer, |_, _, _| color);
                let block = place.block(&mut buffer);
                kind.run(Fill { block, color });
                assert_eq!(buffer, expected, "{} {place:?}", K::NAME);
            }
        }
    }
    for_each_kind(Fills);
}

#[test]
fn a_copy_changes_just_its_rows() {
    let mut random = Random::new();
    for place in Place::all(2) {
        for stride in [place.width, place.width + 3] {
            let (mut buffer, source) = (place.buffer(&mut random), random.pixels(2 * stride));
            let expected = place.expected(&buffer, |_, x, y| source[y * stride + x]);
            place.block(&mut buffer).copy(&source, stride);
            assert_eq!(buffer, expected, "{place:?}");
        }
    }
}

#[test]
fn blending_gives_the_portable_bytes_at_every_length_and_alignment() {
    #[derive(Clone, Copy)]
    struct Blends;
    impl Check for Blends {
        fn check<K: KernelKind>(self, kind: K) {
            let random = &mut Random::new();
            // Blending depends on no alignment above a word's, so these starts pair each
            // alignment of the row with each of the alphas and of the colours.
            for place in Place::all(16) {
                let (pixels_start, alphas_start) = (place.start >> 1 & 1, place.start >> 2);
                let count = 2 * place.width + 1;
                let pixels = &random.pixels(pixels_start + count)[pixels_start..];
                let alphas = &random.alphas(alphas_start + count)[alphas_start..];
                let (color, alpha) = (Same(random.pixel()), Same(random.alphas(1)[0]));
                check_blend(kind, place, pixels, alphas, random);
                check_blend(kind, place, pixels, alpha, random);
                check_blend(kind, place, color, alphas, random);
                check_blend(kind, place, color, alpha, random);
            }
        }
    }
    for_each_kind(Blends);
}

#[test]
fn blending_gives_the_portable_bytes_for_every_pair_of_channel_values_and_weight() {
    #[derive(Clone, Copy)]
    struct Values;
    impl Check for Values {
        fn check<K: KernelKind>(self, kind: K) {
            let grey = |level: u16| (level >> 1) << 11 | level << 5 | level & 31;
            let under: Vec<_> = (0..4096).map(|index| grey(index >> 6)).collect();
            let over: Vec<_> = (0..4096).map(|index| grey(index & 63)).collect();
            for alpha in (0..=u8::MAX).filter(|alpha| matches!(alpha % 8, 3 | 4)) {
                let (mut masked, mut even) = (under.clone(), under.clone());
                kind.blend(&mut masked, &over[..], &[alpha; 4096][..], u8::MAX);
                kind.blend(&mut even, &over[..], Same(alpha), u8::MAX);
                let pairs = under.iter().zip(&over);
                let expected: Vec<_> = pairs
                    .map(|(&under, &over)| mix(under, over, alpha))
                    .collect();
                assert!(
                    masked == expected && even == expected,
                    "{} at {alpha}",
                    K::NAME
                );
            }
        }
    }
    for_each_kind(Values);
}

#[test]
fn runs_draw_and_copy_their_mask_within_the_clip() {
    const WIDTH: i32 = 70;
    const HEIGHT: i32 = 6;
    #[derive(Clone, Copy)]
    struct Masks;
    impl Check for Masks {
        fn check<K: KernelKind>(self, kind: K) {
            let mut random = Random::new();
            for width in (1..=LONGEST as i32).cycle().take(1000) {
                let mask = random.alphas(4 * width as usize);
                let (mut runs, mut alphas) = (Vec::new(), Vec::new());
                for (y, row) in (0..).zip(mask.chunks(width as usize)) {
                    split_row(0, y, row, &mut runs, &mut alphas);
                }
                let mut below = |limit| random.below(limit) as i32;
                let (x, y) = (below(60) - 20, below(8) - 2);
                let (columns, rows) = (below(20)..WIDTH - below(20), below(3)..HEIGHT - below(3));
                let placed = || PlacedRuns {
                    runs: &runs,
                    alphas: &alphas,
                    x,
                    y,
                    columns: columns.clone(),
                    rows: rows.clone(),
                    stride: WIDTH as usize,
                };
                let before = random.pixels((WIDTH * HEIGHT) as usize);
                let (source, color) = (random.pixels(before.len()), random.pixel());
                let (mut painted, mut copied) = (before.clone(), before.clone());
                kind.run(Paint {
                    placed: placed(),
                    pixels: &mut painted,
                    color,
                });
                placed().copy(&mut copied, &source);
                for (index, &under) in before.iter().enumerate() {
                    let (column, row) = (index as i32 % WIDTH, index as i32 / WIDTH);
                    let shows = columns.contains(&column)
                        && rows.contains(&row)
                        && (x..x + width).contains(&column)
                        && (y..y + 4).contains(&row);
                    let in_mask = ((row - y) * width + column - x) as usize;
                    let alpha = if shows { mask[in_mask] } else { 0 };
                    assert_eq!(painted[index], mix(under, color, alpha), "{}", K::NAME);
                    let expected = if alpha == 0 { under } else { source[index] };
                    assert_eq!(copied[index], expected);
                }
            }
        }
    }
    for_each_kind(Masks);
}
