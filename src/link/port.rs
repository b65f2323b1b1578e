//! What the link needs from a terminal.

use std::io;
use std::task::{Context, Poll};

/// An open, raw terminal. Nothing here blocks.
///
/// The `try_` calls ask the kernel. The `poll_` calls trust the runtime's
/// readiness, which is stale while the daemon is busy.
pub trait Port: Send {
    /// Reads what has arrived. A count of 0 means that the terminal hung up.
    fn try_read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    /// As [`try_read`](Self::try_read), with a wake-up if nothing has arrived.
    fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut [u8]) -> Poll<io::Result<usize>>;

    /// Writes as much as the kernel takes.
    fn try_write(&mut self, bytes: &[u8]) -> io::Result<usize>;

    /// As [`try_write`](Self::try_write), with a wake-up if the kernel takes nothing.
    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>>;

    /// How many more bytes of replies the kernel may hold. Events cannot overtake those.
    fn reply_room(&self) -> usize;

    /// Whether a host has the other end open. Only a pseudo-terminal can tell that none has.
    fn has_host(&mut self) -> bool {
        true
    }

    /// Ready when a host has closed the other end, so that [`has_host`](Self::has_host) may differ.
    fn poll_host_closed(&mut self, _: &mut Context<'_>) -> Poll<()> {
        Poll::Pending
    }

    /// Whether written bytes wait for a host to read them, where that can be told.
    fn has_unread(&self) -> bool {
        false
    }

    /// Discards the bytes that no host has read.
    fn discard_unread(&mut self) {}
}

/// Why a port cannot be used.
#[derive(Debug)]
pub struct Fault {
    /// What went wrong.
    pub cause: String,
    /// What most likely puts it right.
    pub cure: &'static str,
}

impl Fault {
    pub fn new(cause: String, cure: &'static str) -> Self {
        Self { cause, cure }
    }
}
