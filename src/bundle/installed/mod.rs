//! The installed projects in the state folder.
//!
//! `project` is a link to `projects/N/files`. A new project is written, synced and loaded in a
//! slot of its own, where it stays; renaming a new link over the old one is the whole switch.

mod error;
mod slot;
mod state_folder;
mod step;
#[cfg(test)]
mod tests;

use std::fs;
use std::io;
use std::path::PathBuf;

pub use error::InstallError;
pub use slot::SlotStatus;
pub use step::{InstallStep, OnStep};

use self::error::is_full;
use self::slot::{ProjectSlot, SLOTS, SlotRecord};
use self::state_folder::{LINK, NEW_LINK, StateFolder};
use crate::assets::{Environment, Source};
use crate::bundle::Bundle;
use crate::file_system::sync_folder;
use crate::gfx::Size;
use crate::project::Loaded;
use crate::text_file::fault::Report;

/// The project that is in use.
#[derive(Clone, Debug)]
pub struct Current {
    /// Its slot's number, which differs from that of the project before.
    pub number: u32,
    pub status: SlotStatus,
    /// Whether it has ever passed a trial, even if it is on trial again or was restored.
    pub is_proved: bool,
    pub has_previous: bool,
    /// The id of the bundle that it came from.
    pub bundle: Option<String>,
}

/// The projects of one state folder.
#[derive(Clone, Debug)]
pub struct Installed {
    state: StateFolder,
}

impl Installed {
    /// Does not access any file.
    pub fn new(path: PathBuf, environment: Environment) -> Self {
        let state = StateFolder { path, environment };
        Self { state }
    }

    /// Where the project in use is found.
    pub fn source(&self) -> Source {
        Source::Folder(self.state.path.join(LINK))
    }

    /// The error to report, if no project is installed.
    pub fn absence(&self) -> Option<Report> {
        let link = self.state.path.join(LINK);
        (!link.try_exists().unwrap_or(true)).then(|| {
            let cure = "run `panelctl install` with a bundle, or give --project a folder";
            Report::single(link.display().to_string(), "no project is installed", cure)
        })
    }

    /// `None` if there is no project, or if it was made by hand.
    pub fn current(&self) -> Option<Current> {
        let slot = self.state.slot()?;
        let record = slot.record().unwrap_or_default();
        Some(Current {
            number: slot.number,
            status: record.standing,
            is_proved: record.is_proved(),
            has_previous: self.state.previous().is_some(),
            bundle: record.bundle,
        })
    }

    /// Clears up after an install that was interrupted. Otherwise it writes nothing.
    pub fn recover(&self) -> Result<(), InstallError> {
        if !self.state.path.join(SLOTS).exists() {
            return Ok(());
        }
        let _lock = self.state.lock()?;
        let (link, new) = (self.state.path.join(LINK), self.state.path.join(NEW_LINK));
        // Power was cut after a folder was set aside. The new project was complete by then.
        if link.symlink_metadata().is_err() && new.is_symlink() {
            fs::rename(new, link)?;
            sync_folder(&self.state.path)?;
        }
        self.state.remove_unused();
        Ok(())
    }

    /// Makes the bundle's project the one in use, if it loads and fits the `display`.
    pub fn install(
        &self,
        bundle: Bundle,
        display: Option<Size>,
        on_step: OnStep<'_>,
    ) -> Result<Loaded, InstallError> {
        fs::create_dir_all(&self.state.path)?;
        let _lock = self.state.lock()?;
        self.state.remove_unused();
        let outcome = self.fill_and_switch(bundle, display, on_step);
        if outcome.is_err() {
            self.state.remove_unused();
        }
        outcome
    }

