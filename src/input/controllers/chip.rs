//! What every touch controller's driver offers.

use super::fingers::Finger;
pub(super) use crate::input::worker::Stop;

/// A chip that misses this many polls in a row is gone. Fewer are noise on the bus.
pub(super) const MAX_UNANSWERED: u8 = 3;

/// What one poll of a chip found.
pub(super) enum Reading {
    /// All the fingers that are down.
    Fingers(Vec<Finger>),
    /// Something touches, but its place cannot be trusted.
    Unsettled,
    /// What was last reported still holds.
    Unchanged,
    /// The chip works on, but has lost track of any finger without seeing it lift.
    Lost,
    /// The chip did not answer.
    NoAnswer,
}

/// A controller that is set up.
pub(super) trait Sensor {
    /// `is_line_low` is the level of the interrupt line, if one is wired.
    fn read(&mut self, is_line_low: Option<bool>) -> Result<Reading, Stop>;
}

/// A sensor, and what its driver knows about it.
pub(super) struct Chip {
    pub sensor: Box<dyn Sensor>,
    /// What was found, for the status.
    pub detail: String,
    /// The least and the greatest x, then y. `None` if it counts in the display's pixels.
    pub ranges: Option<[[i32; 2]; 2]>,
    /// Whether a low interrupt line means that there is something to read.
    pub is_active_low: bool,
    /// The message, with its cure, for when the chip stops answering.
    pub no_answer: String,
}
