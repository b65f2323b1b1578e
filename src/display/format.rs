//! Pixel formats, and conversion to them from RGB565.

use std::fmt;

use crate::gfx::Color;
use crate::text_file::settings::Word;

/// The formats that the config can name. As in DRM, a name lists the channels
/// from the most significant bit of the pixel down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PixelFormat {
    Rgb565,
    Bgr565,
    Rgb888,
    Bgr888,
    Xrgb8888,
    Xbgr8888,
    Rgbx8888,
    Bgrx8888,
}

pub(super) const PIXEL_FORMAT: Word<PixelFormat> = Word(&[
    ("rgb565", PixelFormat::Rgb565),
    ("bgr565", PixelFormat::Bgr565),
    ("rgb888", PixelFormat::Rgb888),
    ("bgr888", PixelFormat::Bgr888),
    ("xrgb8888", PixelFormat::Xrgb8888),
    ("xbgr8888", PixelFormat::Xbgr8888),
    ("rgbx8888", PixelFormat::Rgbx8888),
    ("bgrx8888", PixelFormat::Bgrx8888),
]);

impl PixelFormat {
    /// Where this format keeps each colour.
    pub(super) fn packing(self) -> Packing {
        let (bits, channels) = match self {
            Self::Rgb565 => (16, [(11, 5), (5, 6), (0, 5)]),
            Self::Bgr565 => (16, [(0, 5), (5, 6), (11, 5)]),
            Self::Rgb888 => (24, [(16, 8), (8, 8), (0, 8)]),
            Self::Bgr888 => (24, [(0, 8), (8, 8), (16, 8)]),
            Self::Xrgb8888 => (32, [(16, 8), (8, 8), (0, 8)]),
            Self::Xbgr8888 => (32, [(0, 8), (8, 8), (16, 8)]),
            Self::Rgbx8888 => (32, [(24, 8), (16, 8), (8, 8)]),
            Self::Bgrx8888 => (32, [(8, 8), (16, 8), (24, 8)]),
        };
        let channels = channels.map(|(offset, length)| Channel { offset, length });
        Packing { bits, channels }
    }
}

/// The bits of a pixel that hold one colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Channel {
    pub offset: u32,
    pub length: u32,
}

impl Channel {
    fn mask(self) -> u32 {
        self.place(u8::MAX)
    }

    fn place(self, value: u8) -> u32 {
        (u32::from(value) * 0x101) >> (16 - self.length) << self.offset
    }
}

/// A checked true-colour pixel layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Packing {
    bits: u32,
    channels: [Channel; 3],
}

impl Packing {
    /// `None` unless red, green and blue lie side by side in 16, 24 or 32 bits.
    pub fn new(bits: u32, channels: [Channel; 3]) -> Option<Self> {
        let fits = |channel: &Channel| {
            (1..=16).contains(&channel.length)
                && channel.offset.saturating_add(channel.length) <= bits
        };
        if !matches!(bits, 16 | 24 | 32) || !channels.iter().all(fits) {
            return None;
        }
        let [red, green, blue] = channels.map(Channel::mask);
        (red & green == 0 && (red | green) & blue == 0).then_some(Self { bits, channels })
    }

    /// Red, green and blue.
    pub fn channels(self) -> [Channel; 3] {
        self.channels
    }

    /// Bytes per pixel.
    pub fn bytes(self) -> usize {
        self.bits as usize / 8
    }

    /// Every spare bit is set: that is opaque alpha, even if the driver reports no alpha channel.
    fn pack(self, color: Color) -> u32 {
        let colors = self.channels.iter().zip(color.to_rgb());
        colors.fold(u32::MAX, |pixel, (channel, value)| {
            pixel & !channel.mask() | channel.place(value)
        })
    }
}

impl fmt::Display for Packing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.channels;
        let (order, high, low) = if red.offset > blue.offset {
            ("RGB", red.length, blue.length)
        } else {
            ("BGR", blue.length, red.length)
        };
        write!(f, "{order}{high}{}{low} at {} bpp", green.length, self.bits)
    }
}

