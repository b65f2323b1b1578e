//! Replies and events on their way to the host.

use std::os::fd::OwnedFd;

use crate::control::{Listeners, Signal};
use crate::link::{Body, Levetop, Link, SerialConfig};
use crate::project::Project;
use crate::protocol::Event;
use crate::protocol::levetop::{Answer, encode_event};

/// The link to the host, and what the host is waiting for.
pub struct Host {
    pub link: Link<Levetop>,
    /// How many of its commands wait for a late reply.
    pub unanswered: u16,
    start_frames: Vec<Body>,
}

impl Host {
    /// `stored` is the port that an earlier run left in systemd's store.
    pub fn open(config: &SerialConfig, stored: Option<OwnedFd>) -> anyhow::Result<Self> {
        Ok(Self {
            link: Link::open(config, stored)?,
            unanswered: 0,
            start_frames: config.start_frames.clone(),
        })
    }

    /// Queues the reply to one of its commands, or notes that the reply comes late.
    pub fn answer(&mut self, answer: Answer) {
        match answer.reply {
            Some(reply) => self.link.reply(&reply),
            None => self.unanswered = self.unanswered.saturating_add(1),
        }
    }

    /// Queues `reply` once for each command that waits for it.
    pub fn answer_late(&mut self, reply: &[u8]) {
        (0..std::mem::take(&mut self.unanswered)).for_each(|_| self.link.reply(reply));
    }

    /// Sends an event of the engine, and tells local programs of each frame that this makes.
    pub fn announce(&mut self, event: &Event, project: &Project, listeners: &Listeners) {
        let body = encode_event(event);
        listeners.traffic.event(project, event, &body);
        self.link.announce(event);
        listeners.signal(Signal::Event(body));
        if *event == Event::Started {
            for Body(body) in &self.start_frames {
                listeners.forwarded(body);
            }
        }
    }
}
