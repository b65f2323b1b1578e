//! Small wrappers of Linux that several parts share.

pub mod fd_store;
pub mod lock;
pub mod memory_file;
pub mod notify;
pub mod serial_driver;
pub mod system_call;
pub mod timer;

use std::os::fd::OwnedFd;
use std::{fs, io};

use rustix::fs::inotify::{self, CreateFlags};
use tokio::io::unix::AsyncFd;

/// Lets tokio wait for a descriptor that does not block. Call it inside the runtime.
#[allow(unsafe_code)]
pub fn async_fd(fd: OwnedFd) -> io::Result<AsyncFd<OwnedFd>> {
    // SAFETY: an `OwnedFd` stays open and the same until it is dropped, and
    // no caller replaces the one inside its `AsyncFd`.
    Ok(unsafe { AsyncFd::register(fd) }?)
}

/// A new inotify descriptor that does not block.
pub fn new_inotify() -> io::Result<OwnedFd> {
    inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)
        .map_err(|errno| system_call::error("inotify_init1", "CONFIG_INOTIFY_USER", errno))
}

/// Lowers the priority of the calling thread, and of the threads that it starts, if that is allowed.
pub fn set_thread_niceness(niceness: i32) {
    let _ = rustix::process::setpriority_process(None, niceness);
}

/// This machine's name, or an empty one. The service's sandbox hides `/proc/sys`.
pub fn host_name() -> String {
    let name = fs::read_to_string("/proc/sys/kernel/hostname")
        .or_else(|_| fs::read_to_string("/etc/hostname"));
    name.unwrap_or_default().trim().to_owned()
}

/// Returns free heap memory to the kernel. glibc keeps it unless it is asked.
#[allow(unsafe_code)]
pub fn trim_heap() {
    #[cfg(target_env = "gnu")]
    // SAFETY: it touches only memory that is free, under the allocator's locks.
    unsafe {
        libc::malloc_trim(0);
    }
}
