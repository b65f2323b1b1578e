//! The backlight, as the host has set it.

use serde::{Deserialize, Serialize};

use crate::protocol::Power;

/// The brightest level.
pub const MAX_BRIGHTNESS: u8 = 0x0F;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Light {
    /// Kept while the power is off.
    pub level: u8,
    pub power: Power,
}

impl Default for Light {
    fn default() -> Self {
        Self {
            level: MAX_BRIGHTNESS,
            power: Power::On,
        }
    }
}

impl Light {
    /// Whether a press counts. One that switches the light on again does not.
    pub fn admits_press(&mut self) -> bool {
        let was_on = self.power == Power::On;
        if self.power == Power::OffUntilTouched {
            self.power = Power::On;
        }
        was_on
    }

    /// The level that the lamp should have now.
    pub fn output(self) -> u8 {
        if self.power == Power::On {
            self.level
        } else {
            0
        }
    }
}
