//! The installed projects in the state folder.
//!
//! `project` is a link to `projects/N/files`. A new project is written, synced and loaded in a
//! slot of its own, where it stays; renaming a new link over the old one is the whole switch.

mod error;
mod install;
mod slot;
#[cfg(test)]
mod tests;

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use tracing::warn;

pub use error::InstallError;
pub use install::{Step, Watcher};
pub use slot::Standing;

use self::slot::{Record, SLOTS, Slot};
use crate::durable::sync_folder;
use crate::gfx::Size;
use crate::project::forget_converted;
use crate::project::{Environment, Loaded, Report, Source};

/// The link, or a folder that was made by hand.
const LINK: &str = "project";

/// The link that is about to take its place.
const NEW_LINK: &str = "project.new";

/// The project that is in use.
#[derive(Clone, Debug)]
pub struct Current {
    /// It differs from that of the project before.
    pub number: u32,
    pub standing: Standing,
    /// Whether it has ever outlasted a trial, even if it is on trial again or was restored.
    pub is_proved: bool,
    pub has_previous: bool,
    /// The id of the bundle that it came from.
    pub bundle: Option<String>,
}

/// The projects of one state folder.
#[derive(Clone, Debug)]
pub struct Installed {
    state: PathBuf,
    environment: Environment,
}

impl Installed {
    /// It touches no file yet.
    pub fn new(state: PathBuf, environment: Environment) -> Self {
        Self { state, environment }
    }

    /// Where the project in use is found.
    pub fn source(&self) -> Source {
        Source::Folder(self.state.join(LINK))
    }

    /// What to tell if there is no project at all.
    pub fn absence(&self) -> Option<Report> {
        let link = self.state.join(LINK);
        (!link.try_exists().unwrap_or(true)).then(|| {
            let cure = "run `panelctl install` with a bundle, or give --project a folder";
            Report::single(link.display().to_string(), "no project is installed", cure)
        })
    }

    /// Nothing if no project is there, or one that was made by hand.
    pub fn current(&self) -> Option<Current> {
        let slot = self.slot()?;
        let record = slot.record().unwrap_or_default();
        Some(Current {
            number: slot.number,
            standing: record.standing,
            is_proved: record.is_proved(),
            has_previous: self.previous().is_some(),
            bundle: record.bundle,
        })
    }

    fn slot(&self) -> Option<Slot> {
        Slot::linked(&self.state, &fs::read_link(self.state.join(LINK)).ok()?)
    }

    fn previous(&self) -> Option<Slot> {
        let previous = Slot::new(&self.state, self.slot()?.record()?.previous?);
        previous.files().is_dir().then_some(previous)
    }

    /// Clears up after an install that was interrupted. With none, it writes nothing.
    pub fn recover(&self) -> Result<(), InstallError> {
        if !self.state.join(SLOTS).exists() {
            return Ok(());
        }
        let _lock = self.lock()?;
        let (link, new) = (self.state.join(LINK), self.state.join(NEW_LINK));
        // The cut came after a folder was set aside. The new project was whole by then.
        if link.symlink_metadata().is_err() && new.is_symlink() {
            fs::rename(new, link)?;
            sync_folder(&self.state)?;
        }
        self.sweep();
        Ok(())
    }

    /// Ends the trial of the project with this number, if it is still the one in use.
    pub fn prove(&self, number: u32) -> Result<(), InstallError> {
        let _lock = self.lock()?;
        if let Some(slot) = self.slot().filter(|slot| slot.number == number)
            && let Some(mut record) = slot.record()
            && (record.standing == Standing::Trial || !record.is_proved())
        {
            match record.standing {
                // It must stay known that a rollback brought it.
                Standing::Restored => record.passed_trial = Some(true),
                Standing::Trial | Standing::Proved => record.standing = Standing::Proved,
            }
            slot.write(record)?;
        }
        Ok(())
    }

    /// Swaps the project in use for the previous one, if that loads and fits the `display`.
    pub fn roll_back(
        &self,
        display: Option<Size>,
        watcher: Watcher<'_>,
    ) -> Result<Loaded, InstallError> {
        self.previous().ok_or(InstallError::NoPrevious)?;
        let _lock = self.lock()?;
        let previous = self.previous().ok_or(InstallError::NoPrevious)?;
        watcher(Step::Check)?;
        let loaded = self.load(&previous, display)?;
        self.restore(&previous, watcher)?;
        Ok(loaded)
    }

    /// Swaps them with no check, for when the project in use is worse than any other.
    pub fn abandon(&self) -> Result<(), InstallError> {
        let _lock = self.lock()?;
        let previous = self.previous().ok_or(InstallError::NoPrevious)?;
        Ok(self.restore(&previous, &mut |_| Ok(()))?)
    }

