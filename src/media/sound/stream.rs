//! How much of a pipe has been heard: a video's master clock.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::hardware::lock;

#[derive(Default)]
struct Progress {
    /// How much has gone to the output.
    written: Duration,
    /// When the last of that is heard.
    heard_at: Option<Instant>,
    /// The position that was last returned, since a card's delay jitters and a clock must not go back.
    last_position: Duration,
}

/// A view of a pipe that plays, for any thread. Dropping it does not stop the sound.
#[derive(Clone, Default)]
pub struct Stream(Arc<Mutex<Progress>>);

impl Stream {
    /// How much has been heard. It runs smoothly between the mixer's blocks, and never goes back.
    pub fn position(&self) -> Duration {
        let mut progress = lock(&self.0);
        let heard_at = progress.heard_at.unwrap_or_else(Instant::now);
        let unheard = heard_at.saturating_duration_since(Instant::now());
        progress.last_position = progress
            .last_position
            .max(progress.written.saturating_sub(unheard));
        progress.last_position
    }

    /// `written` has gone to the output, and its end is heard at `heard_at`.
    pub(super) fn advance(&self, written: Duration, heard_at: Instant) {
        let mut progress = lock(&self.0);
        (progress.written, progress.heard_at) = (written, Some(heard_at));
    }
}
