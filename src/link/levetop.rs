//! The codec of the Levetop chips' protocol.

use std::time::Duration;

use super::codec::{Codec, LinkEvent};
use super::config::{Body, SerialConfig};
use super::delivery::{Control, Role};
use crate::control::Counters;
use crate::protocol::levetop::encode_event;
use crate::protocol::levetop::frame::{self, IDLE_TIME, Received, Receiver};
use crate::protocol::{Event, Opcode};

/// The frames of [`frame`], and the events of [`Event`].
#[derive(Default)]
pub struct Levetop(Receiver);

impl Codec for Levetop {
    type Event = Event;

    fn encode(body: &[u8], out: &mut Vec<u8>) {
        frame::encode(body, out);
    }

    fn encode_event(event: &Event) -> (Vec<u8>, Role) {
        let role = match *event {
            Event::Started => Role::Greeting,
            Event::Touched {
                opcode: Opcode(opcode),
                id,
                pressed,
                always_release: true,
            } => match pressed {
                true => Role::Press(Control { opcode, id }),
                false => Role::Release(Control { opcode, id }),
            },
            _ => Role::Plain,
        };
        (encode_event(event), role)
    }

    fn release(control: Control) -> Vec<u8> {
        let event = Event::Touched {
            opcode: Opcode(control.opcode),
            id: control.id,
            pressed: false,
            always_release: true,
        };
        encode_event(&event)
    }

    fn greeting(config: &SerialConfig) -> Vec<u8> {
        let mut frames = Vec::new();
        frame::encode(&encode_event(&Event::Started), &mut frames);
        for Body(body) in &config.start_frames {
            frame::encode(body, &mut frames);
        }
        frames
    }

    fn push(&mut self, bytes: &[u8]) {
        self.0.push(bytes);
    }

    fn pop(&mut self) -> Option<LinkEvent> {
        Some(match self.0.pop()? {
            Received::Frame(body) => LinkEvent::Frame(body),
            Received::BadCrc { opcode, nn } => LinkEvent::Damaged(vec![opcode, nn]),
        })
    }

    fn has_frames(&self) -> bool {
        self.0.has_findings()
    }

    fn retain(&mut self, mut keep: impl FnMut(Option<&[u8]>) -> bool) {
        self.0.retain(|received| match received {
            Received::Frame(body) => keep(Some(body)),
            Received::BadCrc { .. } => keep(None),
        });
    }

    fn idle_time(&self) -> Option<Duration> {
        self.0.needs_idle_timer().then_some(IDLE_TIME)
    }

    fn idle(&mut self) {
        self.0.idle();
    }

    fn hang_up(&mut self) {
        self.0.hang_up();
    }

    fn into_unread(self) -> Vec<u8> {
        self.0.into_unread()
    }

    fn counters(&self) -> Counters {
        let received = self.0.counters();
        Counters {
            frames: received.frames,
            crc_errors: received.crc_errors,
            discarded_bytes: received.discarded_bytes,
            ..Counters::default()
        }
    }
}
