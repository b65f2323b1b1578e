//! Limits how often the engine is told of clips that have failed.
//!
//! `on_end` runs after a failure too. A playlist of bad clips would otherwise start decoders as fast
//! as they can fail.

use std::future;
use std::time::Duration;

use tokio::time::{Instant, sleep_until};

use crate::engine::{Ending, Engine, Input, Ticket};

/// The least time from one failure to the next.
const FAILURE_INTERVAL: Duration = Duration::from_millis(500);

/// The failures that the engine has yet to be told of.
pub struct Endings {
    waiting: Vec<(Ticket, Ending)>,
    quiet_until: Instant,
}

impl Endings {
    pub fn new() -> Self {
        Self {
            waiting: Vec::new(),
            quiet_until: Instant::now(),
        }
    }

    /// Tells the engine of a clip's end, unless it is a failure that must wait.
    pub fn tell(&mut self, engine: &mut Engine, ticket: Ticket, ending: Ending) {
        if !matches!(ending, Ending::Failed(_)) {
            return engine.handle(Input::ClipEnded(ticket, ending));
        }
        self.waiting.push((ticket, ending));
        if self.quiet_until <= Instant::now() {
            self.tell_waiting(engine);
        }
    }

    /// Waits until it is time for [`Endings::tell_waiting`], or for ever. Cancel-safe.
    pub async fn due(&self) {
        match self.waiting.is_empty() {
            true => future::pending().await,
            false => sleep_until(self.quiet_until).await,
        }
    }

    /// Tells the engine of all failures that wait.
    pub fn tell_waiting(&mut self, engine: &mut Engine) {
        self.quiet_until = Instant::now() + FAILURE_INTERVAL;
        for (ticket, ending) in self.waiting.drain(..) {
            engine.handle(Input::ClipEnded(ticket, ending));
        }
    }
}
