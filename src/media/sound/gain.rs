//! The volume curve, and mixing with a gain that changes gradually.

use super::Frame;
use crate::protocol::MAX_VOLUME;

/// A gain of 2 to this power changes nothing.
const GAIN_BITS: u32 = 15;

/// The further bits of precision that a gain has while it changes.
const RAMP_BITS: u32 = 14;

/// 10^(-1/20), times 2^32.
const ONE_DECIBEL_DOWN: u64 = 3_827_893_632;

/// Each level is 1 dB below the next, so the steps sound even. Level 0 is silence.
pub fn of_volume(level: u8) -> i32 {
    if level == 0 {
        return 0;
    }
    let fine = (level..MAX_VOLUME).fold(1 << 31, |gain: u64, _| (gain * ONE_DECIBEL_DOWN) >> 32);
    (fine >> (31 - GAIN_BITS)) as i32
}

/// Adds `frames` to `sum`, with a gain that goes evenly from `from` to `to` over all of `sum`.
pub fn add(sum: &mut [[i32; 2]], frames: &[Frame], from: i32, to: i32) {
    let step = ((to - from) << RAMP_BITS) / sum.len().max(1) as i32;
    let mut fine = from << RAMP_BITS;
    for (sum, frame) in sum.iter_mut().zip(frames) {
        fine += step;
        for (sum, sample) in sum.iter_mut().zip(frame) {
            *sum += (i32::from(i16::from_le(*sample)) * (fine >> RAMP_BITS)) >> GAIN_BITS;
        }
    }
}

/// The nearest sample to `value`.
pub fn saturate(value: i32) -> i16 {
    value.clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNITY: i32 = 1 << GAIN_BITS;

    #[test]
    fn each_level_is_a_decibel_and_the_ends_are_silence_and_unity() {
        assert_eq!((of_volume(0), of_volume(MAX_VOLUME)), (0, UNITY));
        for level in 1..MAX_VOLUME {
            let decibels = 20.0 * (f64::from(of_volume(level)) / f64::from(UNITY)).log10();
            let error = decibels - (f64::from(level) - 48.0);
            assert!(error.abs() < 0.1, "{level}");
        }
    }
}
