//! A periodic timer that wakes the process once for each tick.
//!
//! tokio's `interval` would wake it three times, as a long wait moves down its timer wheel.

use std::io;
use std::os::fd::OwnedFd;
use std::time::Duration;

use rustix::time::{
    Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, timerfd_create,
    timerfd_settime,
};
use tokio::io::unix::AsyncFd;

use crate::os::system_call;

/// Ticks at once, and then once in each period. Missed ticks count as one.
pub struct PeriodicTimer(AsyncFd<OwnedFd>);

impl PeriodicTimer {
    /// Call it inside the runtime.
    pub fn start(period: Duration) -> io::Result<Self> {
        let flags = TimerfdFlags::NONBLOCK | TimerfdFlags::CLOEXEC;
        let timer = timerfd_create(TimerfdClockId::Monotonic, flags)
            .map_err(|errno| system_call::error("timerfd_create", "CONFIG_TIMERFD", errno))?;
        let time = |time: Duration| Timespec::try_from(time).map_err(io::Error::other);
        let schedule = Itimerspec {
            it_interval: time(period)?,
            // Zero would stop the timer.
            it_value: time(Duration::from_nanos(1))?,
        };
        timerfd_settime(&timer, TimerfdTimerFlags::empty(), &schedule)?;
        super::async_fd(timer).map(Self)
    }

    /// Waits for the next tick. It is cancel-safe.
    pub async fn tick(&self) {
        // It fails only once the runtime is ending.
        while let Ok(mut ready) = self.0.readable().await {
            let read = |timer: &AsyncFd<OwnedFd>| Ok(rustix::io::read(timer, &mut [0u8; 8])?);
            if ready.try_io(read).is_ok() {
                // The next tick must come through the runtime. Otherwise a timer that is always
                // due would keep it from ever looking at the port and the signals.
                ready.clear_ready();
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_tick_that_is_always_due_leaves_other_tasks_their_turn() {
        let timer = PeriodicTimer::start(Duration::from_micros(100)).unwrap();
        timer.tick().await;
        let other = tokio::spawn(async {});
        for _ in 0..10 {
            // Work that outlasts the period.
            std::thread::sleep(Duration::from_millis(5));
            timer.tick().await;
        }
        assert!(other.is_finished());
    }
}
