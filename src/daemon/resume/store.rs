//! The runtime folder: its lock, and the file of the saved screen.

use std::borrow::Cow;
use std::fs::{self, DirBuilder, OpenOptions};
use std::io::{self, Read};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{anyhow, ensure};
use rustix::fs::{OFlags, statfs};
use tracing::{info, warn};

use super::file::{JOURNAL, Writer};
use super::side_file::{SideFile, open_unfollowed};
use crate::engine::snapshot_limit;
use crate::gfx::Size;
use crate::os::lock::ProcessLock;

const NAME: &str = "screen";
const DRAFT: &str = "screen.new";

/// The kernel's numbers for tmpfs and ramfs.
const IN_MEMORY: [u32; 2] = [0x0102_1994, 0x8584_58F6];

/// How long the journal's inputs may have taken. Running them again takes about as long.
const MAX_REPLAY_TIME: Duration = Duration::from_millis(150);

/// How long to wait after a failed checkpoint before the next.
const RETRY: Duration = Duration::from_secs(10);

/// A panic this soon after a resume is blamed on what was resumed.
const EARLY_PANIC: Duration = Duration::from_secs(60);

/// The one writer of a runtime folder's saved screen.
pub struct SnapshotStore {
    folder: PathBuf,
    _lock: ProcessLock,
    /// `None` while there is no saved screen.
    writer: Option<Writer>,
    /// How long the inputs since the checkpoint took to run.
    work: Duration,
    /// When the last checkpoint failed, if it did.
    failed: Option<Instant>,
}

impl SnapshotStore {
    /// Takes the folder, or logs why it cannot be used.
    pub fn open(folder: PathBuf) -> Option<Self> {
        let lock = lock(&folder).inspect_err(|error| {
            warn!("a restart will start cold: cannot keep the screen in {folder:?}: {error:#}")
        });
        Some(Self {
            _lock: lock.ok()?,
            folder,
            writer: None,
            work: Duration::ZERO,
            failed: None,
        })
    }

    /// The file of this name in the folder.
    pub fn side_file(&self, name: &str) -> SideFile {
        SideFile(self.folder.join(name))
    }

    /// Whether an earlier run left a screen.
    pub fn has_earlier(&self) -> bool {
        self.folder.join(NAME).symlink_metadata().is_ok()
    }

    /// Reads that screen and removes it, so that a resume which crashes or hangs is not tried twice.
    pub fn take_earlier(&mut self, screen: Size) -> io::Result<Vec<u8>> {
        let path = self.folder.join(NAME);
        let file = open_unfollowed(&path);
        fs::remove_file(path)?;
        let mut file = file?;
        let meta = file.metadata()?;
        if !meta.is_file() || meta.uid() != rustix::process::geteuid().as_raw() {
            return Err(io::Error::other("it is no file of this user's"));
        }
        if meta.len() > (snapshot_limit(screen) + 2 * JOURNAL) as u64 {
            return Err(io::Error::other("it is too large for this project"));
        }
        let mut bytes = vec![0; meta.len() as usize];
        file.read_exact(&mut bytes).map(|()| bytes)
    }

