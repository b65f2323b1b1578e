//! What is needed of the C library.

use std::ffi::{c_int, c_long};

const CLOCK_THREAD_CPUTIME_ID: c_int = 3;

unsafe extern "C" {
    fn clock_gettime(clock: c_int, time: *mut [c_long; 2]) -> c_int;
}

/// The nanoseconds for which this thread has run.
pub fn thread_time() -> f64 {
    let mut time = [0; 2];
    // SAFETY: this function's `timespec` is two longs.
    let status = unsafe { clock_gettime(CLOCK_THREAD_CPUTIME_ID, &mut time) };
    assert_eq!(status, 0, "Linux has a clock for each thread");
    time[0] as f64 * 1e9 + time[1] as f64
}

/// Gives each byte of `pixels` one value. The compiler makes this a call to memset.
#[inline]
pub fn memset(pixels: &mut [u16], byte: u8) {
    // SAFETY: it writes just the slice, in which any bits are valid.
    unsafe { pixels.as_mut_ptr().write_bytes(byte, pixels.len()) }
}
