//! Waits until a card may have come or gone.

use std::fs::{self, File};
use std::io;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::inotify::{self, WatchFlags};
use tracing::warn;

/// How many subfolders of one folder count as cards.
const MAX_CARDS: usize = 32;

/// Watches the mount table, and the folders for files and subfolders.
pub struct Mounts {
    /// A mount onto a folder that exists makes no inotify event.
    table: Option<File>,
    folders: Option<OwnedFd>,
}

impl Mounts {
    /// Mounts are noticed from now on.
    pub fn new() -> Self {
        let table = File::open("/proc/self/mountinfo").inspect_err(|error| {
            warn!("cannot watch /proc/self/mountinfo: {error}; a card may go unnoticed")
        });
        Self {
            table: table.ok(),
            folders: None,
        }
    }

    /// Gives `folders` and their subfolders. Each is watched before it is read, so no change is
    /// missed. The watches are made anew each time, since a mount hides the folder beneath it.
    pub fn places(&mut self, folders: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
        self.folders = None;
        let watches = self.folders.insert(crate::os::new_inotify()?);
        let gone = WatchFlags::DELETE_SELF | WatchFlags::MOVE_SELF | WatchFlags::ONLYDIR;
        let in_card = WatchFlags::CLOSE_WRITE | WatchFlags::MOVE | WatchFlags::DELETE;
        let watch =
            |path: &Path, events| inotify::add_watch(&*watches, path, events | gone).is_ok();
        let mut places = Vec::new();
        for folder in folders {
            let folder = std::path::absolute(folder)?;
            let watch_nearest = || {
                let events = |path: &Path| match path == folder {
                    true => in_card | WatchFlags::CREATE,
                    false => WatchFlags::CREATE | WatchFlags::MOVED_TO,
                };
                folder.ancestors().find(|path| watch(path, events(path)))
            };
            // A folder on the way may be made just as its parent gets the watch.
            let mut nearest = watch_nearest();
            while std::mem::replace(&mut nearest, watch_nearest()) != nearest {}
            let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
            let cards = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
            for card in cards.take(MAX_CARDS).map(|entry| entry.path()) {
                watch(&card, in_card);
                places.push(card);
            }
            places.push(folder);
        }
        places.sort();
        places.dedup();
        Ok(places)
    }

    /// Blocks until something has changed since [`Mounts::places`].
    pub fn wait(&self) -> io::Result<()> {
        let mut both = Vec::new();
        both.extend(self.table.iter().map(|it| PollFd::new(it, PollFlags::PRI)));
        both.extend(self.folders.iter().map(|it| PollFd::new(it, PollFlags::IN)));
        rustix::io::retry_on_intr(|| poll(&mut both, None))?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_may_hold_32_cards_and_no_more() {
        let top = tempfile::tempdir().unwrap();
        let counts = Vec::from_iter((1..=33).map(|card| {
            fs::create_dir(top.path().join(card.to_string())).unwrap();
            let places = Mounts::new().places(&[top.path().into()]).unwrap();
            places.iter().filter(|place| *place != top.path()).count()
        }));
        assert_eq!(counts[30..], [31, 32, 32]);
    }
}
