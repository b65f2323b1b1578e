//! What layers leave for the engine and for its owner.

use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Depth, Ending, PhotoRequest, Request};
use crate::protocol::{Actions, Event, RecordKey, Refusal};

/// The bits on the wire of two reports of a slider. The other half of the line is left to replies.
const REPORT_BITS: u64 = 200;

/// Something for the engine's owner to pass on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    Event(Event),
    /// The result of every calibration command that is still unanswered.
    Calibrated(Result<(), Refusal>),
    /// The host has set the clock to this time.
    ClockSet(Timestamp),
    /// A body in the range left to user code.
    UserCommand(Vec<u8>),
    /// A slideshow needs its next photo. Serve it, and give the photo to the engine.
    WantPhoto(PhotoRequest),
    /// Something should start or stop playing.
    Media(Request),
    /// The sound, music or video of this record no longer plays. It is not for the host.
    ClipEnded {
        key: RecordKey,
        ending: Ending,
    },
    /// A step of a macro, action or animation failed. Nobody is answered, so it can only be logged.
    StepRefused {
        /// The command, as the project stores it.
        body: Vec<u8>,
        refusal: Refusal,
    },
}

/// Something that a layer cannot do itself. The engine does it as soon as the layer returns.
pub enum Effect {
    Run(Actions),
    /// An event that must follow the actions before it.
    Emit(Event),
    /// Takes the layer at this depth out of the stack.
    Close(Depth),
    /// A finger has given this record a value.
    Set(RecordKey, usize),
    /// Nothing that was drawn earlier shows any longer.
    CoveredScreen,
}

#[derive(Default)]
pub struct Outputs {
    /// For the owner.
    pub queue: Vec<Output>,
    /// For the engine.
    pub effects: Vec<Effect>,
    /// Actions that wait until the whole input has run, unless the page changes first.
    pub after_input: Actions,
    pub slider_reports: SliderReports,
    /// Whether something has happened that running the same inputs again would not repeat.
    pub is_unrepeatable: bool,
}

/// Paces the reports of the slider that is being dragged. The last one outlives its slider.
#[derive(Default, Serialize, Deserialize)]
pub struct SliderReports {
    pub waiting: Option<(RecordKey, u8)>,
    pub quiet_until: Duration,
}

impl SliderReports {
    pub fn deadline(&self) -> Option<Duration> {
        self.waiting.map(|_| self.quiet_until)
    }
}

impl Outputs {
    pub fn push(&mut self, output: Output) {
        self.queue.push(output);
    }

    pub fn request(&mut self, effect: Effect) {
        self.effects.push(effect);
    }

    /// Asks the owner for changes to what plays.
    pub fn play(&mut self, requests: impl IntoIterator<Item = Request>) {
        self.queue.extend(requests.into_iter().map(Output::Media));
    }

    /// Tells the host, after any effects that wait.
    pub fn emit(&mut self, event: Event) {
        match self.effects.is_empty() {
            true => self.push(Output::Event(event)),
            false => self.request(Effect::Emit(event)),
        }
    }

    /// Reports that a record which is running could not be drawn.
    pub fn refuse(&mut self, key: RecordKey, refusal: Refusal) {
        let body = vec![key.opcode.0, key.id as u8];
        self.push(Output::StepRefused { body, refusal });
    }

    /// Sends a slider's newest value now, unless it has been sent.
    pub fn flush_slider(&mut self, now: Duration, baud: u32) {
        if let Some((RecordKey { opcode, id }, value)) = self.slider_reports.waiting.take() {
            self.slider_reports.quiet_until = now + Duration::from_secs(REPORT_BITS) / baud.max(1);
            self.emit(Event::Slid {
                opcode,
                id: id as u8,
                value,
            });
        }
    }
}
