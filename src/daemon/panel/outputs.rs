//! What leaves the panel unasked: events, late replies, signals and requests for devices.

use jiff::{SignedDuration, Timestamp};
use tokio::sync::broadcast;
use tracing::warn;

use super::Panel;
use crate::daemon::clock::set_system_clock;
use crate::daemon::link::Body;
use crate::daemon::state::Signal;
use crate::engine::{Ending, Output};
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

    fn on_clock_set(&mut self, time: Timestamp) {
        if !self.sets_system_clock {
            return;
        }
        match set_system_clock(time) {
            Ok(()) => {
                self.engine.advance(self.clock.now());
                self.engine.set_clock_offset(SignedDuration::ZERO);
            }
            Err(error) => {
                warn!(
                    "cannot set the system's clock: {error}; it needs CAP_SYS_TIME, so an offset is kept instead"
                );
                self.sets_system_clock = false;
            }
        }
    }

    /// Hands each of the engine's outputs to whoever it is for.
    pub(super) fn pass_on_outputs(&mut self) {
        self.record();
        self.media.set_volume(self.engine.volume());
        for output in self.engine.take_outputs() {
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
        match event {
            // It must not overtake the reply to the reset that caused it.
            Event::Started => self.link.reply(&body),
            _ => self.link.event(&body),
        }
        self.signal(Signal::Event(body));
        if *event == Event::Started {
            for Body(body) in &self.start_frames {
                self.traffic.forwarded(body);
                self.link.reply(body);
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