    fn fill_and_switch(
        &self,
        mut bundle: Bundle,
        display: Option<Size>,
        on_step: OnStep<'_>,
    ) -> Result<Loaded, InstallError> {
        on_step(InstallStep::Begin)?;
        self.state.check_free_space(&bundle)?;
        let slot = self.state.new_slot()?;
        let (id, total) = (bundle.id().to_owned(), bundle.size());
        bundle.unpack(&slot.files(), |done| {
            on_step(InstallStep::Write { done, total })
        })?;
        drop(bundle);

        on_step(InstallStep::Check)?;
        let loaded = self.state.load(&slot, display)?;
        if let Some(error) = loaded.library.disk_error().filter(|error| is_full(error)) {
            let cause = format!("the converted pictures do not fit in the cache folder: {error}");
            return Err(InstallError::DiskFull(cause));
        }

        on_step(InstallStep::Record)?;
        let current = self.current();
        let is_same = |current: &&Current| current.bundle.as_ref() == Some(&id);
        let same = current.as_ref().filter(is_same);
        let (previous, aside) = match &current {
            // Installing a project over itself must keep the previous one for a rollback.
            Some(current) if same.is_some() && current.status != SlotStatus::Restored => {
                (self.state.previous(), None)
            }
            // A project that has not passed a trial must not replace a previous one that has.
            Some(current) if !current.is_proved => {
                let proved = self.state.previous().filter(ProjectSlot::is_proved);
                (proved.or(self.state.slot()), None)
            }
            Some(_) => (self.state.slot(), None),
            None if self.state.path.join(LINK).is_dir() => {
                let (slot, aside) = self.state.slot_for_manual_project()?;
                (Some(slot), Some(aside))
            }
            None => (None, None),
        };
        slot.write(SlotRecord {
            standing: SlotStatus::Trial,
            previous: previous.map(|slot| slot.number),
            passed_trial: same.is_some_and(|same| same.is_proved).then_some(true),
            bundle: Some(id),
        })?;
        sync_folder(&self.state.path.join(SLOTS))?;
        self.state.switch(&slot, aside.as_deref(), on_step)?;
        Ok(loaded)
    }

    /// Ends the trial of the project with this number, if it is still the one in use.
    pub fn prove(&self, number: u32) -> Result<(), InstallError> {
        let _lock = self.state.lock()?;
        if let Some(slot) = self.state.slot().filter(|slot| slot.number == number)
            && let Some(mut record) = slot.record()
            && (record.standing == SlotStatus::Trial || !record.is_proved())
        {
            match record.standing {
                // It must stay known that a rollback brought it.
                SlotStatus::Restored => record.passed_trial = Some(true),
                SlotStatus::Trial | SlotStatus::Proved => record.standing = SlotStatus::Proved,
            }
            slot.write(record)?;
        }
        Ok(())
    }

    /// Swaps the project in use for the previous one, if that loads and fits the `display`.
    pub fn roll_back(
        &self,
        display: Option<Size>,
        on_step: OnStep<'_>,
    ) -> Result<Loaded, InstallError> {
        self.state.previous().ok_or(InstallError::NoPrevious)?;
        let _lock = self.state.lock()?;
        let previous = self.state.previous().ok_or(InstallError::NoPrevious)?;
        on_step(InstallStep::Check)?;
        let loaded = self.state.load(&previous, display)?;
        self.restore(&previous, on_step)?;
        Ok(loaded)
    }

    /// Rolls back without loading the previous project, for when the one in use keeps crashing.
    pub fn abandon(&self) -> Result<(), InstallError> {
        let _lock = self.state.lock()?;
        let previous = self.state.previous().ok_or(InstallError::NoPrevious)?;
        Ok(self.restore(&previous, &mut |_| Ok(()))?)
    }

    fn restore(&self, slot: &ProjectSlot, on_step: OnStep<'_>) -> io::Result<()> {
        on_step(InstallStep::Record)?;
        slot.write(SlotRecord {
            standing: SlotStatus::Restored,
            previous: self.state.slot().map(|slot| slot.number),
            passed_trial: Some(slot.is_proved()),
            ..slot.record().unwrap_or_default()
        })?;
        self.state.switch(slot, None, on_step)
    }
}
