//! A pseudo-terminal that stands in for a serial port on a PC.

use std::ffi::OsString;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::task::{Context, Poll, ready};
use std::{fs, io};

use anyhow::{Context as _, ensure};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};
use tokio::io::unix::AsyncFd;

use super::port::Port;
use crate::daemon::reactor;

/// A raw pseudo-terminal and the symlink by which hosts find it.
pub struct Pty {
    master: AsyncFd<OwnedFd>,
    /// Held open so that a host leaving is no hang-up, which tokio would never forget.
    slave: OwnedFd,
    node: PathBuf,
    link: PathBuf,
}

impl Pty {
    /// Makes the terminal and, once it is usable, links it at `link`.
    pub fn open(link: &Path) -> anyhow::Result<Self> {
        let pty = Self::unlinked(link)
            .context("cannot make a pseudo-terminal; check that /dev/pts is mounted")?;
        pty.publish()
            .with_context(|| format!("cannot link the pseudo-terminal at {}", link.display()))?;
        Ok(pty)
    }

    fn unlinked(link: &Path) -> io::Result<Self> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        rustix::io::ioctl_fionbio(&master, true)?;
        let node = OsString::from_vec(pty::ptsname(&master, Vec::new())?.into_bytes());

        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(&node, flags, Mode::empty())?;
        let mut settings = termios::tcgetattr(&slave)?;
        settings.make_raw();
        termios::tcsetattr(&slave, OptionalActions::Now, &settings)?;

        Ok(Self {
            master: reactor::register(master)?,
            slave,
            node: node.into(),
            link: link.to_owned(),
        })
    }

    fn publish(&self) -> anyhow::Result<()> {
        const CURE: &str = "choose a path in a folder that exists and is writable";
        match symlink(&self.node, &self.link) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return result.context(CURE),
        }
        // Terminal numbers are reused, so a stale link may well point at a live terminal.
        ensure!(
            self.link.is_symlink(),
            "something other than a symlink is there; remove it or choose another path"
        );
        let folder = self.link.parent().unwrap_or(Path::new("."));
        tempfile::Builder::new()
            .make_in(folder, |beside| symlink(&self.node, beside))
            .and_then(|beside| Ok(beside.persist(&self.link)?))
            .context(CURE)
    }

    fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = rustix::io::read(&self.master, buffer)?;
        // Many serial libraries set exclusive mode and rely on the last close
        // to end it. That close never comes here, so the next host would be
        // locked out. A failure leaves things no worse.
        let _ = termios::ioctl_tiocnxcl(&self.slave);
        Ok(count)
    }

    fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        Ok(rustix::io::write(&self.master, bytes)?)
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        // A newer daemon may have taken the name over.
        if fs::read_link(&self.link).is_ok_and(|target| target == self.node) {
            let _ = fs::remove_file(&self.link);
        }
    }
}

impl Port for Pty {
    fn try_read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read(buffer)
    }

    fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut [u8]) -> Poll<io::Result<usize>> {
        loop {
            let mut guard = ready!(self.master.poll_read_ready(cx))?;
            if let Ok(result) = guard.try_io(|_| self.read(buffer)) {
                return Poll::Ready(result);
            }
        }
    }

    fn try_write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write(bytes)
    }

    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        loop {
            let mut guard = ready!(self.master.poll_write_ready(cx))?;
            if let Ok(result) = guard.try_io(|_| self.write(bytes)) {
                return Poll::Ready(result);
            }
        }
    }

    fn reply_room(&self) -> usize {
        usize::MAX
    }
}
