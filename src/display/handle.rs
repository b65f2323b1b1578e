//! Shares a panel's controller between the display, backlight, touch and key threads.

use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use tokio::sync::Notify;

use super::DisplayError;
use super::brightness::MAX_LEVEL;
use super::controllers::{Chip, MatrixKey};
use crate::gfx::Point;
use crate::hardware::lock;

/// Why a call to [`ControllerHandle`] failed.
#[derive(Debug, thiserror::Error)]
pub enum ControllerError {
    #[error("the display is not open; its own status says why")]
    Closed,
    #[error("the display's controller has no {0}; choose another `device`")]
    Unsupported(&'static str),
    #[error("{0}")]
    Failed(String),
}

/// The backlight, touch screen and keys of the display's controller.
///
/// It stays valid while the display is closed and opened again. Calls block,
/// but go between the rows of a picture instead of waiting for its end.
#[derive(Clone, Default)]
pub struct ControllerHandle {
    shared: Arc<Shared>,
    /// Whether the configured controller has a backlight output.
    pub(super) has_backlight: bool,
}

#[derive(Default)]
struct Shared {
    /// Held while waiting for `state`. A mutex is not fair, so without
    /// this the display thread would lock `state` again at once.
    queue: Mutex<()>,
    state: Mutex<ControllerState>,
    failed: Notify,
}

/// The open controller, and what is remembered while it is closed.
#[derive(Default)]
pub(super) struct ControllerState {
    pub chip: Option<Box<dyn Chip>>,
    /// Whether the glass has its first picture and is switched on.
    pub is_on: bool,
    /// The newest backlight level that was asked for.
    pub level: Option<u8>,
    /// Why a call to [`ControllerHandle`] closed the chip. The next picture fails with it.
    pub fault: Option<String>,
}

impl ControllerHandle {
    /// A handle to a display that is not open yet.
    pub(super) fn new(has_backlight: bool) -> Self {
        Self {
            shared: Arc::default(),
            has_backlight,
        }
    }

    /// Sets a level from 0 to 15. Even after an error it applies whenever the display opens.
    pub fn set_backlight(&self, level: u8) -> Result<(), ControllerError> {
        if !self.has_backlight {
            return Err(ControllerError::Unsupported("backlight output"));
        }
        let (mut state, level) = (self.lock(), level.min(MAX_LEVEL));
        state.level = Some(level);
        if state.chip.is_some() && !state.is_on {
            // The lamp is lit with the first picture.
            return Ok(());
        }
        self.run(&mut state, "backlight output", |chip| {
            Some(chip.set_backlight(level))
        })
    }

    /// The raw sample, from 0 to 1023 on each axis, if there was a touch since the last call.
    pub fn read_touch(&self) -> Result<Option<Point>, ControllerError> {
        self.run(&mut self.lock(), "touch input", |chip| {
            Some(chip.input_devices()?.read_touch())
        })
    }

    /// The keys that are held.
    pub fn read_keys(&self) -> Result<Vec<MatrixKey>, ControllerError> {
        self.run(&mut self.lock(), "key scan", |chip| {
            Some(chip.input_devices()?.read_keys())
        })
    }

    /// Takes the controller, after whoever is already waiting for it.
    pub(super) fn lock(&self) -> MutexGuard<'_, ControllerState> {
        let _place = lock(&self.shared.queue);
        lock(&self.shared.state)
    }

    /// Whether another thread is waiting in [`ControllerHandle::lock`].
    pub(super) fn has_waiter(&self) -> bool {
        matches!(self.shared.queue.try_lock(), Err(TryLockError::WouldBlock))
    }

    /// Waits until a call has failed, which closes the chip. Cancel-safe.
    pub(super) async fn failure(&self) {
        self.shared.failed.notified().await;
    }

    /// Runs `call`, which gives `None` if the chip lacks the `feature`.
    fn run<T>(
        &self,
        state: &mut ControllerState,
        feature: &'static str,
        call: impl FnOnce(&mut dyn Chip) -> Option<Result<T, DisplayError>>,
    ) -> Result<T, ControllerError> {
        let chip = state.chip.as_deref_mut().ok_or(ControllerError::Closed)?;
        let outcome = call(chip).ok_or(ControllerError::Unsupported(feature))?;
        outcome.map_err(|error| {
            (state.chip, state.fault) = (None, Some(error.to_string()));
            self.shared.failed.notify_one();
            ControllerError::Failed(error.to_string())
        })
    }
}
