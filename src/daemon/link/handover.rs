//! The link across a restart, while systemd keeps the port open.

use serde::{Deserialize, Serialize};

use super::{Link, State};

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
            unsent: std::mem::take(&mut self.outbox).into_unsent(),
        }
    }

    /// Goes on from an earlier run, before anything is read or queued. If the port was closed in
    /// between, the bytes that belong to these are lost and they may be old, so they are dropped.
    pub fn take_over(&mut self, backlog: Backlog) {
        if self.is_inherited {
            self.receiver.push(&backlog.received);
            self.outbox.begin_with(backlog.unsent);
        }
    }
}
