//! `--watch`: reloads the project when a file in its folder is saved.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use rustix::fs::inotify::{self, ReadFlags, WatchFlags};
use tokio::io::unix::AsyncFd;
use tokio::time::{Instant, timeout};
use tracing::{error, warn};

use crate::config::WatchScope;
use crate::control::{Handle, Start};
use crate::os;

/// One save is several events, and an export is several files. This much quiet ends it.
const QUIET: Duration = Duration::from_millis(80);

/// How long a folder that is never quiet can delay a reload.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

const MAX_FOLDERS: usize = 4096;

/// Notices saves in the folders that a project had when this was made.
pub struct Watcher {
    scope: WatchScope,
    inotify: AsyncFd<OwnedFd>,
    /// The watch on a folder above the project's, and the name in it that leads there.
    above: Option<(i32, OsString)>,
}

impl Watcher {
    /// Call it before the project is first read, so that no save falls between the two.
    pub fn start(scope: WatchScope) -> io::Result<Self> {
        let inotify = os::new_inotify()?;
        let events = WatchFlags::CLOSE_WRITE
            | WatchFlags::CREATE
            | WatchFlags::MOVE
            | WatchFlags::DELETE
            | WatchFlags::ONLYDIR;
        let watch = |path: &Path| inotify::add_watch(&inotify, path, events);
        let folder = std::path::absolute(&scope.folder)?;
        // The folder itself may not exist yet, or be replaced.
        let watch_parent =
            |path: &Path| Some((watch(path.parent()?).ok()?, path.file_name()?.into()));
        let above = folder.ancestors().find_map(watch_parent);
        let ignored = scope.ignored.iter().flat_map(|path| path.canonicalize());
        let mut seen: HashSet<_> = ignored.collect();
        let mut folders = Vec::from_iter(folder.canonicalize());
        seen.extend(folders.clone());
        while let Some(folder) = folders.pop() {
            // Watched before it is read, so that no new subfolder is missed.
            if watch(&folder) == Err(rustix::io::Errno::NOSPC) || seen.len() > MAX_FOLDERS {
                warn!(
                    "not all of {:?} is watched: it has too many folders; give the project a folder of its own, or raise fs.inotify.max_user_watches",
                    scope.folder
                );
                break;
            }
            let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
            let entries = entries.filter(|entry| !is_scratch(&entry.file_name()));
            for path in entries.filter_map(|entry| entry.path().canonicalize().ok()) {
                if path.is_dir() {
                    folders.extend(seen.insert(path.clone()).then_some(path));
                } else if path.is_file()
                    && let Some(elsewhere) = path.parent().filter(|parent| *parent != folder)
                {
                    // A symlink's target changes in its own folder.
                    let _ = watch(elsewhere);
                }
            }
        }
        let inotify = os::async_fd(inotify)?;
        Ok(Self {
            scope,
            inotify,
            above,
        })
    }

    /// Waits for an event that may have changed the project.
    async fn change(&self) -> io::Result<()> {
        let mut has_changed = false;
        while !has_changed {
            let mut ready = self.inotify.readable().await?;
            let mut buffer = [MaybeUninit::uninit(); 4096];
            let mut reader = inotify::Reader::new(&self.inotify, &mut buffer);
            while let Ok(matters) = ready.try_io(|_| Ok(self.matters(&reader.next()?))) {
                has_changed |= matters?;
            }
        }
        Ok(())
    }

    fn matters(&self, event: &inotify::Event<'_>) -> bool {
        let Some(name) = event.file_name() else {
            let missed = ReadFlags::QUEUE_OVERFLOW | ReadFlags::IGNORED;
            return event.events().intersects(missed);
        };
        let name = OsStr::from_bytes(name.to_bytes());
        match &self.above {
            Some((above, wanted)) if event.wd() == *above => name == wanted,
            _ => !is_scratch(name),
        }
    }

    /// Reloads after each save, until the daemon stops.
    pub async fn run(mut self, handle: Handle) {
        let failure = loop {
            if let Err(error) = self.next_save().await {
                break error;
            }
            // The panel reports a faulty project itself.
            if handle.reload(Start::InPlace).await.is_err() {
                return;
            }
        };
        error!(
            "cannot watch {:?} any longer: {failure}; check the kernel's inotify limits and start paneld again",
            self.scope.folder
        );
    }

    async fn next_save(&mut self) -> io::Result<()> {
        self.change().await?;
        let latest = Instant::now() + LONGEST_WAIT;
        while let Ok(change) = timeout(QUIET, self.change()).await {
            change?;
            if Instant::now() > latest {
                break;
            }
        }
        // Folders may have come or gone. Whatever the old watches still hold, the reload will see.
        let scope = self.scope.clone();
        let fresh = tokio::task::spawn_blocking(move || Self::start(scope)).await??;
        let old = std::mem::replace(self, fresh);
        // The kernel takes milliseconds to close them.
        tokio::task::spawn_blocking(move || drop(old));
        Ok(())
    }
}

/// Hidden files, such as `.git`, and what editors write beside the file that they edit.
fn is_scratch(name: &OsStr) -> bool {
    matches!(name.as_bytes(), [b'.' | b'#', ..] | [.., b'~'] | b"4913")
}
