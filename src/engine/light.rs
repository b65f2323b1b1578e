//! The backlight, as the host has set it.

use crate::protocol::Power;

/// The brightest level.
pub const MAX_BRIGHTNESS: u8 = 0x0F;

#[derive(Clone, Copy, Debug)]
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
    /// The level that the lamp should have now.
    pub fn output(self) -> u8 {
        if self.power == Power::On {
            self.level
        } else {
            0
        }
    }
}
