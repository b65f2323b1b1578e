//! The real binaries on a pseudo-terminal and a private bus.
//!
//! Nothing here uses paneld's own code, so that a mistake in it cannot cancel itself out.

mod bus;
mod files;
mod host;
mod panel;
mod process;
mod project;
mod screen;
mod sound;

use std::thread::sleep;
use std::time::{Duration, Instant};

pub use bus::*;
pub use files::*;
pub use host::*;
pub use panel::*;
pub use process::*;
pub use project::*;
pub use screen::*;
pub use sound::*;

/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Whether `condition` comes true in time.
pub fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + PATIENCE;
    while !condition() {
        if Instant::now() > deadline {
            return false;
        }
        sleep(Duration::from_millis(5));
    }
    true
}

/// Fails unless `text` holds each of `parts`.
#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// Bytes that look random and are the same on every run.
pub fn noise(seed: u32) -> impl Iterator<Item = u8> {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    std::iter::successors(next(&seed), next).map(|state| (state >> 24) as u8)
}
