//! Pictures of any size, scaled to a window without being held whole where the format allows.

mod jpeg;
mod plan;
mod rows;
mod scale;

use image::{ImageFormat, ImageReader};

use self::plan::PhotoJob;
use super::{AssetError, Conversion, ScaleTarget};
use crate::assets::File;
use crate::gfx::Picture;

/// Decodes a picture upright and no larger than `window`, within `memory` bytes.
pub fn decode(
    file: &File,
    conversion: Conversion,
    window: ScaleTarget,
    memory: usize,
) -> Result<Picture, AssetError> {
    let job = PhotoJob {
        file,
        conversion,
        window,
        memory,
    };
    let reader = ImageReader::new(file.open()?).with_guessed_format()?;
    let by_rows = match reader.format() {
        Some(ImageFormat::Jpeg) => Some(jpeg::decode(job)?),
        Some(ImageFormat::Png) => rows::png(job)?,
        Some(ImageFormat::Bmp) => rows::bmp(job)?,
        _ => None,
    };
    by_rows.map_or_else(|| rows::decode_whole(job), Ok)
}