/// Converts rows of RGB565 to one [`Packing`].
///
/// Each bit of the result is a copy of one bit of the source, so the two bytes
/// of a pixel can be looked up apart. That serves every layout with 2 KB of
/// tables; a single table would be 16 times the data cache of an ARM9.
pub(super) struct Encoder {
    packing: Packing,
    is_native: bool,
    high: [u32; 256],
    low: [u32; 256],
    row: Vec<u32>,
}

impl Encoder {
    /// Builds the tables for `packing`.
    pub fn new(packing: Packing) -> Self {
        Self {
            packing,
            is_native: packing == PixelFormat::Rgb565.packing(),
            high: std::array::from_fn(|byte| packing.pack(Color((byte as u16) << 8))),
            low: std::array::from_fn(|byte| packing.pack(Color(byte as u16))),
            row: Vec::new(),
        }
    }

    /// Whether the display wants pixels just as a canvas holds them.
    pub fn is_native(&self) -> bool {
        self.is_native
    }

    /// The bytes of `pixels` as the display wants them. RGB565 is not copied.
    pub fn encode<'a>(&'a mut self, pixels: &'a [u16]) -> &'a [u8] {
        if self.is_native {
            return bytemuck::cast_slice(pixels);
        }
        let packed = pixels.iter().map(|pixel| {
            let [high, low] = pixel.to_be_bytes();
            self.high[usize::from(high)] | self.low[usize::from(low)]
        });
        // The row is made of words so that stores are aligned: an ARM9 has no others.
        if self.row.len() < pixels.len() {
            self.row.resize(pixels.len(), 0);
        }
        match self.packing.bits {
            16 => {
                let row: &mut [u16] = bytemuck::cast_slice_mut(&mut self.row);
                for (to, pixel) in row.iter_mut().zip(packed) {
                    *to = pixel as u16;
                }
            }
            24 => {
                let row: &mut [u8] = bytemuck::cast_slice_mut(&mut self.row);
                for (to, pixel) in row.as_chunks_mut().0.iter_mut().zip(packed) {
                    let [first, second, third, _] = pixel.to_le_bytes();
                    *to = [first, second, third];
                }
            }
            _ => {
                for (to, pixel) in self.row.iter_mut().zip(packed) {
                    *to = pixel;
                }
            }
        }
        &bytemuck::cast_slice(&self.row)[..pixels.len() * self.packing.bytes()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_colour_widens_as_in_a_screenshot() {
        let colors: Vec<u16> = (0..=u16::MAX).collect();
        let expected: Vec<u8> = colors.iter().flat_map(|c| Color(*c).to_rgb()).collect();
        let mut encoder = Encoder::new(PixelFormat::Bgr888.packing());
        assert!(encoder.encode(&colors) == expected);
    }

    #[test]
    fn a_name_lists_the_channels_from_the_top_bit_down() {
        let color = [Color::from_hex(0xFF_82_08).0];
        for (format, bytes) in [
            (PixelFormat::Rgb565, &[0x01, 0xFC][..]),
            (PixelFormat::Bgr565, &[0x1F, 0x0C]),
            (PixelFormat::Rgb888, &[0x08, 0x82, 0xFF]),
            (PixelFormat::Bgr888, &[0xFF, 0x82, 0x08]),
            (PixelFormat::Xrgb8888, &[0x08, 0x82, 0xFF, 0xFF]),
            (PixelFormat::Xbgr8888, &[0xFF, 0x82, 0x08, 0xFF]),
            (PixelFormat::Rgbx8888, &[0xFF, 0x08, 0x82, 0xFF]),
            (PixelFormat::Bgrx8888, &[0xFF, 0xFF, 0x82, 0x08]),
        ] {
            let mut encoder = Encoder::new(format.packing());
            assert_eq!(encoder.encode(&color), bytes, "{format:?}");
        }
    }
}
