//! The inputs since a snapshot. The engine is deterministic, so running them again gives its state.

use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::input::Input;
use crate::layers::{Damaged, Now};

/// What has changed an engine since its owner last cleared this.
#[derive(Default)]
pub struct Journal {
    /// Those of several journals may be joined end to end.
    pub entries: Vec<u8>,
    /// Something happened that cannot be run again, so only a new snapshot will do.
    pub has_gap: bool,
}

impl Journal {
    /// Notes an input that is about to run.
    pub(super) fn add(&mut self, now: Now, input: &Input<'_>) {
        self.has_gap |= postcard::to_io(&(Moment::from(now), input), &mut self.entries).is_err();
    }
}

/// A [`Now`] as it is stored.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Moment {
    pub uptime: Duration,
    /// Seconds and nanoseconds.
    system: (i64, i32),
}

impl From<Now> for Moment {
    fn from(Now { uptime, system }: Now) -> Self {
        let system = (system.as_second(), system.subsec_nanosecond());
        Self { uptime, system }
    }
}

impl From<Moment> for Now {
    fn from(Moment { uptime, system }: Moment) -> Self {
        let system = Timestamp::new(system.0, system.1).unwrap_or_default();
        Self { uptime, system }
    }
}

/// The inputs of [`Journal::entries`].
pub fn parse(mut entries: &[u8]) -> Result<Vec<(Moment, Input<'_>)>, Damaged> {
    let mut inputs = Vec::new();
    while !entries.is_empty() {
        let (input, rest) = postcard::take_from_bytes(entries).map_err(|_| Damaged)?;
        inputs.push(input);
        entries = rest;
    }
    Ok(inputs)
}
