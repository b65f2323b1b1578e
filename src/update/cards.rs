//! Updates from a card or stick that carries a bundle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::sleep;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use tracing::{error, info, warn};

use super::card_history::{CardHistory, Outcome};
use super::installer::{Updates, first_line, spawn};
use super::mounts::Mounts;
use crate::bundle::installed::InstallError;
use crate::bundle::{BundleError, digest};
use crate::engine::UpdateNews;

/// The bundle's name at the top of a card.
const BUNDLE_NAME: &str = "panel-update.zip";

/// How often a bundle that is left in is tried, once at each start.
const MAX_TRIES: u8 = 3;

/// Lets a burst of changes end before the folders are read.
const SETTLE: Duration = Duration::from_millis(200);

/// Tells a file from the one that had its name before, without reading it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct FileIdentity {
    device: u64,
    inode: u64,
    size: u64,
    changed: (i64, i64),
}

/// A bundle that is on a card now.
struct Present {
    identity: FileIdentity,
    /// `None` if the file cannot be read.
    hash: Option<String>,
}

struct Cards<'a> {
    updates: &'a Arc<Updates>,
    history: CardHistory,
    present: BTreeMap<PathBuf, Present>,
    /// The bundle that was taken out last. If it is put back, the user wants another try.
    removed: Option<String>,
    /// The folders without a bundle, and their devices, that the log has named.
    empty: BTreeSet<(PathBuf, u64)>,
}

/// Starts the thread that serves cards, if the config names folders. `state` is the state folder.
pub fn watch_cards(updates: &Arc<Updates>, state: PathBuf) {
    let updates = Arc::clone(updates);
    if updates.config.folders.is_empty() {
        return;
    }
    if let Some(source) = &updates.overriding {
        warn!("cards are ignored, since {source} runs in place of the installed project");
    } else if let Err(error) = spawn("cards", move || serve(&updates, state)) {
        error!("cannot watch for cards: {error}");
    }
}

fn serve(updates: &Arc<Updates>, state: PathBuf) {
    let mut cards = Cards {
        updates,
        history: CardHistory::open(state),
        present: BTreeMap::new(),
        removed: None,
        empty: BTreeSet::new(),
    };
    let mut mounts = Mounts::new();
    let failure = loop {
        let round = mounts.places(&updates.config.folders).and_then(|places| {
            cards.scan(&places);
            mounts.wait()
        });
        match round {
            Ok(()) => sleep(SETTLE),
            Err(error) => break error,
        }
    };
    error!("cannot watch for cards: {failure}; check the kernel's inotify support and limits");
}

impl Cards<'_> {
    /// Deals with each bundle that has come since the last scan.
    fn scan(&mut self, places: &[PathBuf]) {
        let mut before = std::mem::take(&mut self.present);
        let (mut arrivals, mut empty) = (Vec::new(), BTreeSet::new());
        for place in places {
            let path = place.join(BUNDLE_NAME);
            let Some(identity) = identity(&path) else {
                empty.extend(place.metadata().map(|meta| (place.clone(), meta.dev())));
                continue;
            };
            let known = before.remove(&path).filter(|it| it.identity == identity);
            let present = known.unwrap_or_else(|| {
                let hash = self.hash(&path);
                let hash = hash.inspect_err(|error| self.refuse(&path, error)).ok();
                arrivals.extend(hash.clone().map(|hash| (path.clone(), hash)));
                Present { identity, hash }
            });
            self.present.insert(path, present);
        }
        for (place, _) in empty.difference(&self.empty) {
            info!("there is no {BUNDLE_NAME} in {place:?}");
        }
        self.empty = empty;
        for (path, hash) in arrivals {
            self.install_if_wanted(&path, &hash);
        }
        if let Some(hash) = before.into_values().find_map(|gone| gone.hash) {
            self.removed = Some(hash);
        }
    }

    /// The whole file counts, so that a good copy of a damaged bundle is a new one.
    fn hash(&self, path: &Path) -> Result<String, InstallError> {
        let file = open(path)?.take(self.updates.config.limit().saturating_mul(2));
        Ok(digest(file).map_err(BundleError::Unreadable)?.0)
    }

    fn install_if_wanted(&mut self, path: &Path, hash: &str) {
        let outcome = self.history.get(hash);
        let is_put_back = self.removed.take_if(|removed| removed == hash).is_some();
        // The same card must be able to repair a panel whose project is lost.
        let runs = || self.updates.call(|panel| panel.engine().has_project());
        if outcome.installed && runs().unwrap_or(true) {
            info!("{path:?} was installed before, so it is left alone");
            if is_put_back {
                self.show(UpdateNews::Known);
            }
        } else if outcome.tries >= MAX_TRIES && !is_put_back {
            warn!("{path:?} has been tried {MAX_TRIES} times, so it is left alone");
        } else if let Err(error) = self.install(path, hash, outcome.tries.saturating_add(1)) {
            self.show(UpdateNews::Refused(first_line(&error)));
        }
    }

    fn install(&mut self, path: &Path, hash: &str, tries: u8) -> Result<(), InstallError> {
        info!("installing {path:?}");
        self.show(UpdateNews::Working(0));
        let _guard = self.updates.busy.blocking_lock();
        self.record(hash, tries, false);
        self.updates.run_install(open(path)?, true)?;
        self.record(hash, tries, true);
        self.show(UpdateNews::Installed);
        Ok(())
    }

    fn record(&mut self, hash: &str, tries: u8, installed: bool) {
        // A bundle that has been taken out is wanted if it comes back after another was installed.
        let hashes = || self.present.values().filter_map(|it| it.hash.as_deref());
        self.history.retain(|known, outcome| {
            hashes().any(|hash| hash == known) || (outcome.installed && !installed)
        });
        if let Err(error) = self.history.set(hash, Outcome { tries, installed }) {
            warn!("cannot note the card's bundle: {error}; the next start will try it again");
        }
    }

    fn refuse(&self, path: &Path, error: &InstallError) {
        warn!("refused {path:?}: {error}");
        self.show(UpdateNews::Refused(first_line(error)));
    }

    fn show(&self, news: UpdateNews) {
        // Failing only means that the daemon is stopping.
        let _ = self.updates.call(|panel| panel.show_update(news));
    }
}

fn identity(path: &Path) -> Option<FileIdentity> {
    let meta = path.symlink_metadata().ok()?;
    Some(FileIdentity {
        device: meta.dev(),
        inode: meta.ino(),
        size: meta.len(),
        changed: (meta.ctime(), meta.ctime_nsec()),
    })
}

/// Opens only a regular file. A card may hold a link to any file of the board, or a pipe that blocks.
fn open(path: &Path) -> Result<File, BundleError> {
    let meta = path.symlink_metadata().map_err(BundleError::Unreadable)?;
    if !meta.is_file() {
        return Err(BundleError::NotAFile);
    }
    let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK | OFlags::NOFOLLOW;
    let file = rustix::fs::open(path, flags, Mode::empty()).map_err(io::Error::from);
    file.map(File::from).map_err(BundleError::Unreadable)
}
