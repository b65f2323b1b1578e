//! The engine's time. A time that the host has set is kept, whatever happens to the system's clock.

use std::io;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use rustix::time::{ClockId, Timespec, clock_gettime, clock_settime};
use serde::{Deserialize, Serialize};
use tokio::time::{Instant, sleep_until};
use tracing::{info, warn};

use super::resume::{SideFile, SnapshotStore};
use crate::engine::{Engine, Input, Now};

/// A smaller change of the offset may be only the time between reading two clocks.
const SMALLEST_STEP: Duration = Duration::from_secs(1);

/// Reads the board's clocks, and keeps the engine's offset from the system's time right.
pub struct Clock {
    start: Instant,
    /// The board's uptime at `start`. It runs on through a restart, and so do animations.
    base: Duration,
    /// Whether the host's command (opcode 8C) still tries to set the system's clock.
    sets_system_clock: bool,
    /// `None` until that command has set an offset.
    anchor: Option<Anchor>,
    anchor_file: Option<SideFile>,
}

impl Clock {
    pub fn start(sets_system_clock: bool, store: Option<&SnapshotStore>) -> Self {
        Self {
            base: Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default(),
            start: Instant::now(),
            sets_system_clock,
            anchor: None,
            anchor_file: store.map(|store| store.side_file("clock")),
        }
    }

    pub fn uptime(&self) -> Duration {
        self.base + self.start.elapsed()
    }

    pub fn now(&self) -> Now {
        Now {
            uptime: self.uptime(),
            system: Timestamp::now(),
        }
    }

    /// Waits until this uptime, or for ever.
    pub async fn sleep_until(&self, uptime: Option<Duration>) {
        match uptime {
            Some(uptime) => sleep_until(self.start + uptime.saturating_sub(self.base)).await,
            None => std::future::pending().await,
        }
    }

    /// Call it when the host has set the time, which the engine has turned into an offset.
    pub fn set(&mut self, time: Timestamp, engine: &mut Engine) {
        if self.sets_system_clock {
            match set_system_clock(time) {
                Ok(()) => {
                    engine.advance(self.now());
                    return engine.handle(Input::ClockOffset(SignedDuration::ZERO));
                }
                Err(error) => warn!(
                    "cannot set the system's clock: {error}; it needs CAP_SYS_TIME, so an offset is kept instead"
                ),
            }
            self.sets_system_clock = false;
        }
        self.set_anchor(Some(Anchor::new(engine.saved().clock_offset)));
    }

    /// Takes the earlier run's anchor after a resume, since the host will not set the time again.
    pub fn restore_anchor(&mut self, has_resumed: bool) {
        let is_wanted = has_resumed && !self.sets_system_clock;
        let file = self.anchor_file.as_ref().filter(|_| is_wanted);
        self.set_anchor(file.and_then(SideFile::read));
    }

    fn set_anchor(&mut self, anchor: Option<Anchor>) {
        self.anchor = anchor;
        if let Some(file) = &self.anchor_file {
            file.write(anchor.as_ref());
        }
    }

    /// Changes the offset by as much as the system's clock has been stepped, the other way.
    ///
    /// With no anchor the offset is from an earlier boot. It was taken from the right time, so
    /// the panel's clock must follow when the system's is corrected.
    pub fn follow_system_steps(&self, engine: &mut Engine) {
        let Some(offset) = self.anchor.map(Anchor::offset) else {
            return;
        };
        let step = engine.saved().clock_offset.saturating_sub(offset);
        if step.unsigned_abs() >= SMALLEST_STEP {
            let seconds = step.as_secs();
            info!(
                "the system's clock was stepped by {seconds} s; the panel keeps the time that was set"
            );
            engine.handle(Input::ClockOffset(offset));
        }
    }
}

/// Ties the panel's clock to the board's boot, which no step of the system's clock moves.
///
/// Two clocks cannot be read at one instant. Each method reads them in the order that errs
/// forwards, and rounds up, so that a clock just set to 12:00:00 never reads 11:59:59.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Anchor {
    /// What the panel's clock would have read at the boot, counted from 1970.
    boot_ms: i64,
}

impl Anchor {
    /// For a clock that is now `offset` ahead of the system's.
    fn new(offset: SignedDuration) -> Self {
        let (uptime, system) = (since_boot(), since_1970());
        let boot = system.saturating_sub(uptime).saturating_add(offset);
        let boot_ms = (boot.as_millis() + 1) as i64;
        Self { boot_ms }
    }

    /// How far that clock is ahead of the system's by now.
    fn offset(self) -> SignedDuration {
        let (system, uptime) = (since_1970(), since_boot());
        SignedDuration::from_millis(self.boot_ms).saturating_sub(system.saturating_sub(uptime))
    }
}

/// The time since the boot, including any time in suspend.
fn since_boot() -> SignedDuration {
    let uptime = Duration::try_from(clock_gettime(ClockId::Boottime)).unwrap_or_default();
    SignedDuration::try_from(uptime).unwrap_or_default()
}

fn since_1970() -> SignedDuration {
    Timestamp::now().duration_since(Timestamp::UNIX_EPOCH)
}

fn set_system_clock(time: Timestamp) -> io::Result<()> {
    let time = Timespec {
        tv_sec: time.as_second(),
        tv_nsec: 0,
    };
    Ok(clock_settime(ClockId::Realtime, time)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_anchor_never_gives_an_earlier_time_than_it_was_given() {
        for nanos in (0..2_000_000).step_by(1001) {
            let offset = SignedDuration::new(-700_000_000, nanos);
            assert!(Anchor::new(offset).offset() >= offset, "{offset}");
        }
    }
}
