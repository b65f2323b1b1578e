//! Decoding a whole picture at its own size, with the `image` crate.

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::error::{AssetError, check_sides};
use super::{gif, jpeg_check};
use crate::assets::File;

/// The file's own pixels, turned upright.
pub fn decode_image(file: &File, memory: usize) -> Result<DynamicImage, AssetError> {
    let mut reader = ImageReader::new(file.open()?).with_guessed_format()?;
    let format = reader.format();
    if format.is_none_or(|format| !format.reading_enabled()) {
        return Err(AssetError::NotAPicture);
    }
    if format == Some(ImageFormat::Gif) {
        let contents = Box::new(gif::well_formed(file.open()?));
        reader = ImageReader::with_format(contents, ImageFormat::Gif);
    }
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
    let copies = 1 + u64::from(orientation != Orientation::NoTransforms);
    let converted = u64::from(width * height) * 3;
    if decoder.total_bytes() * copies + converted > memory as u64 {
        return Err(AssetError::OverMemory { limit: memory });
    }
    if format == Some(ImageFormat::Jpeg) {
        jpeg_check::check(file.open()?)?;
    }
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    Ok(image)
}
