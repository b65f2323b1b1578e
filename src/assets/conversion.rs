//! From RGBA pixels to a [`Picture`], with the options that a project gives.

use crate::gfx::{Color, Picture, Size};

/// The thresholds of an ordered dither, from 0 to 15.
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// How a picture of another size goes into a window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Fit {
    /// All of it shows, with bars beside it.
    #[default]
    Contain,
    /// It fills the window and is cut.
    Cover,
    Stretch,
}

/// The box that a picture is scaled to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScaleTarget {
    pub size: Size,
    pub fit: Fit,
}

/// What a project may ask for when a file becomes RGB565.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Conversion {
    /// The colour that becomes clear.
    pub key: Option<[u8; 3]>,
    pub dither: bool,
    /// Use only its shape, not its colours. If it has no alpha, brightness serves as alpha.
    pub stencil: bool,
    /// What it is scaled to, if anything.
    pub window: Option<ScaleTarget>,
}

impl Conversion {
    /// Converts RGBA pixels, in rows from the top.
    pub fn apply(
        self,
        size: Size,
        has_alpha: bool,
        pixels: impl Iterator<Item = [u8; 4]>,
    ) -> Picture {
        let places = (0..).flat_map(|y: usize| (0..size.width as usize).map(move |x| (x, y)));
        let convert = |([red, green, blue, alpha], (x, y)): ([u8; 4], (usize, usize))| {
            let rgb = [red, green, blue];
            let color = match self.dither {
                true => dither(rgb, BAYER[y & 3][x & 3]),
                false => Color::from_rgb(rgb),
            };
            (color, if self.key == Some(rgb) { 0 } else { alpha })
        };
        let pixels = pixels.zip(places).map(convert);
        let picture = Picture::from_pixels(size, has_alpha || self.key.is_some(), pixels);
        if !self.stencil || picture.alphas().is_some() {
            return picture;
        }
        let brightness = |pixel: &u16| Color(*pixel).to_rgb().into_iter().max().unwrap_or(0);
        let white = |pixel| (Color::WHITE, brightness(pixel));
        Picture::from_pixels(size, true, picture.pixels().iter().map(white))
    }
}

/// Taking off the high bits first leaves alone the colours that RGB565 has exactly.
fn dither([red, green, blue]: [u8; 3], threshold: u8) -> Color {
    let five = |value: u8| value - (value >> 5) + (threshold >> 1);
    let six = |value: u8| value - (value >> 6) + (threshold >> 2);
    Color::from_rgb([five(red), six(green), five(blue)])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flat(rgb: [u8; 3], conversion: Conversion) -> Picture {
        let pixels = std::iter::repeat([rgb[0], rgb[1], rgb[2], 255]);
        conversion.apply(Size::new(4, 4), false, pixels)
    }

    #[test]
    fn dithering_mixes_the_two_nearest_levels_and_keeps_exact_colours() {
        let dither = Conversion {
            dither: true,
            ..Conversion::default()
        };
        let between = flat([0, 0, 12], dither);
        let count = |level| between.pixels().iter().filter(|it| **it == level).count();
        assert_eq!([count(1), count(2)], [8, 8]);
        for exact in [Color::WHITE, Color::BLACK, Color(0x8410)] {
            assert_eq!(flat(exact.to_rgb(), dither).pixels(), [exact.0; 16]);
        }
    }

    #[test]
    fn only_the_exact_key_colour_is_clear() {
        let keyed = Conversion {
            key: Some([1, 2, 3]),
            ..Conversion::default()
        };
        assert_eq!(flat([1, 2, 3], keyed).alphas(), Some(&[0; 16][..]));
        assert_eq!(flat([1, 2, 4], keyed).alphas(), None);
    }
}
