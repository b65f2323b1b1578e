//! An event device as its reader sees it, and the cures for its errors.

use std::io;

use evdev::InputEvent;

use super::tracker::{Protocol, Snapshot};

/// All that the reader asks of an event device, so that tests can stand in for it.
pub trait Device: Send + 'static {
    fn identity(&self) -> &Identity;

    /// Waits for some events.
    fn read(&mut self) -> impl Future<Output = io::Result<Vec<InputEvent>>> + Send;

    /// The present state. Unread events are discarded, as they are older than it.
    fn snapshot(&mut self) -> io::Result<Snapshot>;
}

pub struct Identity {
    pub description: String,
    pub protocol: Protocol,
    /// The least and the greatest x, then y.
    pub ranges: [[i32; 2]; 2],
}

pub fn explain(action: &str, error: &io::Error) -> String {
    let cure = match error.raw_os_error() {
        Some(libc::ENOENT | libc::ENODEV | libc::ENXIO) => {
            "check the path and the cable, and that its driver or overlay is loaded"
        }
        Some(libc::EACCES | libc::EPERM) => {
            "give paneld's user read access, usually through the group \"input\""
        }
        Some(libc::EBUSY) => {
            "stop the program that holds it, or if [touch] and [keys] share it, set `grab = false` in both"
        }
        Some(libc::ENOTTY | libc::EINVAL) => {
            "name an event device, such as \"evdev:/dev/input/event0\""
        }
        _ => "see the kernel log for the driver's reason",
    };
    format!("cannot {action}: {error}; {cure}")
}
