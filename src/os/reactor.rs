//! Lets tokio wait for a plain descriptor.

#![allow(unsafe_code)]

use std::io;
use std::os::fd::OwnedFd;

use tokio::io::unix::AsyncFd;

/// Call it inside the runtime, with a descriptor that does not block.
pub fn register(fd: OwnedFd) -> io::Result<AsyncFd<OwnedFd>> {
    // SAFETY: an `OwnedFd` stays open and the same until it is dropped, and
    // no caller replaces the one inside its `AsyncFd`.
    Ok(unsafe { AsyncFd::register(fd) }?)
}
