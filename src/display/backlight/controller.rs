//! The backlight output of the display's own controller.

use super::Lamp;
use crate::display::{Extras, ExtrasError};

impl Lamp for Extras {
    fn describe(&self) -> String {
        "display".into()
    }

    fn set(&mut self, level: u8) -> Result<(), String> {
        match self.set_backlight(level) {
            // The display reports its own absence, and takes the level when it opens.
            Ok(()) | Err(ExtrasError::Closed) => Ok(()),
            Err(error) => Err(error.to_string()),
        }
    }
}
