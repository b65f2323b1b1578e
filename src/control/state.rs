//! What the panel tells local programs.

use std::sync::Arc;

use crate::engine::Ending;
use crate::gfx::Size;
use crate::protocol::RecordKey;

/// What can be asked at any time. It is compared after every command, so it is cheap to make.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    pub size: Size,
    pub brightness: u8,
    pub volume: u8,
    pub counters: Counters,
    pub devices: Arc<Devices>,
}

/// The serial link's totals since the daemon started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Valid frames received.
    pub frames: u64,
    /// Frames received with a wrong CRC.
    pub crc_errors: u64,
    /// Bytes received that were in no valid frame.
    pub discarded_bytes: u64,
    /// Replies, and events too, dropped because they backed up or the port was gone.
    pub dropped_replies: u64,
}

/// The project and the devices, in words.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Devices {
    pub project: String,
    /// Empty while the project runs.
    pub project_error: String,
    pub serial: String,
    pub pins: String,
    pub display: String,
    pub touch: String,
    pub keys: String,
    pub backlight: String,
    pub audio: String,
}

/// What is told once, as it happens.
#[derive(Clone, Debug)]
pub enum Signal {
    /// A body that the panel sent unprompted.
    Event(Vec<u8>),
    /// A body in the range left to user code.
    UserCommand(Vec<u8>),
    /// The sound, music or video of this record no longer plays.
    ClipEnded(RecordKey, Ending),
    /// An install or a rollback has come further.
    InstallProgress(Progress),
}

/// How far an install or a rollback is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub stage: &'static str,
    pub percent: u8,
}
