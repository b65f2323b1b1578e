//! Notices that a display's device node has been removed, with no polling.
//!
//! Writes to a mapped framebuffer never fail. So when a driver replaces the one that the firmware
//! set up, nothing else would reveal it for as long as the picture is still.

use std::path::Path;
use std::{future, io};

use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use tokio::net::unix::pipe::Receiver;

/// An inotify watch on one node.
pub(super) struct NodeWatch(Receiver);

impl NodeWatch {
    /// Starts to watch. Call it inside the runtime.
    pub fn new(node: &Path) -> io::Result<Self> {
        let inotify = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?;
        // A node that is open outlives its name, so its removal shows only as a new link count.
        inotify::add_watch(&inotify, node, WatchFlags::ATTRIB)?;
        // An inotify descriptor is not a pipe, but it is read in the same way.
        Receiver::from_owned_fd_unchecked(inotify).map(Self)
    }

    /// Waits until the node may have gone. A change of its owner or mode ends the wait too.
    /// Cancel-safe.
    pub async fn changed(&self) {
        while self.0.readable().await.is_ok() {
            match self.0.try_read(&mut [0; 1024]) {
                Ok(_) => return,
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                Err(_) => break,
            }
        }
        future::pending().await
    }
}
