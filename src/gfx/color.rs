//! The RGB565 colour.

use serde::{Deserialize, Serialize};

/// A colour as it lies in memory: five bits of red on top, six of green, five of blue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Color(pub u16);

impl Color {
    pub const BLACK: Self = Self(0);
    pub const WHITE: Self = Self(0xFFFF);

    /// Drops the low bits, as the chips do.
    pub const fn from_rgb([red, green, blue]: [u8; 3]) -> Self {
        Self((red as u16 >> 3) << 11 | (green as u16 >> 2) << 5 | blue as u16 >> 3)
    }

    /// From `0xRRGGBB`.
    pub const fn from_hex(rgb: u32) -> Self {
        Self::from_rgb([(rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8])
    }

    /// Widens by repeating the high bits, so that white stays white.
    pub const fn to_rgb(self) -> [u8; 3] {
        let red = (self.0 >> 11) as u8;
        let green = (self.0 >> 5) as u8 & 0x3F;
        let blue = self.0 as u8 & 0x1F;
        [
            red << 3 | red >> 2,
            green << 2 | green >> 4,
            blue << 3 | blue >> 2,
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn narrowing_truncates_and_widening_repeats_the_high_bits() {
        assert_eq!(Color::from_hex(0x07_03_07), Color::BLACK);
        assert_eq!(Color::from_hex(0xFF_00_00), Color(0xF800));
        assert_eq!(Color::from_hex(0x87_83_0F).to_rgb(), [0x84, 0x82, 0x08]);
        assert_eq!(Color::WHITE.to_rgb(), [255; 3]);
    }
}
