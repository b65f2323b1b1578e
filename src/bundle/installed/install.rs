//! The steps of an install.

use std::fs;
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use super::error::is_full;
use super::slot::{Record, SLOTS, Slot, Standing};
use super::{InstallError, Installed, LINK};
use crate::bundle::Bundle;
use crate::durable::sync_folder;
use crate::gfx::Size;
use crate::project::Loaded;

/// What an install leaves free, for the records and the settings.
const SPARE_BYTES: u64 = 256 << 10;

/// What an install or a rollback is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Begin,
    /// So many bytes of the files are written.
    Write {
        done: u64,
        total: u64,
    },
    /// Load the project and convert its pictures.
    Check,
    Record,
    Link,
    /// Only where the project in use was made by hand.
    SetAside,
    Switch,
    Sync,
    Sweep,
}

/// Is told of each step. Its failure counts as that of the step.
pub type Watcher<'a> = &'a mut dyn FnMut(Step) -> io::Result<()>;

impl Installed {
    /// Makes the bundle's project the one in use, if it loads and fits the `display`.
    pub fn install(
        &self,
        bundle: Bundle,
        display: Option<Size>,
        watcher: Watcher<'_>,
    ) -> Result<Loaded, InstallError> {
        fs::create_dir_all(&self.state)?;
        let _lock = self.lock()?;
        self.sweep();
        let outcome = self.fill_and_switch(bundle, display, watcher);
        if outcome.is_err() {
            self.sweep();
        }
        outcome
    }

    fn fill_and_switch(
        &self,
        mut bundle: Bundle,
        display: Option<Size>,
        watcher: Watcher<'_>,
    ) -> Result<Loaded, InstallError> {
        watcher(Step::Begin)?;
        self.check_room(&bundle)?;
        let slot = self.new_slot()?;
        let (id, total) = (bundle.id().to_owned(), bundle.size());
        bundle.unpack(&slot.files(), |done| watcher(Step::Write { done, total }))?;
        drop(bundle);

        watcher(Step::Check)?;
        let loaded = self.load(&slot, display)?;
        if let Some(error) = loaded.library.disk_error().filter(|error| is_full(error)) {
            let cause = format!("the converted pictures do not fit in the cache folder: {error}");
            return Err(InstallError::DiskFull(cause));
        }

        watcher(Step::Record)?;
        let current = self.current();
        let same = (current.as_ref()).filter(|current| current.bundle.as_ref() == Some(&id));
        let (previous, aside) = match &current {
            // Installing a project over itself must not cost the way back.
            Some(current) if same.is_some() && current.standing != Standing::Restored => {
                (self.previous(), None)
            }
            // Nor must one that has yet to prove itself take the place of one that has.
            Some(current) if !current.is_proved => (
                self.previous().filter(Slot::is_proved).or(self.slot()),
                None,
            ),
            Some(_) => (self.slot(), None),
            None if self.state.join(LINK).is_dir() => {
                let (slot, aside) = self.slot_by_hand()?;
                (Some(slot), Some(aside))
            }
            None => (None, None),
        };
        slot.write(Record {
            standing: Standing::Trial,
            previous: previous.map(|slot| slot.number),
            passed_trial: same.is_some_and(|same| same.is_proved).then_some(true),
            bundle: Some(id),
        })?;
        sync_folder(&self.state.join(SLOTS))?;
        self.switch(&slot, aside.as_deref(), watcher)?;
        Ok(loaded)
    }

    fn check_room(&self, bundle: &Bundle) -> Result<(), InstallError> {
        let disk = rustix::fs::statvfs(&self.state).map_err(io::Error::from)?;
        let free = disk.f_bavail.saturating_mul(disk.f_frsize);
        let slack = bundle.nodes().saturating_mul(disk.f_frsize.min(32 << 10));
        let needed = bundle.size().saturating_add(slack + SPARE_BYTES);
        // Some file systems in memory give no figures at all.
        if disk.f_blocks > 0 && needed > free {
            let (needed, free) = (needed >> 10, free >> 10);
            let cause = format!("the project needs {needed} KB, and {free} KB are free");
            return Err(InstallError::DiskFull(cause));
        }
        Ok(())
    }

    /// An empty slot with a number above those in use.
    fn new_slot(&self) -> io::Result<Slot> {
        let slots = self.state.join(SLOTS);
        if !slots.is_dir() {
            self.clear(SLOTS)?;
            fs::create_dir(&slots)?;
        }
        // A link whose slot is lost must not come to lead to a half-written one.
        let highest = Slot::all(&self.state)
            .chain(self.slot())
            .map(|slot| slot.number)
            .max();
        let slot = Slot::new(&self.state, highest.unwrap_or(0).wrapping_add(1));
        fs::create_dir(&slot.folder)?;
        Ok(slot)
    }

    /// A slot that stands for a project made by hand, and the place to move that to.
    ///
    /// It stays in the state folder, since its owner may be another user, and is never removed,
    /// since it may be the only copy.
    fn slot_by_hand(&self) -> io::Result<(Slot, PathBuf)> {
        let name = self.name_aside(LINK)?;
        let slot = self.new_slot()?;
        symlink(Path::new("../..").join(&name), slot.files())?;
        sync_folder(&slot.folder)?;
        Ok((slot, self.state.join(name)))
    }
}
