//! What leaves the panel unasked: events, late replies, signals and requests for devices.

use tokio::sync::broadcast;
use tracing::warn;

use super::Panel;
use crate::daemon::state::Signal;
use crate::engine::{Ending, Output};
use crate::link::Body;
use crate::protocol::Event;

impl Panel {
    /// Sends a local program's frame as an event.
    pub fn send_to_host(&mut self, body: &[u8]) {
        self.traffic.forwarded(body);
        self.link.event(body);
        self.signal(Signal::Event(body.to_vec()));
    }

    /// The replies that come out of turn, from now on.
    pub fn late_replies(&self) -> broadcast::Receiver<Vec<u8>> {
        self.late_replies.subscribe()
    }

    fn reply_late(&mut self, reply: Vec<u8>) {
        self.traffic.reply(&reply, None);
        for _ in 0..std::mem::take(&mut self.unanswered) {
            self.link.reply(&reply);
        }
        // Failing only means that no local program waits.
        let _ = self.late_replies.send(reply);
    }

    /// Hands each of the engine's outputs to whoever it is for.
    pub(super) fn pass_on_outputs(&mut self) {
        let outputs = self.engine.take_outputs();
        if !outputs.is_empty() {
            self.save_owed(&outputs);
        }
        self.record();
        self.media.set_volume(self.engine.volume());
        for output in outputs {
            match output {
                Output::Event(event) => self.announce(&event),
                Output::LateReply(reply) => self.reply_late(reply),
                Output::ClockSet(time) => self.on_clock_set(time),
                Output::UserCommand(body) => self.signal(Signal::UserCommand(body)),
                Output::WantPhoto(request) => self.photos.add(request),
                Output::Media(request) => self.media.serve(request),
                Output::ClipEnded { key, ending } => {
                    if let Ending::Failed(cause) = &ending {
                        warn!("{key} stopped: {cause}");
                    }
                    self.signal(Signal::ClipEnded(key, ending));
                }
                Output::StepRefused { body, refusal } => {
                    self.traffic
                        .refused_step(self.engine.project(), &body, &refusal)
                }
            }
        }
    }

    fn announce(&mut self, event: &Event) {
        let body = event.encode();
        self.traffic.event(self.engine.project(), event, &body);
        self.link.announce(event);
        self.signal(Signal::Event(body));
        if *event == Event::Started {
            for Body(body) in &self.start_frames {
                self.traffic.forwarded(body);
                self.signal(Signal::Event(body.clone()));
            }
        }
    }

    /// Tells local programs.
    pub fn signal(&self, signal: Signal) {
        // Failing only means that no bus is connected.
        let _ = self.signals.send(signal);
    }
}
