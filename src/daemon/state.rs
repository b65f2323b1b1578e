//! What the panel tells local programs.

use std::sync::Arc;

use crate::engine::Ending;
use crate::gfx::Size;
use crate::link::Counters;
use crate::protocol::RecordKey;
use crate::update::Progress;

/// What can be asked at any time. It is compared after every command, so it is cheap to make.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    pub size: Size,
    pub brightness: u8,
    pub volume: u8,
    pub counters: Counters,
    pub devices: Arc<Devices>,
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
