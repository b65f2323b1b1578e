//! The units in which sound is mixed.

use std::time::Duration;

/// A left and a right sample.
pub type Frame = [i16; 2];

/// How much is mixed at a time. Fades and changes of volume take as long.
pub const BLOCK: Duration = Duration::from_millis(10);

/// How long `frames` last at `rate`.
pub fn duration(frames: u64, rate: u32) -> Duration {
    Duration::from_secs(frames) / rate
}
