//! One output pin. It has a thread, since its chip may sit on a slow bus or be late.

use std::convert::Infallible;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, slice, thread};

use tracing::{info, warn};

use crate::backoff::Backoff;
use crate::hardware::{self, Board, Level, Pin};
use crate::os::fd_store;

/// How long the first level lasts at least, so that it resets a host however fast paneld starts.
const FIRST_HOLD: Duration = Duration::from_millis(20);

/// How long a stop waits for a driver that is stuck.
const STOP_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Default)]
struct State {
    /// Only the latest counts, so a slow chip skips pulses and never lags.
    is_active: bool,
    is_stopping: bool,
    fault: Option<String>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.lock());
        self.changed.notify_one();
    }
}

/// The main loop's end of a pin. Dropping it sets the pin's final state and frees the line.
pub struct OutputPin {
    name: String,
    /// As it was last set; the pin follows.
    pub(super) is_active: bool,
    /// Whether it is left active at the end.
    pub(super) ends_active: bool,
    shared: Arc<Shared>,
    /// Disconnects when the thread ends: a join with a time limit.
    ended: Receiver<Infallible>,
}

impl OutputPin {
    /// `is_active` is the pin's first state, and its final one unless that is changed.
    /// Given a name in systemd's store, the line is kept there once it is active.
    pub fn start(
        role: &str,
        board: Arc<dyn Board>,
        pin: Pin,
        active: Level,
        is_active: bool,
        stored_as: Option<String>,
    ) -> io::Result<Self> {
        let shared = Arc::new(Shared::default());
        shared.lock().is_active = is_active;
        let name = format!("{role} on {pin}");
        let driver = Driver {
            role: role.into(),
            board,
            pin,
            active,
            first: Some(is_active),
            stored_as,
            backoff: Backoff::default(),
            shared: shared.clone(),
        };
        let (alive, ended) = mpsc::channel();
        thread::Builder::new().name(role.into()).spawn(|| {
            driver.run();
            drop(alive);
        })?;
        Ok(Self {
            name,
            is_active,
            ends_active: is_active,
            shared,
            ended,
        })
    }

    /// Sets the wanted state. It never waits for the chip.
    pub fn set(&mut self, is_active: bool) {
        if std::mem::replace(&mut self.is_active, is_active) != is_active {
            self.shared.change(|state| state.is_active = is_active);
        }
    }

    /// The pin, and its fault if it has one.
    pub fn describe(&self) -> String {
        match &self.shared.lock().fault {
            None => self.name.clone(),
            Some(fault) => format!("{} (waiting: {fault})", self.name),
        }
    }
}

impl Drop for OutputPin {
    fn drop(&mut self) {
        self.shared.change(|state| {
            state.is_active = self.ends_active;
            state.is_stopping = true;
        });
        // Either outcome ends the wait.
        let _ = self.ended.recv_timeout(STOP_TIMEOUT);
    }
}

/// The thread's end of a pin.
struct Driver {
    role: String,
    board: Arc<dyn Board>,
    pin: Pin,
    active: Level,
    /// The first state, until the line has been opened once.
    first: Option<bool>,
    stored_as: Option<String>,
    backoff: Backoff,
    shared: Arc<Shared>,
}

impl Driver {
    fn run(mut self) {
        while let Err(error) = self.drive() {
            let retry = self.backoff.failed(&error.to_string());
            if retry.is_news {
                warn!("{} pin {error}", self.role);
            }
            let mut state = self.shared.lock();
            state.fault = Some(format!("{}; {}", error.cause, error.cure));
            let changed = &self.shared.changed;
            let waited = changed.wait_timeout_while(state, retry.delay, |state| !state.is_stopping);
            if waited.unwrap_or_else(PoisonError::into_inner).0.is_stopping {
                return;
            }
        }
    }

    /// Follows the wanted level until the chip fails or the daemon stops.
    fn drive(&mut self) -> hardware::Result<()> {
        let active_high = self.active == Level::High;
        let level = |is_active: bool| u64::from(is_active == active_high);
        let mut shown = self.first.unwrap_or_else(|| self.shared.lock().is_active);
        let pins = slice::from_ref(&self.pin);
        let mut line = self.board.outputs(pins, level(shown))?;
        self.shared.lock().fault = None;
        if self.first.take().is_some() {
            info!("{} pin: {}", self.role, self.pin);
            self.board.delay(FIRST_HOLD);
        }
        let changed = &self.shared.changed;
        loop {
            if let (true, Some(name), Some(line)) = (shown, &self.stored_as, line.descriptor()) {
                fd_store::keep(name, line);
            }
            let is_settled = |state: &mut State| state.is_active == shown && !state.is_stopping;
            let waited = changed.wait_while(self.shared.lock(), is_settled);
            let wanted = waited.unwrap_or_else(PoisonError::into_inner).is_active;
            if wanted == shown {
                return Ok(());
            }
            if let (true, Some(name)) = (shown, &self.stored_as) {
                fd_store::forget(name);
            }
            line.set(level(wanted))?;
            shown = wanted;
            // Not reset on opening: a chip that opens and then fails must still back off.
            self.backoff.reset();
        }
    }
}
