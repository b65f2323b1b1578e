//! A pseudo-terminal that stands in for a serial port on a PC.

use std::ffi::OsString;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::task::{Context, Poll, ready};
use std::{fs, io};

use anyhow::{Context as _, anyhow, ensure};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::inotify::{self, WatchFlags};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions, QueueSelector};
use tokio::io::unix::{AsyncFd, AsyncFdReadyGuard};

use super::connection::hung_up;
use super::port::Port;
use super::pty_lock::PtyLock;
use crate::os;

const CURE: &str = "choose a path in a folder that exists and is writable";
const IN_USE: &str = "another paneld uses it; stop that one, or choose another path";

/// A raw pseudo-terminal and the symlink by which hosts find it.
pub struct Pty {
    master: AsyncFd<OwnedFd>,
    /// Held open, so that the master does not hang up when a host leaves: tokio never clears that.
    /// `None` only if it could not be opened again after [`Pty::probe_for_host`].
    slave: Option<OwnedFd>,
    /// Readable once a host has closed the terminal. Without inotify, the next event finds out.
    closings: Option<AsyncFd<OwnedFd>>,
    /// A host was found, and none has closed the terminal since.
    has_known_host: bool,
    node: PathBuf,
    link: PathBuf,
    _lock: PtyLock,
}

impl Pty {
    /// Makes the terminal and, once it is usable, links it at `link`.
    pub fn open(link: &Path) -> anyhow::Result<Self> {
        let cannot_link = || format!("cannot link the pseudo-terminal at {}", link.display());
        let lock = PtyLock::take(link).map_err(|error| match error.kind() {
            io::ErrorKind::WouldBlock => anyhow!(IN_USE),
            _ => anyhow!(error).context(CURE),
        });
        let pty = Self::unlinked(link, lock.with_context(cannot_link)?)
            .context("cannot make a pseudo-terminal; check that /dev/pts is mounted")?;
        pty.publish().with_context(cannot_link)?;
        Ok(pty)
    }

    fn unlinked(link: &Path, lock: PtyLock) -> io::Result<Self> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        rustix::io::ioctl_fionbio(&master, true)?;
        let name = pty::ptsname(&master, Vec::new())?;
        let node = PathBuf::from(OsString::from_vec(name.into_bytes()));

        let slave = open_slave(&node)?;
        let mut settings = termios::tcgetattr(&slave)?;
        settings.make_raw();
        termios::tcsetattr(&slave, OptionalActions::Now, &settings)?;

        Ok(Self {
            master: os::async_fd(master)?,
            slave: Some(slave),
            closings: watch_closings(&node).ok(),
            has_known_host: false,
            node,
            link: link.to_owned(),
            _lock: lock,
        })
    }

    fn publish(&self) -> anyhow::Result<()> {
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
        self.end_exclusive_mode();
        Ok(count)
    }

    /// Many serial libraries set exclusive mode and rely on the last close to end it. That close
    /// never comes here, so the next host would be locked out. A failure leaves things no worse.
    fn end_exclusive_mode(&self) {
        let _ = self.slave.as_ref().map(termios::ioctl_tiocnxcl);
    }

    /// Reads all of inotify's events. False if no host can have closed the terminal.
    fn take_closings(&self) -> bool {
        let Some(closings) = &self.closings else {
            return true;
        };
        let read = || rustix::io::read(closings, &mut [0; 256]).ok();
        std::iter::from_fn(|| read().filter(|count| *count > 0)).count() > 0
    }

    /// The master hangs up while nobody has the slave open, so ours is closed for a moment. The
    /// runtime has this one thread, and never sees that.
    ///
    /// Call it seldom. A host that opens the terminal and makes it exclusive within that moment
    /// locks us out, and when it leaves the link must make a new terminal.
    fn probe_for_host(&mut self) -> bool {
        self.end_exclusive_mode();
        self.slave = None;
        // Drop the event of our own closing. The poll below covers any earlier one.
        self.take_closings();
        let events = events_of(self.master.get_ref(), PollFlags::empty());
        self.slave = open_slave(&self.node).ok();
        !events.contains(PollFlags::HUP)
    }
}

/// Runs `transfer` when the terminal is ready for it, until it no longer would block.
fn poll_io<'a>(
    mut poll_ready: impl FnMut() -> Poll<io::Result<AsyncFdReadyGuard<'a, OwnedFd>>>,
    mut transfer: impl FnMut() -> io::Result<usize>,
) -> Poll<io::Result<usize>> {
    loop {
        let mut guard = ready!(poll_ready())?;
        if let Ok(result) = guard.try_io(|_| transfer()) {
            return Poll::Ready(result);
        }
        if guard.ready().is_read_closed() || guard.ready().is_write_closed() {
            return Poll::Ready(Err(hung_up()));
        }
    }
}

fn open_slave(node: &Path) -> io::Result<OwnedFd> {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    Ok(rustix::fs::open(node, flags, Mode::empty())?)
}

fn watch_closings(node: &Path) -> io::Result<AsyncFd<OwnedFd>> {
    let inotify = os::new_inotify()?;
    inotify::add_watch(&inotify, node, WatchFlags::CLOSE)?;
    os::async_fd(inotify)
}

/// The events that `terminal` has now, of `wanted` and of those that are always reported.
fn events_of(terminal: &OwnedFd, wanted: PollFlags) -> PollFlags {
    let mut all = [PollFd::new(terminal, wanted)];
    poll(&mut all, Some(&Timespec::default())).map_or(PollFlags::empty(), |_| all[0].revents())
}

impl Drop for Pty {
    fn drop(&mut self) {
        // Somebody may have put another link in its place.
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
        poll_io(|| self.master.poll_read_ready(cx), || self.read(buffer))
    }

    fn try_write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(rustix::io::write(&self.master, bytes)?)
    }

    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let write = || Ok(rustix::io::write(&self.master, bytes)?);
        poll_io(|| self.master.poll_write_ready(cx), write)
    }

    fn reply_room(&self) -> usize {
        usize::MAX
    }

    fn has_host(&mut self) -> bool {
        if self.take_closings() || !self.has_known_host {
            self.has_known_host = self.probe_for_host();
        }
        self.has_known_host
    }

    fn poll_host_closed(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        let Some(closings) = &self.closings else {
            return Poll::Pending;
        };
        match ready!(closings.poll_read_ready(cx)) {
            Ok(mut guard) => guard.clear_ready(),
            Err(_) => self.closings = None,
        }
        self.has_known_host &= !self.take_closings();
        Poll::Ready(())
    }

    fn has_unread(&self) -> bool {
        self.slave.as_ref().is_some_and(|slave| {
            // Polling makes the kernel pass on what was just written, which the count would miss.
            events_of(slave, PollFlags::IN).contains(PollFlags::IN)
                || rustix::io::ioctl_fionread(slave).is_ok_and(|count| count > 0)
        })
    }

    fn discard_unread(&mut self) {
        if let Some(slave) = &self.slave {
            // It fails only for a terminal that is gone.
            let _ = termios::tcflush(slave, QueueSelector::IFlush);
        }
    }
}
