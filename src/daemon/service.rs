//! What systemd is told: that the daemon is starting, ready, alive and stopping.
//!
//! Outside systemd all of it does nothing, and wakes nobody.

use std::convert::Infallible;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, future, io, thread};

use rustix::time::{ClockId, clock_gettime};
use sd_notify::NotifyState;
use tracing::error;

use crate::display::Progress;
use crate::os::notify;
use crate::os::timer::PeriodicTimer;

/// How often a start that is still at work says so.
const START_INTERVAL: Duration = Duration::from_secs(5);

/// How much longer it asks for each time, in microseconds.
const START_EXTENSION: u32 = 60_000_000;

/// When it stops asking, since an endless loop looks like work too.
const LONGEST_START: Duration = Duration::from_secs(30 * 60);

/// How often the watchdog is pinged in each of its periods.
const PINGS_PER_PERIOD: u32 = 4;

fn notify(state: NotifyState) {
    // If systemd cannot be told, its time-outs take effect.
    let _ = notify::send(&[state], None);
}

/// The time between two pings of the watchdog, if there is one.
fn ping_interval() -> Option<Duration> {
    let period = sd_notify::watchdog_enabled().filter(|period| !period.is_zero());
    period.map(|period| period / PINGS_PER_PERIOD)
}

/// Takes the number of each step of a macro, and pings the watchdog during a long one. Thousands
/// of steps can outlast its period on a small board, and are no hang.
pub fn ping_during_macros() -> impl FnMut(usize) {
    let (interval, mut since) = (ping_interval(), Instant::now());
    move |step| match interval {
        // Short macros must not ping, or they would hide a display that is stuck.
        Some(_) if step == 0 => since = Instant::now(),
        Some(interval) if since.elapsed() >= interval => {
            notify(NotifyState::Watchdog);
            since = Instant::now();
        }
        _ => {}
    }
}

/// Extends the start's time-out while a project loads, which is slow the first time.
pub struct Starting {
    /// Dropping it ends the thread.
    _alive: mpsc::Sender<Infallible>,
}

impl Starting {
    /// Call it before the slow part.
    pub fn begin() -> io::Result<Self> {
        let (alive, ended) = mpsc::channel();
        if env::var_os("NOTIFY_SOCKET").is_some() {
            let extend = move || {
                let extend = || notify(NotifyState::ExtendTimeoutUsec(START_EXTENSION));
                let wait = || ended.recv_timeout(START_INTERVAL) == Err(RecvTimeoutError::Timeout);
                while_working(wait, cpu_time_of_other_threads, extend);
            };
            thread::Builder::new().name("start".into()).spawn(extend)?;
        }
        Ok(Self { _alive: alive })
    }

    /// Says that the daemon serves, with or without its devices.
    pub fn ready(self) -> io::Result<Watchdog> {
        let timer = ping_interval().map(PeriodicTimer::start).transpose()?;
        notify(NotifyState::Ready);
        Ok(Watchdog {
            timer,
            ..Watchdog::default()
        })
    }
}

/// Calls `extend` after each `wait` in which `work` has grown, until `wait` says to end.
fn while_working(
    mut wait: impl FnMut() -> bool,
    mut work: impl FnMut() -> Duration,
    mut extend: impl FnMut(),
) {
    // This much is not work: the two clocks are read apart, and waiting threads poll devices.
    const NOISE: Duration = Duration::from_millis(20);
    let mut done = work();
    for _ in 0..LONGEST_START.as_secs() / START_INTERVAL.as_secs() {
        if !wait() {
            return;
        }
        let before = std::mem::replace(&mut done, work());
        if done.saturating_sub(before) > NOISE {
            extend();
        }
    }
}

fn cpu_time_of_other_threads() -> Duration {
    let read = |clock| Duration::try_from(clock_gettime(clock)).unwrap_or_default();
    read(ClockId::ProcessCPUTime).saturating_sub(read(ClockId::ThreadCPUTime))
}

/// systemd's watchdog. The engine's own loop pings it, so the pings stop if the engine hangs.
#[derive(Default)]
pub struct Watchdog {
    timer: Option<PeriodicTimer>,
    /// What the display thread was doing at the last ping.
    display: Progress,
    has_logged_hang: bool,
}

impl Watchdog {
    /// Waits until it is time for [`Watchdog::ping`], or for ever. Cancel-safe.
    pub async fn ping_due(&self) {
        match &self.timer {
            Some(timer) => timer.tick().await,
            None => future::pending().await,
        }
    }

    /// Pings it, unless the display thread is still where it was the last time.
    pub fn ping(&mut self, display: Progress) {
        self.ping_with(display, || notify(NotifyState::Watchdog));
    }

    fn ping_with(&mut self, display: Progress, send: impl FnOnce()) {
        if !display.is_stuck_since(std::mem::replace(&mut self.display, display)) {
            send();
        } else if !std::mem::replace(&mut self.has_logged_hang, true) {
            error!(
                "the display's driver does not return; if that lasts, systemd restarts paneld, so raise WatchdogSec for a display that is merely slow"
            );
        }
    }
}

/// Says that the daemon is about to exit.
pub fn stopping() {
    notify(NotifyState::Stopping);
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// How often a start of `rounds` waits asks for time, if it has used `millis(round)` of CPU.
    fn extensions(rounds: u64, millis: impl Fn(u64) -> u64) -> u32 {
        let (round, mut count) = (Cell::new(0), 0);
        let wait = || round.replace(round.get() + 1) < rounds;
        let work = || Duration::from_millis(millis(round.get()));
        while_working(wait, work, || count += 1);
        count
    }

    #[test]
    fn the_watchdog_gets_no_ping_while_the_display_thread_stays_at_one_piece_of_work() {
        let mut watchdog = Watchdog::default();
        let pinged = [0, 0, 1, 3, 3, 3, 4, 4].map(|count| {
            let mut is_pinged = false;
            watchdog.ping_with(Progress::at(count), || is_pinged = true);
            u8::from(is_pinged)
        });
        assert_eq!(pinged, [1, 1, 1, 1, 0, 0, 1, 1]);
    }

    #[test]
    fn a_start_asks_for_time_only_while_it_works() {
        assert_eq!(extensions(10, |round| 900 * round), 10);
        assert_eq!(extensions(10, |round| 900 * round.min(3) + round), 3);
    }

    #[test]
    fn a_start_that_works_for_ever_stops_asking_after_half_an_hour() {
        assert_eq!(extensions(u64::MAX, |round| 900 * round), 360);
    }
}
