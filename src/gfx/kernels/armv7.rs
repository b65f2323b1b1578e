//! NEON on 32-bit ARM, where it is optional. Stable Rust has no intrinsics for it, hence assembly.

use std::arch::asm;
use std::ffi::c_ulong;

use super::lanes::{self, Lanes};
use super::words::Words;
use super::{KernelKind, Source};

const AT_HWCAP: c_ulong = 16;
const HWCAP_NEON: c_ulong = 1 << 12;

// SAFETY: this is the C library's signature, and the function takes any key.
unsafe extern "C" {
    safe fn getauxval(key: c_ulong) -> c_ulong;
}

/// Eight pixels at a time. A value is proof that the processor has NEON.
#[derive(Clone, Copy)]
pub struct Neon(());

impl Neon {
    /// `None` if the processor lacks it.
    #[inline]
    pub fn detect() -> Option<Self> {
        (getauxval(AT_HWCAP) & HWCAP_NEON != 0).then_some(Self(()))
    }
}

impl KernelKind for Neon {
    #[cfg(test)]
    const NAME: &str = "NEON";

    #[inline(always)]
    fn fill(self, row: &mut [u16], color: u16) {
        Words.fill(row, color);
    }

    #[inline(always)]
    fn blend(self, row: &mut [u16], over: impl Source<u16>, alphas: impl Source<u8>, opacity: u8) {
        lanes::blend(self, row, over, alphas, opacity);
    }
}

impl Lanes<8> for Neon {
    #[inline(always)]
    fn mix(self, under: &mut [u16; 8], over: &[u16; 8], alphas: &[u8; 8], opacity: u8) {
        // SAFETY: `self` shows that the processor has NEON. Each load and store covers just its
        // array, and q0 to q6 are declared by their halves.
        unsafe {
            asm!(
                ".fpu neon",
                "vld1.8 {{d0}}, [{alphas}]",
                "vld1.16 {{d2, d3}}, [{under}]",
                "vld1.16 {{d4, d5}}, [{over}]",
                // The weight, in q0.
                "vdup.16 q3, {scale}",
                "vmovl.u8 q0, d0",
                "vmul.i16 q0, q0, q3",
                "vshr.u16 q0, q0, #8",
                "vrshr.u16 q0, q0, #3",
                // Under and over: red in q4 and q3, green in q5 and q6, blue in q1 and q2.
                "vshr.u16 q4, q1, #11",
                "vshr.u16 q3, q2, #11",
                "vshl.i16 q5, q1, #5",
                "vshl.i16 q6, q2, #5",
                "vshl.i16 q1, q1, #11",
                "vshl.i16 q2, q2, #11",
                "vshr.u16 q5, q5, #10",
                "vshr.u16 q6, q6, #10",
                "vshr.u16 q1, q1, #11",
                "vshr.u16 q2, q2, #11",
                // under += ((over - under) * weight + 16) >> 5
                "vsub.i16 q3, q3, q4",
                "vsub.i16 q6, q6, q5",
                "vsub.i16 q2, q2, q1",
                "vmul.i16 q3, q3, q0",
                "vmul.i16 q6, q6, q0",
                "vmul.i16 q2, q2, q0",
                "vrsra.s16 q4, q3, #5",
                "vrsra.s16 q5, q6, #5",
                "vrsra.s16 q1, q2, #5",
                "vsli.16 q1, q5, #5",
                "vsli.16 q1, q4, #11",
                "vst1.16 {{d2, d3}}, [{under}]",
                under = in(reg) under.as_mut_ptr(),
                over = in(reg) over.as_ptr(),
                alphas = in(reg) alphas.as_ptr(),
                scale = in(reg) u32::from(opacity) + 1,
                out("d0") _, out("d1") _, out("d2") _, out("d3") _, out("d4") _,
                out("d5") _, out("d6") _, out("d7") _, out("d8") _, out("d9") _,
                out("d10") _, out("d11") _, out("d12") _, out("d13") _,
                options(nostack, preserves_flags),
            );
        }
    }
}
