//! The inputs since a snapshot. The engine is deterministic, so running them again gives its state.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::engine::{Ending, Engine, Now, Ticket, Touch, TouchSource};

/// What has changed an engine since its owner last cleared this.
#[derive(Default)]
pub struct Journal {
    /// For [`Engine::resume`]. Those of several journals may be joined end to end.
    pub entries: Vec<u8>,
    /// Something happened that cannot be run again, so only a new snapshot will do.
    pub has_gap: bool,
}

/// One call of the owner's.
#[derive(Serialize, Deserialize)]
pub(in crate::engine) enum Input<'a> {
    /// A deadline was reached.
    Time,
    Command(&'a [u8]),
    Touch(TouchSource, Touch),
    Hotkey(&'a str, bool),
    ClipEnded(Ticket),
    ClockOffset(Span),
    CancelHotkey(&'a str),
    CancelPresses,
}

/// Seconds and nanoseconds. jiff's own serde form is text, which is slow to write.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(in crate::engine) struct Span(i64, i32);

impl From<SignedDuration> for Span {
    fn from(duration: SignedDuration) -> Self {
        Self(duration.as_secs(), duration.subsec_nanos())
    }
}

impl From<Span> for SignedDuration {
    fn from(Span(seconds, nanos): Span) -> Self {
        Self::from_secs(seconds).saturating_add(Self::from_nanos(nanos.into()))
    }
}

/// A [`Now`] as it is stored.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Moment {
    pub uptime: Duration,
    system: Span,
}

impl From<Now> for Moment {
    fn from(Now { uptime, system }: Now) -> Self {
        let system = Span(system.as_second(), system.subsec_nanosecond());
        Self { uptime, system }
    }
}

impl From<Moment> for Now {
    fn from(Moment { uptime, system }: Moment) -> Self {
        let system = Timestamp::new(system.0, system.1).unwrap_or_default();
        Self { uptime, system }
    }
}

/// The inputs of [`Journal::entries`], unless they are malformed.
pub(super) fn parse(mut entries: &[u8]) -> Option<Vec<(Moment, Input<'_>)>> {
    let mut inputs = Vec::new();
    while !entries.is_empty() {
        let (input, rest) = postcard::take_from_bytes(entries).ok()?;
        inputs.push(input);
        entries = rest;
    }
    Some(inputs)
}

impl Engine {
    /// The journal, which the first call starts. It grows until the caller clears it.
    pub fn journal(&mut self) -> &mut Journal {
        let journal = self.journal.get_or_insert_default();
        journal.has_gap |= self.assets.take_unrepeatable_read();
        journal
    }

    /// The journal's length, for [`Engine::forget_refused`].
    pub(in crate::engine) fn journal_mark(&mut self) -> Option<usize> {
        self.journal.is_some().then(|| self.journal().entries.len())
    }

    /// Takes back a command that was noted at `mark` and then refused, if a file was why. It
    /// changed nothing, so a host that keeps asking for a missing file need cost no checkpoints.
    pub(in crate::engine) fn forget_refused(&mut self, mark: Option<usize>) {
        if let Some((journal, mark)) = self.journal.as_mut().zip(mark)
            && self.assets.take_unrepeatable_read()
        {
            journal.entries.truncate(mark);
        }
    }

    /// Notes an input that is about to run.
    pub(in crate::engine) fn note(&mut self, input: Input<'_>) {
        if let Some(journal) = &mut self.journal {
            let entry = (Moment::from(self.now), input);
            journal.has_gap |= postcard::to_io(&entry, &mut journal.entries).is_err();
        }
    }

    /// Notes a change that no [`Input`] stands for.
    pub(in crate::engine) fn note_gap(&mut self) {
        if let Some(journal) = &mut self.journal {
            journal.has_gap = true;
        }
    }

    pub(super) fn run_again(&mut self, moment: Moment, input: Input<'_>) {
        self.now = moment.into();
        match input {
            // The deadline may have been that of an overlay, which is not resumed.
            Input::Time => self.run_due(),
            Input::Command(body) => _ = self.execute(body),
            Input::Touch(source, touch) => self.touch(source, touch),
            Input::Hotkey(name, is_down) => self.hotkey(name, is_down),
            Input::ClipEnded(ticket) => self.clip_ended(ticket, Ending::Finished),
            Input::ClockOffset(offset) => self.set_clock_offset(offset.into()),
            Input::CancelHotkey(name) => self.cancel_hotkey(name),
            Input::CancelPresses => self.cancel_presses(),
        }
    }
}
