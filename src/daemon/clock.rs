//! The board's clocks.

use std::io;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use rustix::time::{ClockId, Timespec, clock_gettime, clock_settime};
use serde::{Deserialize, Serialize};
use tokio::time::Instant;

use crate::engine::Now;

/// Tells the engine's time.
pub struct Clock {
    start: Instant,
    /// The board's uptime at `start`. It runs on through a restart, and so do animations.
    base: Duration,
}

impl Clock {
    pub fn start() -> Self {
        Self {
            base: Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default(),
            start: Instant::now(),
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
    pub async fn reach(&self, uptime: Option<Duration>) {
        match uptime {
            Some(uptime) => {
                tokio::time::sleep_until(self.start + uptime.saturating_sub(self.base)).await
            }
            None => std::future::pending().await,
        }
    }
}

/// Ties the panel's clock to the board's boot, which no step of the system's clock moves.
///
/// Two clocks cannot be read at one instant. Each method reads them in the order that errs
/// forwards, and rounds up, so that a clock just set to 12:00:00 never reads 11:59:59.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Anchor {
    /// What the panel's clock would have read at the boot, counted from 1970.
    boot_ms: i64,
}

impl Anchor {
    /// For a clock that is now `offset` ahead of the system's.
    pub fn new(offset: SignedDuration) -> Self {
        let (uptime, system) = (since_boot(), since_1970());
        let boot = system.saturating_sub(uptime).saturating_add(offset);
        let boot_ms = (boot.as_millis() + 1) as i64;
        Self { boot_ms }
    }

    /// How far that clock is ahead of the system's by now.
    pub fn offset(self) -> SignedDuration {
        let (system, uptime) = (since_1970(), since_boot());
        SignedDuration::from_millis(self.boot_ms).saturating_sub(system.saturating_sub(uptime))
    }
}

/// It counts a suspend too.
fn since_boot() -> SignedDuration {
    let uptime = Duration::try_from(clock_gettime(ClockId::Boottime)).unwrap_or_default();
    SignedDuration::try_from(uptime).unwrap_or_default()
}

fn since_1970() -> SignedDuration {
    Timestamp::now().duration_since(Timestamp::UNIX_EPOCH)
}

pub fn set_system_clock(time: Timestamp) -> io::Result<()> {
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
