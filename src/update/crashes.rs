//! Counts how often the daemon crashes with a project that is on trial.
//!
//! Each start adds to a count in the runtime folder, and a clean stop removes it. A power cut
//! removes it too, so only crashes within one boot add up, and counting wears no flash.

use std::fs;
use std::path::PathBuf;

use tracing::warn;

use crate::text_file;

/// This many crashes end a trial in a rollback.
pub const MAX_CRASHES: u32 = 3;

const NAME: &str = "trial";

/// The version of the file that this release writes.
const FORMAT: u32 = 1;

/// The count of starts that did not end in a clean stop.
pub struct CrashCount {
    folder: PathBuf,
    /// The kernel's boot id, in case the runtime folder is on a disk and outlives a power cut.
    boot: String,
}

impl CrashCount {
    /// `folder` is the runtime folder.
    pub fn new(folder: PathBuf) -> Self {
        let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
        Self {
            folder,
            boot: boot.trim().to_owned(),
        }
    }

    /// The crashes with the project with this number. A damaged file counts as none.
    pub fn count(&self, project: u32) -> u32 {
        let read = || {
            let text = text_file::read(fs::File::open(self.folder.join(NAME)).ok()?).ok()?;
            text.strip_prefix(&self.key(project))?.trim().parse().ok()
        };
        read().unwrap_or(0)
    }

    /// Counts this run as a crash, until [`CrashCount::reset`] says otherwise.
    pub fn note_start(&self, project: u32) {
        let count = self.count(project).saturating_add(1);
        let text = format!("{}{count}\n", self.key(project));
        let path = self.folder.join(NAME);
        if let Err(error) = fs::create_dir_all(&self.folder).and_then(|()| fs::write(&path, text)) {
            warn!(
                "cannot write {path:?}: {error}; crashes will not roll the new project back, so give --runtime-dir a writable folder"
            );
        }
    }

    /// Starts the count afresh.
    pub fn reset(&self) {
        // Failing only means that there was none.
        let _ = fs::remove_file(self.folder.join(NAME));
    }

    fn key(&self, project: u32) -> String {
        format!("{FORMAT} {} {project} ", self.boot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crashes_add_up_only_for_one_project_within_one_boot() {
        let folder = tempfile::tempdir().unwrap();
        let in_boot = |boot: &str| CrashCount {
            folder: folder.path().into(),
            boot: boot.into(),
        };
        in_boot("a").note_start(7);
        in_boot("a").note_start(7);
        assert_eq!(in_boot("a").count(7), 2);
        assert_eq!(in_boot("a").count(8), 0);
        assert_eq!(in_boot("b").count(7), 0);
    }
}
