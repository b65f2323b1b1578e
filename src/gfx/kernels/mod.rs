//! The inner loops, which fill, copy and blend RGB565 pixels.
//!
//! Each call picks the processor's best [`KernelKind`] once, for a whole rectangle or
//! glyph. Every kind gives the bytes of [`mix`].
//!
//! This folder uses only the standard library, because `benches/kernels` builds
//! it as a crate of its own.

#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
mod aarch64;
#[cfg(all(target_arch = "arm", target_abi = "eabihf"))]
#[allow(unsafe_code)]
mod armv7;
mod block;
mod kind;
#[cfg(any(
    target_arch = "x86_64",
    target_arch = "aarch64",
    all(target_arch = "arm", target_abi = "eabihf")
))]
mod lanes;
mod pixel;
mod runs;
mod source;
#[cfg(test)]
mod tests;
#[cfg(any(test, not(any(target_arch = "x86_64", target_arch = "aarch64"))))]
#[allow(unsafe_code)]
mod words;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

pub use block::Block;
use kind::{Job, KernelKind};
pub use pixel::{mix, pixels_unless_black, pixels_where_masked};
pub use runs::{PlacedRuns, Run, split_row};
pub use source::Same;
use source::Source;

/// Runs `work`, compiled for the widest vectors that this processor has. The closure must be
/// marked `#[inline(always)]`.
#[inline]
pub fn with_vectors(work: impl FnOnce()) {
    struct Plain<F>(F);

    impl<F: FnOnce()> Job for Plain<F> {
        #[inline(always)]
        fn run(self, _: impl KernelKind) {
            self.0();
        }
    }

    // Only on x86-64 does the kind change which instructions the compiler may use.
    if cfg!(target_arch = "x86_64") {
        run(Plain(work));
    } else {
        work();
    }
}

/// Does `job` with the best kind that this processor has.
#[inline]
fn run(job: impl Job) {
    #[cfg(target_arch = "x86_64")]
    match x86::Avx2::detect() {
        Some(avx2) => avx2.run(job),
        None => x86::Sse2.run(job),
    }
    #[cfg(target_arch = "aarch64")]
    aarch64::Neon.run(job);
    #[cfg(all(target_arch = "arm", target_abi = "eabihf"))]
    if let Some(neon) = armv7::Neon::detect() {
        return neon.run(job);
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    words::Words.run(job);
}
