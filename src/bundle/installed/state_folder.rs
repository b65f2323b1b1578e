//! The file operations on the state folder: its link, its slots and its lock.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use tracing::warn;

use super::slot::{ProjectSlot, SLOTS};
use super::{InstallError, InstallStep, OnStep};
use crate::assets::{Environment, Source, forget_converted};
use crate::bundle::Bundle;
use crate::file_system::sync_folder;
use crate::gfx::Size;
use crate::project::{self, Loaded};

/// The name of the link to the project in use. It may also be a folder that was made by hand.
pub const LINK: &str = "project";

/// The name of the link that is about to replace [`LINK`].
pub const NEW_LINK: &str = "project.new";

/// The disk space that an install leaves free, for the records and the settings.
const SPARE_BYTES: u64 = 256 << 10;

/// The state folder, and the environment in which its projects are loaded.
#[derive(Clone, Debug)]
pub struct StateFolder {
    pub path: PathBuf,
    pub environment: Environment,
}

impl StateFolder {
    pub fn slot(&self) -> Option<ProjectSlot> {
        ProjectSlot::linked(&self.path, &fs::read_link(self.path.join(LINK)).ok()?)
    }

    pub fn previous(&self) -> Option<ProjectSlot> {
        let previous = ProjectSlot::new(&self.path, self.slot()?.record()?.previous?);
        previous.files().is_dir().then_some(previous)
    }

    pub fn check_free_space(&self, bundle: &Bundle) -> Result<(), InstallError> {
        let disk = rustix::fs::statvfs(&self.path).map_err(io::Error::from)?;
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
    pub fn new_slot(&self) -> io::Result<ProjectSlot> {
        let slots = self.path.join(SLOTS);
        if !slots.is_dir() {
            self.free_name(SLOTS)?;
            fs::create_dir(&slots)?;
        }
        // The number in a dangling link is not reused, or the link would lead to a half-written slot.
        let slots = ProjectSlot::all(&self.path).chain(self.slot());
        let highest = slots.map(|slot| slot.number).max();
        let slot = ProjectSlot::new(&self.path, highest.unwrap_or(0).wrapping_add(1));
        fs::create_dir(&slot.folder)?;
        Ok(slot)
    }

    /// A slot that stands for a project made by hand, and the place to move that to.
    ///
    /// It stays in the state folder, since its owner may be another user, and is never removed,
    /// since it may be the only copy.
    pub fn slot_for_manual_project(&self) -> io::Result<(ProjectSlot, PathBuf)> {
        let name = self.backup_name(LINK)?;
        let slot = self.new_slot()?;
        symlink(Path::new("../..").join(&name), slot.files())?;
        sync_folder(&slot.folder)?;
        Ok((slot, self.path.join(name)))
    }

    /// Loads a slot's project. Faults name its files as the author knows them.
    pub fn load(&self, slot: &ProjectSlot, display: Option<Size>) -> Result<Loaded, InstallError> {
        let source = Source::Folder(slot.files());
        project::load(&source, &self.environment)
            .and_then(|loaded| {
                project::check_fit(&source, loaded.project.screen.size, display).map(|()| loaded)
            })
            .map_err(|report| InstallError::Project(report.renamed(crate::assets::MANIFEST)))
    }

    /// Makes `slot` the project in use. No link can be renamed over a folder, so one that was
    /// made by hand is first moved `aside`. It fails only if the old project is still in use.
    pub fn switch(
        &self,
        slot: &ProjectSlot,
        aside: Option<&Path>,
        on_step: OnStep<'_>,
    ) -> io::Result<()> {
        let (link, new) = (self.path.join(LINK), self.path.join(NEW_LINK));
        on_step(InstallStep::Link)?;
        self.free_name(NEW_LINK)?;
        symlink(slot.link_target(), &new)?;
        sync_folder(&self.path)?;
        if let Some(aside) = aside {
            on_step(InstallStep::SetAside)?;
            fs::rename(&link, aside)?;
        }
        if let Err(error) = on_step(InstallStep::Switch).and_then(|()| fs::rename(&new, &link)) {
            aside.map_or(Ok(()), |aside| fs::rename(aside, &link))?;
            return Err(error);
        }
        let synced = on_step(InstallStep::Sync).and_then(|()| sync_folder(&self.path));
        match synced.and_then(|()| on_step(InstallStep::Sweep)) {
            Ok(()) => self.remove_unused(),
            Err(error) => warn!(
                "cannot sync {:?}: {error}; a power cut may bring the old project back",
                self.path
            ),
        }
        Ok(())
    }

    /// Removes all slots except the current and the previous one, with their converted pictures.
    /// What cannot be removed only takes room, so failures are ignored.
    pub fn remove_unused(&self) {
        // A link that cannot be read just now may still lead to a slot.
        if let Err(error) = fs::read_link(self.path.join(LINK))
            && !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidInput)
        {
            return;
        }
        let _ = self.free_name(NEW_LINK);
        // A link that was made by hand may lead into any slot.
        let previous = self.previous();
        let previous_files = previous.as_ref().map(ProjectSlot::files);
        let links = previous_files.into_iter().chain([self.path.join(LINK)]);
        let in_use = Vec::from_iter(links.flat_map(fs::canonicalize));
        let kept = [self.slot(), previous];
        for slot in ProjectSlot::all(&self.path) {
            let is_kept = kept.iter().flatten().any(|kept| kept.number == slot.number);
            let holds_project = |real| in_use.iter().any(|used| used.starts_with(&real));
            if !is_kept
                && slot.has_only_install_files()
                && !slot.folder.canonicalize().is_ok_and(holds_project)
            {
                forget_converted(&Source::Folder(slot.files()), &self.environment);
                let _ = fs::remove_dir_all(slot.folder);
            }
        }
    }

    /// Frees a name of the state folder. A link is removed; a user's file or folder is renamed.
    fn free_name(&self, name: &str) -> io::Result<()> {
        let path = self.path.join(name);
        match path.symlink_metadata() {
            Ok(meta) if meta.is_symlink() => fs::remove_file(path),
            Ok(_) => fs::rename(path, self.path.join(self.backup_name(name)?)),
            Err(_) => Ok(()),
        }
    }

    /// A free name of the state folder, for what was made by hand as `name`.
    fn backup_name(&self, name: &str) -> io::Result<String> {
        (1..u16::MAX)
            .map(|count| format!("{name}.by-hand-{count}"))
            .find(|name| self.path.join(name).symlink_metadata().is_err())
            .ok_or(ErrorKind::AlreadyExists.into())
    }

    /// Keeps a second paneld with the same state folder from removing a half-written slot.
    pub fn lock(&self) -> Result<FolderLock, InstallError> {
        let folder = File::open(&self.path)?;
        match folder.try_lock() {
            Err(TryLockError::WouldBlock) => Err(InstallError::Busy),
            // A file system without locks must still take updates.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(FolderLock(folder)),
        }
    }
}

/// The locked state folder.
pub struct FolderLock(File);

impl Drop for FolderLock {
    fn drop(&mut self) {
        // Closing is not enough: a child that is just being started has a copy of the descriptor.
        let _ = self.0.unlock();
    }
}
