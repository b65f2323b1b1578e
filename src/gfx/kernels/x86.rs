//! SSE2, which every x86-64 has, and AVX2.
//!
//! Each channel moves by `((over - under) * weight + 16) >> 5`. It stays within its
//! bits, so the three changes are simply added to the pixel.

use std::arch::asm;
use std::arch::x86_64::*;

use super::lanes::{self, Lanes};
use super::{Job, KernelKind, Source};

/// A fill of this many pixels outgrows the first cache. A string instruction then beats
/// vectors, because it need not read the lines that it overwrites.
const MIN_STRING: usize = 16 << 10;

/// Eight pixels at a time.
#[derive(Clone, Copy)]
pub struct Sse2;

impl KernelKind for Sse2 {
    #[cfg(test)]
    const NAME: &str = "SSE2";

    #[inline(always)]
    fn fill(self, row: &mut [u16], color: u16) {
        lanes::fill(row, color);
    }

    #[inline(always)]
    fn blend(self, row: &mut [u16], over: impl Source<u16>, alphas: impl Source<u8>, opacity: u8) {
        lanes::blend(self, row, over, alphas, opacity);
    }
}

impl Lanes<8> for Sse2 {
    #[inline(always)]
    fn mix(self, under: &mut [u16; 8], over: &[u16; 8], alphas: &[u8; 8], opacity: u8) {
        // SAFETY: every x86-64 has SSE2. Each load and store covers just its array, at any alignment.
        unsafe {
            let old = _mm_loadu_si128(under.as_ptr().cast());
            let new = _mm_loadu_si128(over.as_ptr().cast());
            let alphas =
                _mm_unpacklo_epi8(_mm_loadl_epi64(alphas.as_ptr().cast()), _mm_setzero_si128());
            let faded = _mm_srli_epi16::<8>(_mm_mullo_epi16(
                alphas,
                _mm_set1_epi16(i16::from(opacity) + 1),
            ));
            let weight = _mm_srli_epi16::<3>(_mm_add_epi16(faded, _mm_set1_epi16(4)));
            let red = _mm_slli_epi16::<11>(change_of_8::<11>(old, new, 31, weight));
            let green = _mm_slli_epi16::<5>(change_of_8::<5>(old, new, 63, weight));
            let blue = change_of_8::<0>(old, new, 31, weight);
            let mixed = _mm_add_epi16(_mm_add_epi16(old, red), _mm_add_epi16(green, blue));
            _mm_storeu_si128(under.as_mut_ptr().cast(), mixed);
        }
    }
}

/// How far the channel at `SHIFT`, whose largest value is `max`, moves.
#[inline]
#[target_feature(enable = "sse2")]
fn change_of_8<const SHIFT: i32>(old: __m128i, new: __m128i, max: i16, weight: __m128i) -> __m128i {
    let old = _mm_and_si128(_mm_srli_epi16::<SHIFT>(old), _mm_set1_epi16(max));
    let new = _mm_and_si128(_mm_srli_epi16::<SHIFT>(new), _mm_set1_epi16(max));
    let product = _mm_mullo_epi16(_mm_sub_epi16(new, old), weight);
    _mm_srai_epi16::<5>(_mm_add_epi16(product, _mm_set1_epi16(16)))
}

/// Sixteen pixels at a time. A value is proof that the processor has AVX2.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    /// `None` if the processor lacks it.
    #[inline]
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }
}

impl KernelKind for Avx2 {
    #[cfg(test)]
    const NAME: &str = "AVX2";

    #[inline(always)]
    fn fill(self, row: &mut [u16], color: u16) {
        if row.len() < MIN_STRING {
            return lanes::fill(row, color);
        }
        // SAFETY: any bits are valid in both types.
        let (head, words, tail) = unsafe { row.align_to_mut::<u64>() };
        head.fill(color);
        tail.fill(color);
        // SAFETY: it writes just `words`, upwards, since Rust keeps the direction flag clear.
        unsafe {
            asm!(
                "rep stosq",
                inout("rdi") words.as_mut_ptr() => _,
                inout("rcx") words.len() => _,
                in("rax") u64::from(color) * 0x0001_0001_0001_0001,
                options(nostack, preserves_flags),
            );
        }
    }

    #[inline(always)]
    fn blend(self, row: &mut [u16], over: impl Source<u16>, alphas: impl Source<u8>, opacity: u8) {
        match row.len() {
            ..8 => Sse2.blend(row, over, alphas, opacity),
            8..=16 => lanes::blend_ends::<8, 16>(self, row, over, alphas, opacity),
            _ => lanes::blend_long(self, row, over, alphas, opacity),
        }
    }

    #[inline]
    fn run(self, job: impl Job) {
        #[target_feature(enable = "avx2")]
        fn with_avx2(kind: Avx2, job: impl Job) {
            job.run(kind);
        }
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { with_avx2(self, job) }
    }
}

impl Lanes<16> for Avx2 {
    #[inline(always)]
    fn mix(self, under: &mut [u16; 16], over: &[u16; 16], alphas: &[u8; 16], opacity: u8) {
        // SAFETY: `self` shows that the processor has AVX2. Each load and store covers just its
        // array, at any alignment.
        unsafe {
            let old = _mm256_loadu_si256(under.as_ptr().cast());
            let new = _mm256_loadu_si256(over.as_ptr().cast());
            let alphas = _mm256_cvtepu8_epi16(_mm_loadu_si128(alphas.as_ptr().cast()));
            let faded = _mm256_srli_epi16::<8>(_mm256_mullo_epi16(
                alphas,
                _mm256_set1_epi16(i16::from(opacity) + 1),
            ));
            let weight = _mm256_srli_epi16::<3>(_mm256_add_epi16(faded, _mm256_set1_epi16(4)));
            // A signed 16-bit fraction can be -1 but not 1.
            let share = _mm256_mullo_epi16(weight, _mm256_set1_epi16(-1024));
            let red = _mm256_slli_epi16::<11>(change_of_16::<11>(old, new, 31, share));
            let green = _mm256_slli_epi16::<5>(change_of_16::<5>(old, new, 63, share));
            let blue = change_of_16::<0>(old, new, 31, share);
            let mixed = _mm256_add_epi16(_mm256_add_epi16(old, red), _mm256_add_epi16(green, blue));
            _mm256_storeu_si256(under.as_mut_ptr().cast(), mixed);
        }
    }
}

/// As [`change_of_8`], with the weight as a negative fraction.
#[inline]
#[target_feature(enable = "avx2")]
fn change_of_16<const SHIFT: i32>(old: __m256i, new: __m256i, max: i16, share: __m256i) -> __m256i {
    let old = _mm256_and_si256(_mm256_srli_epi16::<SHIFT>(old), _mm256_set1_epi16(max));
    let new = _mm256_and_si256(_mm256_srli_epi16::<SHIFT>(new), _mm256_set1_epi16(max));
    _mm256_mulhrs_epi16(_mm256_sub_epi16(old, new), share)
}
