//! What a panel's controller does besides showing pictures, for the threads that want it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

use tokio::sync::Notify;

use super::DisplayError;
use super::brightness::MAX_LEVEL;
use super::controllers::{Chip, MatrixKey};
use crate::gfx::Point;

/// Why a call to [`Extras`] failed.
#[derive(Debug, thiserror::Error)]
pub enum ExtrasError {
    #[error("the display is not open; its own status says why")]
    Closed,
    #[error("the display's controller has no {0}; choose another `device`")]
    Lacks(&'static str),
    #[error("{0}")]
    Failed(String),
}

/// The backlight, touch screen and keys of the display's controller.
///
/// It stays valid while the display is closed and opened again. Calls block,
/// but go between the rows of a picture instead of waiting for its end.
#[derive(Clone, Default)]
pub struct Extras {
    shared: Arc<Shared>,
    has_backlight: bool,
}

#[derive(Default)]
struct Shared {
    /// Held while waiting for the slot. A mutex is not fair, so without
    /// this the display thread would take the slot straight back.
    queue: Mutex<()>,
    slot: Mutex<Slot>,
    failed: Notify,
}

/// The open controller, and what outlives it.
#[derive(Default)]
pub(super) struct Slot {
    pub chip: Option<Box<dyn Chip>>,
    /// Whether the glass has its first picture and is switched on.
    pub is_on: bool,
    /// The newest backlight level that was asked for.
    pub level: Option<u8>,
    /// Why a call to [`Extras`] closed the chip. The next picture fails with it.
    pub fault: Option<String>,
}

impl Extras {
    /// A handle to a display that is not open yet.
    pub(super) fn new(has_backlight: bool) -> Self {
        Self {
            shared: Arc::default(),
            has_backlight,
        }
    }

    /// Whether the configured controller has a backlight output.
    pub(super) fn has_backlight(&self) -> bool {
        self.has_backlight
    }

    /// Sets a level from 0 to 15. Even after an error it applies whenever the display opens.
    pub fn set_backlight(&self, level: u8) -> Result<(), ExtrasError> {
        if !self.has_backlight {
            return Err(ExtrasError::Lacks("backlight output"));
        }
        let (mut slot, level) = (self.lock(), level.min(MAX_LEVEL));
        slot.level = Some(level);
        if slot.chip.is_some() && !slot.is_on {
            // The lamp is lit with the first picture.
            return Ok(());
        }
        self.run(&mut slot, "backlight output", |chip| {
            Some(chip.set_backlight(level))
        })
    }

    /// The raw sample, from 0 to 1023 on each axis, if there was a touch since the last call.
    pub fn read_touch(&self) -> Result<Option<Point>, ExtrasError> {
        self.run(&mut self.lock(), "touch input", |chip| {
            Some(chip.controls()?.read_touch())
        })
    }

    /// The keys that are held.
    pub fn read_keys(&self) -> Result<Vec<MatrixKey>, ExtrasError> {
        self.run(&mut self.lock(), "key scan", |chip| {
            Some(chip.controls()?.read_keys())
        })
    }

    /// Takes the controller, after whoever is already waiting for it.
    pub(super) fn lock(&self) -> MutexGuard<'_, Slot> {
        let Shared { queue, slot, .. } = &*self.shared;
        let _place = queue.lock().unwrap_or_else(PoisonError::into_inner);
        slot.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether another thread is waiting in [`Extras::lock`].
    pub(super) fn is_wanted(&self) -> bool {
        matches!(self.shared.queue.try_lock(), Err(TryLockError::WouldBlock))
    }

    /// Waits until a call has failed, which closes the chip. Cancel-safe.
    pub(super) async fn failure(&self) {
        self.shared.failed.notified().await;
    }

    /// Runs `call`, which gives `None` if the chip lacks the `feature`.
    fn run<T>(
        &self,
        slot: &mut Slot,
        feature: &'static str,
        call: impl FnOnce(&mut dyn Chip) -> Option<Result<T, DisplayError>>,
    ) -> Result<T, ExtrasError> {
        let chip = slot.chip.as_deref_mut().ok_or(ExtrasError::Closed)?;
        let outcome = call(chip).ok_or(ExtrasError::Lacks(feature))?;
        outcome.map_err(|error| {
            (slot.chip, slot.fault) = (None, Some(error.to_string()));
            self.shared.failed.notify_one();
            ExtrasError::Failed(error.to_string())
        })
    }
}
