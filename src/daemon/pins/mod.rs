//! The BUSY and READY outputs to the host.

mod signal;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;

use self::signal::Signal;
use super::link::SerialConfig;
use crate::hardware::Board;

/// The two pins, either of which the config may leave out.
pub struct HostPins {
    busy: Option<Signal>,
    ready: Option<Signal>,
}

impl HostPins {
    /// Starts out busy and not ready, and ends so when dropped. A missing chip is no error.
    pub fn start(config: &SerialConfig, board: &Arc<dyn Board>) -> io::Result<Self> {
        let start = |name, pin: &Option<_>, active, at_rest| {
            let start = |pin| Signal::start(name, board.clone(), pin, active, at_rest);
            pin.clone().map(start).transpose()
        };
        Ok(Self {
            ready: start("READY", &config.ready_pin, config.ready_active, false)?,
            busy: start("BUSY", &config.busy_pin, config.busy_active, true)?,
        })
    }

    /// A command of the host is about to run.
    pub fn begin_work(&mut self) {
        if let Some(busy) = &mut self.busy {
            busy.set(true);
        }
    }

    /// `serves`: a project runs and the port is open. `has_work`: more commands wait.
    pub fn update(&mut self, serves: bool, has_work: bool) {
        if let Some(busy) = &mut self.busy {
            busy.set(has_work || !serves);
        }
        // READY is not taken back: a loose cable must not reset a machine at work.
        if serves && let Some(ready) = &mut self.ready {
            ready.set(true);
        }
    }

    /// Each pin and why it is not driven, if it is not.
    pub fn describe(&self) -> String {
        let signals = [&self.busy, &self.ready].into_iter().flatten();
        let all: Vec<_> = signals.map(Signal::describe).collect();
        if all.is_empty() {
            return "none".into();
        }
        all.join(", ")
    }
}