    /// Call it after a resume. What was resumed may yet crash paneld, and must not do so twice.
    pub fn discard_on_early_panic(&self) {
        let (path, resumed) = (self.folder.join(NAME), Instant::now());
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if resumed.elapsed() < EARLY_PANIC && !crate::panics::is_guarded() {
                // There is nobody left to tell of a failure.
                let _ = fs::remove_file(&path);
            }
            report(panic);
        }));
    }

    /// Whether there is a saved screen that must be kept up to date.
    pub fn has_screen(&self) -> bool {
        self.writer.is_some()
    }

    /// Adds a record of inputs that took `work` to run. If that fails, a checkpoint is needed.
    pub fn append(&mut self, parts: [&[u8]; 2], work: Duration) -> bool {
        self.work += work;
        let writer = self.writer.as_mut();
        writer.is_some_and(|writer| writer.append(parts).is_ok())
    }

    /// Whether a checkpoint should be made at the next good moment.
    pub fn wants_checkpoint(&self) -> bool {
        match &self.writer {
            Some(writer) => self.work > MAX_REPLAY_TIME || writer.used() > JOURNAL / 8 * 7,
            None => self.failed.is_none_or(|failed| failed.elapsed() > RETRY),
        }
    }

    /// Replaces the saved screen. After a failure there is none, since a stale one would mislead.
    pub fn checkpoint(
        &mut self,
        project: u64,
        screen: Size,
        parts: postcard::Result<Vec<Cow<'_, [u8]>>>,
    ) {
        self.work = Duration::ZERO;
        let length = |parts: &[Cow<'_, [u8]>]| parts.iter().map(|part| part.len()).sum::<usize>();
        let written = match parts {
            Ok(parts) if length(&parts) <= snapshot_limit(screen) => self.write(project, &parts),
            _ => Err(io::Error::other("the page's live pictures are too large")),
        };
        match written {
            Ok(writer) => {
                self.writer = Some(writer);
                if self.failed.take().is_some() {
                    info!("the screen is kept again");
                }
            }
            Err(error) => {
                self.discard();
                if self.failed.replace(Instant::now()).is_none() {
                    warn!(
                        "a restart will start cold: cannot keep the screen in {:?}: {error}; check that it is writable and has room",
                        self.folder
                    );
                }
            }
        }
    }

    /// Nothing is synced: the folder is memory.
    fn write(&self, project: u64, parts: &[Cow<'_, [u8]>]) -> io::Result<Writer> {
        let draft = self.folder.join(DRAFT);
        // A killed run may have left one. If it cannot be removed, the next call says why.
        let _ = fs::remove_file(&draft);
        let mut options = OpenOptions::new();
        options.write(true).create_new(true).mode(0o600);
        let writer = Writer::start(options.open(&draft)?, project, parts)?;
        fs::rename(draft, self.folder.join(NAME)).map(|()| writer)
    }

    /// Makes the next start a cold one.
    pub fn discard(&mut self) {
        self.writer = None;
        for name in [NAME, DRAFT] {
            // Most likely it is not there.
            let _ = fs::remove_file(self.folder.join(name));
        }
    }
}

fn lock(folder: &Path) -> anyhow::Result<ProcessLock> {
    let mut builder = DirBuilder::new();
    builder.recursive(true).mode(0o700).create(folder)?;
    ensure!(
        IN_MEMORY.contains(&(statfs(folder)?.f_type as u32)),
        "it is not in memory, and writing there would wear flash; give --runtime-dir a folder on tmpfs, such as /run/paneld"
    );
    ProcessLock::take(folder, OFlags::DIRECTORY).map_err(|error| match error.kind() {
        io::ErrorKind::WouldBlock => {
            anyhow!("another paneld uses it, so give each its own --runtime-dir: {error}")
        }
        _ => error.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::super::file::parse;
    use super::*;

    const SCREEN: Size = Size::new(8, 8);

    fn store() -> (SnapshotStore, tempfile::TempDir) {
        let folder = tempfile::tempdir_in("/dev/shm").unwrap();
        let mut store = SnapshotStore::open(folder.path().into()).unwrap();
        store.checkpoint(1, SCREEN, Ok(vec![b"state".into()]));
        assert!(store.has_earlier());
        (store, folder)
    }

    #[test]
    fn a_resume_that_never_reaches_its_checkpoint_leaves_nothing_to_resume() {
        let (mut store, _folder) = store();
        let bytes = store.take_earlier(SCREEN).unwrap();
        assert_eq!(parse(&bytes, 1).unwrap().checkpoint, b"state");
        assert!(!store.has_earlier());
    }

    #[test]
    fn a_panic_on_any_thread_soon_after_a_resume_leaves_nothing_to_resume() {
        let (store, _folder) = store();
        store.discard_on_early_panic();
        let thread = std::thread::spawn(|| panic!("a decoder"));
        thread.join().unwrap_err();
        assert!(!store.has_earlier());
    }

    #[test]
    fn a_checkpoint_that_fails_leaves_no_stale_screen_and_is_not_retried_at_once() {
        let (mut store, _folder) = store();
        store.checkpoint(1, SCREEN, Ok(vec![vec![0; snapshot_limit(SCREEN)].into()]));
        assert!(store.has_earlier());
        let too_large = vec![0; snapshot_limit(SCREEN) + 1];
        store.checkpoint(1, SCREEN, Ok(vec![too_large.into()]));
        assert!(!store.has_earlier() && !store.wants_checkpoint());
        store.failed = store.failed.map(|failed| failed - RETRY);
        assert!(store.wants_checkpoint());
    }

    #[test]
    fn inputs_that_would_be_slow_to_run_again_call_for_a_checkpoint() {
        let (mut store, _folder) = store();
        for is_wanted in [false, true] {
            assert!(store.append([b"a", b"b"], MAX_REPLAY_TIME * 2 / 3));
            assert_eq!(store.wants_checkpoint(), is_wanted);
        }
    }
}