    fn restore(&self, slot: &Slot, watcher: Watcher<'_>) -> io::Result<()> {
        watcher(Step::Record)?;
        slot.write(Record {
            standing: Standing::Restored,
            previous: self.slot().map(|slot| slot.number),
            passed_trial: Some(slot.is_proved()),
            ..slot.record().unwrap_or_default()
        })?;
        self.switch(slot, None, watcher)
    }

    /// Loads a slot's project. Faults name its files as the author knows them.
    fn load(&self, slot: &Slot, display: Option<Size>) -> Result<Loaded, InstallError> {
        let source = Source::Folder(slot.files());
        crate::project::load(&source, &self.environment)
            .and_then(|loaded| {
                crate::project::check_fit(&source, loaded.project.screen.size, display)
                    .map(|()| loaded)
            })
            .map_err(|report| InstallError::Project(report.renamed(crate::project::MANIFEST)))
    }

    /// Makes `slot` the project in use. No link can be renamed over a folder, so one that was
    /// made by hand is first moved `aside`. It fails only if the old project is still in use.
    fn switch(&self, slot: &Slot, aside: Option<&Path>, watcher: Watcher<'_>) -> io::Result<()> {
        let (link, new) = (self.state.join(LINK), self.state.join(NEW_LINK));
        watcher(Step::Link)?;
        self.clear(NEW_LINK)?;
        symlink(slot.link_text(), &new)?;
        sync_folder(&self.state)?;
        if let Some(aside) = aside {
            watcher(Step::SetAside)?;
            fs::rename(&link, aside)?;
        }
        if let Err(error) = watcher(Step::Switch).and_then(|()| fs::rename(&new, &link)) {
            aside.map_or(Ok(()), |aside| fs::rename(aside, &link))?;
            return Err(error);
        }
        let synced = watcher(Step::Sync).and_then(|()| sync_folder(&self.state));
        match synced.and_then(|()| watcher(Step::Sweep)) {
            Ok(()) => self.sweep(),
            Err(error) => warn!(
                "cannot sync {:?}: {error}; a power cut may bring the old project back",
                self.state
            ),
        }
        Ok(())
    }

    /// Removes the slots but those of the project in use and the previous one, with their pictures.
    /// What cannot be removed only takes room, so failures are ignored.
    fn sweep(&self) {
        // A link that cannot be read just now may still lead to a slot.
        if let Err(error) = fs::read_link(self.state.join(LINK))
            && !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidInput)
        {
            return;
        }
        let _ = self.clear(NEW_LINK);
        // A link that was made by hand may lead into any slot.
        let previous = self.previous();
        let links = [
            Some(self.state.join(LINK)),
            previous.as_ref().map(Slot::files),
        ];
        let in_use = Vec::from_iter(links.iter().flatten().flat_map(fs::canonicalize));
        let kept = [self.slot(), previous];
        for slot in Slot::all(&self.state) {
            let is_kept = kept.iter().flatten().any(|kept| kept.number == slot.number);
            let holds_project = |real| in_use.iter().any(|used| used.starts_with(&real));
            if !is_kept && slot.is_ours() && !slot.folder.canonicalize().is_ok_and(holds_project) {
                forget_converted(&Source::Folder(slot.files()), &self.environment);
                let _ = fs::remove_dir_all(slot.folder);
            }
        }
    }

    /// Frees a name of the state folder. Anything there but a link may be somebody's, and is kept.
    fn clear(&self, name: &str) -> io::Result<()> {
        let path = self.state.join(name);
        match path.symlink_metadata() {
            Ok(meta) if meta.is_symlink() => fs::remove_file(path),
            Ok(_) => fs::rename(path, self.state.join(self.name_aside(name)?)),
            Err(_) => Ok(()),
        }
    }

    /// A free name of the state folder, for what was made by hand as `name`.
    fn name_aside(&self, name: &str) -> io::Result<String> {
        (1..u16::MAX)
            .map(|count| format!("{name}.by-hand-{count}"))
            .find(|name| self.state.join(name).symlink_metadata().is_err())
            .ok_or(ErrorKind::AlreadyExists.into())
    }

    /// Keeps a second paneld with the same state folder from sweeping away this one's work.
    fn lock(&self) -> Result<Lock, InstallError> {
        let folder = File::open(&self.state)?;
        match folder.try_lock() {
            Err(TryLockError::WouldBlock) => Err(InstallError::Busy),
            // A file system without locks must still take updates.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Lock(folder)),
        }
    }
}

/// The locked state folder.
struct Lock(File);

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing is not enough: a child that is just being started has a copy of the descriptor.
        let _ = self.0.unlock();
    }
}
