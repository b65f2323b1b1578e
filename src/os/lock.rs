//! Locks on files and folders that end with the process, however that ends.
//!
//! A `flock` does not: a child that is between fork and exec shares it, so the next paneld could
//! find the lock of a killed one still held. No child inherits a POSIX record lock. But a process
//! loses that lock when it closes any descriptor of the file, so nothing else should open it.

use std::collections::BTreeMap;
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rustix::fs::{FlockOperation, Mode, OFlags, fcntl_lock, flock};
use rustix::io::Errno;
use rustix::process::{FlockType, fcntl_getlk};

/// The locked files by device and inode. The kernel would let this process lock one twice.
static LOCKED: Mutex<BTreeMap<(u64, u64), File>> = Mutex::new(BTreeMap::new());

/// An exclusive lock, which is held until it is dropped.
pub struct ProcessLock((u64, u64));

impl ProcessLock {
    /// Opens `path` with `flags` and locks it. Fails with `WouldBlock` if it is locked already.
    pub fn take(path: &Path, flags: OFlags) -> io::Result<Self> {
        let mut locked = LOCKED.lock().unwrap_or_else(PoisonError::into_inner);
        let id_of = |file: Metadata| (file.dev(), file.ino());
        let id_at_path = || path.metadata().map(id_of).ok();
        if id_at_path().is_some_and(|id| locked.contains_key(&id)) {
            return Err(Errno::WOULDBLOCK.into());
        }
        loop {
            let file = rustix::fs::open(path, flags | OFlags::CLOEXEC, Mode::from(0o644))?;
            let file = File::from(file);
            if !try_lock(&file) {
                return Err(Errno::WOULDBLOCK.into());
            }
            // The last holder may have removed the file since it was opened.
            let id = id_of(file.metadata()?);
            if id_at_path() == Some(id) {
                locked.insert(id, file);
                return Ok(Self(id));
            }
        }
    }
}

impl Drop for ProcessLock {
    fn drop(&mut self) {
        let mut locked = LOCKED.lock().unwrap_or_else(PoisonError::into_inner);
        locked.remove(&self.0);
    }
}

/// A folder cannot take a write lock. So this takes a read lock, and checks that it is the only one.
/// A short `flock` makes those two steps one. On a file system without locks it succeeds.
fn try_lock(file: &File) -> bool {
    if flock(file, FlockOperation::NonBlockingLockExclusive) == Err(Errno::WOULDBLOCK) {
        return false;
    }
    let is_free = !matches!(fcntl_getlk(file, &FlockType::WriteLock.into()), Ok(Some(_)));
    if is_free {
        let _ = fcntl_lock(file, FlockOperation::NonBlockingLockShared);
    }
    let _ = flock(file, FlockOperation::Unlock);
    is_free
}
