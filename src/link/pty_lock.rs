//! Keeps a second paneld from taking the link of a pseudo-terminal that is in use.
//!
//! The link itself proves nothing: a killed daemon leaves it, and terminal numbers are reused.
//! A lock on the terminal would shut out the hosts that lock their port. So a hidden file beside
//! the link is locked.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rustix::fs::OFlags;

use crate::os::lock::ProcessLock;

/// The exclusive use of a link's path.
pub struct PtyLock {
    path: PathBuf,
    _lock: ProcessLock,
}

impl PtyLock {
    /// Fails with `WouldBlock` if the path is in use.
    pub fn take(link: &Path) -> io::Result<Self> {
        let mut name = OsString::from(".");
        name.push(link.file_name().ok_or(io::ErrorKind::InvalidFilename)?);
        name.push(".lock");
        let path = link.with_file_name(name);
        let _lock = ProcessLock::take(&path, OFlags::CREATE | OFlags::NOFOLLOW | OFlags::NONBLOCK)?;
        Ok(Self { path, _lock })
    }
}

impl Drop for PtyLock {
    fn drop(&mut self) {
        // A lock file that is left behind does no harm.
        let _ = fs::remove_file(&self.path);
    }
}
