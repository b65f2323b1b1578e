//! What every kind of backlight can do.

use crate::display::{ControllerError, ControllerHandle};

/// An open backlight. An error names the cause and the likely cure.
pub(super) trait Lamp {
    fn describe(&self) -> String;

    /// Sets a level from 0 to 15. It may block.
    fn set(&mut self, level: u8) -> Result<(), String>;
}

/// The backlight output of the display's own controller.
impl Lamp for ControllerHandle {
    fn describe(&self) -> String {
        "display".into()
    }

    fn set(&mut self, level: u8) -> Result<(), String> {
        match self.set_backlight(level) {
            // The display reports its own absence, and takes the level when it opens.
            Ok(()) | Err(ControllerError::Closed) => Ok(()),
            Err(error) => Err(error.to_string()),
        }
    }
}
