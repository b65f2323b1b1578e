//! The link across a restart, while systemd keeps the port open.

use serde::{Deserialize, Serialize};

use super::{Link, Owed, State};

/// The port's name in systemd's store.
pub const STORED_PORT: &str = "serial";

/// The bytes that were inside the daemon as it stopped.
#[derive(Default, Serialize, Deserialize)]
pub struct Backlog {
    /// Read and not run, down to half a frame.
    received: Vec<u8>,
    /// Due and not written, perhaps from the middle of a frame on.
    unsent: Vec<u8>,
}

impl Link {
    /// Writes what the line takes, and gives up the rest and all that has yet to run.
    pub fn hand_over(&mut self) -> Backlog {
        self.write_now();
        if !matches!(self.state, State::Open(_)) {
            return Backlog::default();
        }
        Backlog {
            received: std::mem::take(&mut self.receiver).into_unread(),
            unsent: self.outbox.take_unsent(),
        }
    }

    /// Goes on from an earlier run, before anything is read or queued. If the port was closed in
    /// between, the bytes that belong to these are lost and they may be old, so they are dropped.
    /// What was `owed` is sent either way.
    pub fn take_over(&mut self, backlog: Backlog, owed: &Owed) {
        if self.is_inherited {
            self.receiver.push(&backlog.received);
            if !backlog.unsent.is_empty() {
                return self.outbox.begin_with(backlog.unsent, owed);
            }
        }
        for &control in &owed.releases {
            self.outbox.delivery.assume_pressed(control);
        }
        if owed.greeting {
            self.greet();
        }
    }

    /// Ends [`Link::take_over`], once the events of this start are queued. No press outlasts a
    /// restart, so every release that they did not bring is due.
    pub fn release_earlier_presses(&mut self) {
        self.outbox.delivery.release_all();
    }

    /// What the next run would have to send, if this one ended now.
    pub fn owed(&self) -> Owed {
        self.outbox.delivery.owed()
    }
}
