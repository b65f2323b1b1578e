//! From a PNG, JPEG, BMP or GIF file to a [`Picture`].

use image::{DynamicImage, GenericImageView};

use super::environment::{Limits, megabytes};
use super::full_size::decode_image;
use super::{AssetError, Conversion, photo};
use crate::assets::File;
use crate::gfx::{Picture, Size};
use crate::panics::guard;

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
            let opaque = |&[red, green, blue]: &[u8; 3]| [red, green, blue, u8::MAX];
            conversion.apply(size, has_alpha, rgb.as_chunks().0.iter().map(opaque))
        }
        DynamicImage::ImageRgba8(rgba) => {
            conversion.apply(size, has_alpha, rgba.as_chunks().0.iter().copied())
        }
        other => conversion.apply(size, has_alpha, other.pixels().map(|(_, _, pixel)| pixel.0)),
    })
}

/// Decodes one picture within the default limits, apart from any project.
pub fn decode_picture(file: &File) -> Result<Picture, AssetError> {
    let memory = megabytes(Limits::default().decode_mb);
    decode(file, Conversion::default(), memory)
}
