//! The backlight. It has a thread of its own, because many sit on a slow I2C bus.

mod config;
mod gpio;
mod lamp;
mod pwm;
mod sysfs;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::thread;

use tokio::sync::watch;

pub use self::config::{BacklightConfig, BacklightSpec};
use self::gpio::Gpio;
use self::lamp::Lamp;
use self::pwm::Pwm;
use self::sysfs::Sysfs;
use super::ControllerHandle;
use super::brightness::MAX_LEVEL;
use crate::hardware::{Board, RetryLog};

/// A backlight that may be slow, late or gone. Dropping it leaves the lamp as it is.
pub struct Backlight {
    shared: Arc<Shared>,
    wake: SyncSender<()>,
}

struct Shared {
    /// Only the newest level matters. The lamp is left alone until there is one.
    level: watch::Sender<Option<u8>>,
    status: watch::Sender<String>,
}

impl Backlight {
    /// Starts looking for the backlight. A missing one is no error.
    pub fn start(
        config: &BacklightConfig,
        board: Arc<dyn Board>,
        controller: ControllerHandle,
    ) -> Self {
        Self::start_in(config, Path::new("/sys/class/backlight"), board, controller)
    }

    fn start_in(
        config: &BacklightConfig,
        class: &Path,
        board: Arc<dyn Board>,
        controller: ControllerHandle,
    ) -> Self {
        let (name, invert) = (config.device.to_string(), config.invert);
        match config.device.clone() {
            BacklightSpec::None => Self::detached(name).0,
            BacklightSpec::Auto if !controller.has_backlight => {
                let class = class.to_owned();
                Self::spawn(name, move || Sysfs::first(&class))
            }
            BacklightSpec::Auto | BacklightSpec::Display => {
                Self::spawn(name, move || Ok(controller.clone()))
            }
            BacklightSpec::Sysfs(name_or_path) => {
                let folder = class.join(name_or_path);
                Self::spawn(name, move || Sysfs::open(folder.clone()))
            }
            BacklightSpec::Pwm { chip, channel } => {
                let chip = Path::new("/sys/class/pwm").join(chip);
                let period_ns = config.period_ns.unwrap_or(pwm::DEFAULT_PERIOD_NS);
                Self::spawn(name, move || Pwm::open(&chip, channel, period_ns, invert))
            }
            BacklightSpec::Gpio(pin) => Self::spawn(name, move || {
                Ok(Gpio {
                    board: Arc::clone(&board),
                    pin: pin.clone(),
                    is_inverted: invert,
                    line: None,
                })
            }),
        }
    }

    fn detached(status: String) -> (Self, Receiver<()>) {
        let (wake, woken) = mpsc::sync_channel(1);
        let shared = Arc::new(Shared {
            level: watch::Sender::new(None),
            status: watch::Sender::new(status),
        });
        (Self { shared, wake }, woken)
    }

    fn spawn<L: Lamp>(
        name: String,
        open: impl FnMut() -> Result<L, String> + Send + 'static,
    ) -> Self {
        let (backlight, woken) = Self::detached(format!("{name} (waiting: not opened yet)"));
        let worker = Worker {
            retry_log: RetryLog::new("backlight", name),
            shared: Arc::clone(&backlight.shared),
            woken,
        };
        let thread = thread::Builder::new().name("backlight".into());
        if let Err(error) = thread.spawn(|| worker.run(open)) {
            let status = format!("cannot start a thread: {error}; raise the limit on tasks");
            tracing::error!("backlight: {status}");
            backlight.shared.status.send_replace(status);
        }
        backlight
    }

    /// Asks for a level from 0 (dark) to 15, without waiting for the hardware.
    /// A backlight that comes later gets the newest level.
    pub fn set(&mut self, level: u8) {
        self.shared.level.send_replace(Some(level.min(MAX_LEVEL)));
        // If this fails, a wake-up is already waiting or there is no backlight.
        let _ = self.wake.try_send(());
    }

    /// The device, or why it is not in use.
    pub fn describe(&self) -> String {
        self.shared.status.borrow().clone()
    }
}

struct Worker {
    retry_log: RetryLog,
    shared: Arc<Shared>,
    woken: Receiver<()>,
}

impl Worker {
    /// Runs until the [`Backlight`] is dropped.
    fn run<L: Lamp>(mut self, mut open: impl FnMut() -> Result<L, String>) {
        while let Err(reason) = open().and_then(|lamp| self.serve(lamp)) {
            let retry = self.retry_log.failed(&reason);
            let status = format!("{} (waiting: {reason})", self.retry_log.name);
            self.shared.status.send_replace(status);
            // New levels must not cut the wait short: a host could flood the log with them.
            thread::sleep(retry.delay);
            if self.woken.try_recv() == Err(TryRecvError::Disconnected) {
                return;
            }
        }
    }

    fn serve(&mut self, mut lamp: impl Lamp) -> Result<(), String> {
        let mut has_worked = false;
        loop {
            let level = *self.shared.level.borrow();
            if let Some(level) = level {
                lamp.set(level)?;
                if !has_worked {
                    has_worked = true;
                    self.retry_log.succeeded(&lamp.describe());
                }
            }
            self.shared.status.send_replace(lamp.describe());
            if self.woken.recv().is_err() {
                return Ok(());
            }
        }
    }
}
