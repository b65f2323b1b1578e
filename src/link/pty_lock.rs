//! Keeps a second paneld from taking the link of a pseudo-terminal that is in use.
//!
//! The link itself proves nothing: a killed daemon leaves it, and terminal numbers are reused.
//! A lock on the terminal would shut out the hosts that lock their port. So a hidden file beside
//! the link is locked.

use std::ffi::OsString;
use std::fs;
use std::io;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};

use rustix::fs::{FlockOperation, Mode, OFlags, Stat, flock, fstat, lstat};
use rustix::io::Errno;

/// The claim on a link's path. It ends with the process, however that ends.
pub struct PtyLock {
    path: PathBuf,
    _file: OwnedFd,
}

impl PtyLock {
    /// `None` if another process has the claim.
    pub fn take(link: &Path) -> io::Result<Option<Self>> {
        let mut name = OsString::from(".");
        name.push(link.file_name().ok_or(io::ErrorKind::InvalidFilename)?);
        name.push(".lock");
        let path = link.with_file_name(name);
        let flags =
            OFlags::RDONLY | OFlags::CREATE | OFlags::CLOEXEC | OFlags::NOFOLLOW | OFlags::NONBLOCK;
        loop {
            let file = rustix::fs::open(&path, flags, Mode::from(0o644))?;
            // A file system that has no locks must still take the link.
            if flock(&file, FlockOperation::NonBlockingLockExclusive) == Err(Errno::WOULDBLOCK) {
                return Ok(None);
            }
            // The last holder may have removed the file since it was opened.
            let inode = |stat: Stat| stat.st_ino;
            match lstat(&path).map(inode) {
                Ok(named) if named == inode(fstat(&file)?) => {
                    return Ok(Some(Self { path, _file: file }));
                }
                Ok(_) | Err(Errno::NOENT) => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
}

impl Drop for PtyLock {
    fn drop(&mut self) {
        // One that stays does no harm.
        let _ = fs::remove_file(&self.path);
    }
}
