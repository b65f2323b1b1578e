//! NEON, which every 64-bit ARM under Linux has.

use std::arch::aarch64::*;

use super::lanes::{self, Lanes};
use super::{KernelKind, Source};

/// Eight pixels at a time.
#[derive(Clone, Copy)]
pub struct Neon;

impl KernelKind for Neon {
    #[cfg(test)]
    const NAME: &str = "NEON";

    #[inline(always)]
    fn fill(self, row: &mut [u16], color: u16) {
        lanes::fill(row, color);
    }

    #[inline(always)]
    fn blend(self, row: &mut [u16], over: impl Source<u16>, alphas: impl Source<u8>, opacity: u8) {
        lanes::blend(self, row, over, alphas, opacity);
    }
}

impl Lanes<8> for Neon {
    #[inline(always)]
    fn mix(self, under: &mut [u16; 8], over: &[u16; 8], alphas: &[u8; 8], opacity: u8) {
        // SAFETY: the target has NEON. Each load and store covers just its array.
        unsafe {
            let (old, new) = (vld1q_u16(under.as_ptr()), vld1q_u16(over.as_ptr()));
            let alphas = vmovl_u8(vld1_u8(alphas.as_ptr()));
            let faded = vshrq_n_u16::<8>(vmulq_n_u16(alphas, u16::from(opacity) + 1));
            let weight = vrshrq_n_u16::<3>(faded);
            let red = mix_channel(vshrq_n_u16::<11>(old), vshrq_n_u16::<11>(new), 31, weight);
            let green = mix_channel(vshrq_n_u16::<5>(old), vshrq_n_u16::<5>(new), 63, weight);
            let blue = mix_channel(old, new, 31, weight);
            vst1q_u16(
                under.as_mut_ptr(),
                vsliq_n_u16::<11>(vsliq_n_u16::<5>(blue, green), red),
            );
        }
    }
}

/// Mixes the channel in the low bits, whose largest value is `max`.
#[inline]
#[target_feature(enable = "neon")]
fn mix_channel(old: uint16x8_t, new: uint16x8_t, max: u16, weight: uint16x8_t) -> uint16x8_t {
    let (old, new) = (
        vandq_u16(old, vdupq_n_u16(max)),
        vandq_u16(new, vdupq_n_u16(max)),
    );
    vrshrq_n_u16::<5>(vmlaq_u16(
        vshlq_n_u16::<5>(old),
        vsubq_u16(new, old),
        weight,
    ))
}
