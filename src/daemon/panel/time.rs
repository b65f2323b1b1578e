//! Keeps the time that the host has set, whatever happens to the system's clock.

use jiff::{SignedDuration, Timestamp};
use tracing::{info, warn};

use super::Panel;
use crate::daemon::clock::{Anchor, set_system_clock};

/// The side file that holds the [`Anchor`], while there is one.
const ANCHOR_FILE: &str = "clock";

/// A smaller change of the offset may be only the time between reading two clocks.
const LEAST_STEP: SignedDuration = SignedDuration::from_secs(1);

impl Panel {
    /// Follows an 8C, which the engine has turned into an offset.
    pub(super) fn on_clock_set(&mut self, time: Timestamp) {
        if self.sets_system_clock {
            match set_system_clock(time) {
                Ok(()) => {
                    self.engine.advance(self.clock.now());
                    return self.engine.set_clock_offset(SignedDuration::ZERO);
                }
                Err(error) => warn!(
                    "cannot set the system's clock: {error}; it needs CAP_SYS_TIME, so an offset is kept instead"
                ),
            }
            self.sets_system_clock = false;
        }
        self.set_anchor(Some(Anchor::new(self.engine.saved().clock_offset)));
    }

    /// Takes over the earlier run's anchor after a resume, since the host will not set the
    /// clock again.
    pub(super) fn recall_clock(&mut self, has_resumed: bool) {
        let keeper = (self.keeper.as_ref()).filter(|_| has_resumed && !self.sets_system_clock);
        self.set_anchor(keeper.and_then(|keeper| keeper.read_side_file(ANCHOR_FILE)));
    }

    fn set_anchor(&mut self, anchor: Option<Anchor>) {
        self.anchor = anchor;
        if let Some(keeper) = &self.keeper {
            keeper.write_side_file(ANCHOR_FILE, anchor.as_ref());
        }
    }

    /// Changes the offset by as much as the system's clock has been stepped, the other way.
    ///
    /// With no anchor the offset is from an earlier boot. It was taken from the right time, so
    /// the panel's clock must follow when the system's is put right.
    pub(super) fn follow_clock_steps(&mut self) {
        let Some(offset) = self.anchor.map(Anchor::offset) else {
            return;
        };
        let step = self.engine.saved().clock_offset.saturating_sub(offset);
        if step.unsigned_abs() >= LEAST_STEP.unsigned_abs() {
            let seconds = step.as_secs();
            info!(
                "the system's clock was stepped by {seconds} s; the panel keeps the time that was set"
            );
            self.engine.set_clock_offset(offset);
        }
    }
}
