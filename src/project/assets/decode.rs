//! From a PNG, JPEG, BMP or GIF file to a [`Picture`].

use image::metadata::Orientation;
use image::{DynamicImage, GenericImageView, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::{AssetError, Window, gif, jpeg_check, photo};
use crate::gfx::{Color, Picture, Size};
use crate::panics::guard;
use crate::project::File;

/// The longest side of a picture.
pub const MAX_SIDE: u32 = 8192;

/// The thresholds of an ordered dither, from 0 to 15.
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// What a project may ask for when a file becomes RGB565.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Conversion {
    /// The colour that becomes clear.
    pub key: Option<[u8; 3]>,
    pub dither: bool,
    /// Only the shape counts. Where no pixel is clear, the light ones are the shape.
    pub stencil: bool,
    /// What it is scaled to, if anything.
    pub window: Option<Window>,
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
        let pixels = pixels
            .zip(places)
            .map(|([red, green, blue, alpha], (x, y))| {
                let rgb = [red, green, blue];
                let color = if self.dither {
                    dither(rgb, BAYER[y & 3][x & 3])
                } else {
                    Color::from_rgb(rgb)
                };
                (color, if self.key == Some(rgb) { 0 } else { alpha })
            });
        let picture = Picture::from_pixels(size, has_alpha || self.key.is_some(), pixels);
        if !self.stencil || picture.alphas().is_some() {
            return picture;
        }
        let brightness = |pixel: &u16| Color(*pixel).to_rgb().into_iter().max().unwrap_or(0);
        Picture::from_pixels(
            size,
            true,
            picture
                .pixels()
                .iter()
                .map(|pixel| (Color::WHITE, brightness(pixel))),
        )
    }
}

/// Taking off the high bits first leaves alone the colours that RGB565 has exactly.
fn dither([red, green, blue]: [u8; 3], threshold: u8) -> Color {
    let five = |value: u8| value - (value >> 5) + (threshold >> 1);
    Color::from_rgb([
        five(red),
        green - (green >> 6) + (threshold >> 2),
        five(blue),
    ])
}

/// Decodes by the file's content, whatever its name, within `memory` bytes.
pub fn decode(file: &File, conversion: Conversion, memory: usize) -> Result<Picture, AssetError> {
    let work = || match conversion.window {
        Some(window) => photo::decode(file, conversion, window, memory),
        None => decode_whole(file, conversion, memory),
    };
    guard(work).map_err(AssetError::Damaged)?
}

fn decode_whole(file: &File, conversion: Conversion, memory: usize) -> Result<Picture, AssetError> {
    let image = decode_image(file, memory)?;
    let size = Size::new(image.width() as i32, image.height() as i32);
    let has_alpha = image.has_alpha();
    Ok(match &image {
        DynamicImage::ImageRgb8(rgb) => {
            let pixels = rgb
                .as_chunks()
                .0
                .iter()
                .map(|&[red, green, blue]| [red, green, blue, u8::MAX]);
            conversion.apply(size, has_alpha, pixels)
        }
        DynamicImage::ImageRgba8(rgba) => {
            conversion.apply(size, has_alpha, rgba.as_chunks().0.iter().copied())
        }
        other => conversion.apply(size, has_alpha, other.pixels().map(|(_, _, pixel)| pixel.0)),
    })
}

/// The file's own pixels, turned upright.
pub fn decode_image(file: &File, memory: usize) -> Result<DynamicImage, AssetError> {
    let mut reader = ImageReader::new(file.open()?).with_guessed_format()?;
    if reader
        .format()
        .is_none_or(|format| !format.reading_enabled())
    {
        return Err(AssetError::NotAPicture);
    }
    if reader.format() == Some(ImageFormat::Gif) {
        let contents = Box::new(gif::well_formed(file.open()?));
        reader = ImageReader::with_format(contents, ImageFormat::Gif);
    }
    let is_jpeg = reader.format() == Some(ImageFormat::Jpeg);
    let mut limits = image::Limits::no_limits();
    limits.max_alloc = Some(memory as u64);
    reader.limits(limits);
    let damaged = |error| match error {
        ImageError::Limits(_) => AssetError::OverMemory { limit: memory },
        other => AssetError::Damaged(other.to_string()),
    };
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    check_sides(width, height)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let copies = if orientation == Orientation::NoTransforms {
        1
    } else {
        2
    };
    let converted = u64::from(width * height) * 3;
    if decoder.total_bytes() * copies + converted > memory as u64 {
        return Err(AssetError::OverMemory { limit: memory });
    }
    if is_jpeg {
        jpeg_check::check(file.open()?)?;
    }
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    Ok(image)
}

/// Refuses a picture that is empty or too large.
pub fn check_sides(width: u32, height: u32) -> Result<(), AssetError> {
    if width == 0 || height == 0 {
        return Err(AssetError::Damaged("it has no pixels".into()));
    }
    if width.max(height) > MAX_SIDE {
        return Err(AssetError::TooLarge { width, height });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flat(rgb: [u8; 3], conversion: Conversion) -> Picture {
        conversion.apply(
            Size::new(4, 4),
            false,
            std::iter::repeat([rgb[0], rgb[1], rgb[2], 255]),
        )
    }

    #[test]
    fn dithering_mixes_the_two_nearest_levels_and_keeps_exact_colours() {
        let dither = Conversion {
            dither: true,
            ..Conversion::default()
        };
        let between = flat([0, 0, 12], dither);
        assert_eq!(
            between.pixels().iter().filter(|pixel| **pixel == 1).count(),
            8
        );
        assert_eq!(
            between.pixels().iter().filter(|pixel| **pixel == 2).count(),
            8
        );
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
