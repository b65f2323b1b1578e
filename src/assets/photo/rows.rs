//! PNG and BMP, read a row at a time. The rare kinds that cannot be are decoded whole.

use std::io::{self, Read, Seek, SeekFrom};

use image::GenericImageView;
use image::metadata::Orientation;
use png::{ColorType, DecodingError, Transformations};

use super::plan::{PhotoJob, expand, gray, orientation, rgb};
use crate::assets::error::{AssetError, check_sides};
use crate::assets::full_size::decode_image;
use crate::gfx::{Picture, Size};

/// What the PNG decoder may take for its rows and the file's metadata.
const PNG_BYTES: usize = 2 << 20;

/// `None` if the file is interlaced.
pub(super) fn png(job: PhotoJob<'_>) -> Result<Option<Picture>, AssetError> {
    let damaged = |error: DecodingError| AssetError::Damaged(error.to_string());
    let limits = png::Limits { bytes: PNG_BYTES };
    let mut decoder = png::Decoder::new_with_limits(job.file.open()?, limits);
    decoder.set_transformations(Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(damaged)?;
    check_sides(header.width, header.height)?;
    if header.interlaced {
        return Ok(None);
    }
    let size = Size::new(header.width as i32, header.height as i32);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let plan = job.plan(size, orientation(reader.info().exif_metadata.as_deref()));
    plan.check(size, PNG_BYTES as u64)?;
    let (kind, _) = reader.output_color_type();
    let picture = plan.run(size, |_, row| {
        let next = reader.next_row().map_err(damaged)?;
        let bytes = next.ok_or_else(cut_off)?.data();
        match kind {
            ColorType::Grayscale | ColorType::Indexed => expand(row, bytes, gray),
            ColorType::GrayscaleAlpha => {
                expand(row, bytes, |[value, alpha]| [value, value, value, alpha])
            }
            ColorType::Rgb => expand(row, bytes, rgb),
            ColorType::Rgba => expand(row, bytes, |pixel| pixel),
        }
        Ok(())
    });
    picture.map(Some)
}

/// `None` unless the file has plain 24-bit pixels, as photos do.
pub(super) fn bmp(job: PhotoJob<'_>) -> Result<Option<Picture>, AssetError> {
    /// One plane of 24 bits.
    const PLAIN: u32 = 24 << 16 | 1;
    let mut contents = job.file.open()?;
    let mut fields = [[0; 4]; 6];
    contents.seek(SeekFrom::Start(10))?;
    let has_header = contents.read_exact(fields.as_flattened_mut()).is_ok();
    let [start, header_length, width, height, depth, compression] = fields.map(u32::from_le_bytes);
    if !has_header || !(40..=124).contains(&header_length) || depth != PLAIN || compression != 0 {
        return Ok(None);
    }
    let (is_top_down, height) = ((height as i32) < 0, (height as i32).unsigned_abs());
    check_sides(width, height)?;
    let size = Size::new(width as i32, height as i32);
    let plan = job.plan(size, Orientation::NoTransforms);
    plan.check(size, 0)?;
    let stride = u64::from(width * 3).next_multiple_of(4);
    let mut bytes = vec![0; width as usize * 3];
    let picture = plan.run(size, |y, row| {
        let stored = if is_top_down { y } else { height - 1 - y };
        let offset = u64::from(start) + u64::from(stored) * stride;
        contents.seek(SeekFrom::Start(offset))?;
        match contents.read_exact(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Err(cut_off()),
            outcome => outcome?,
        }
        expand(row, &bytes, |[blue, green, red]| rgb([red, green, blue]));
        Ok(())
    });
    picture.map(Some)
}

/// Any picture that fits in memory at its full size.
pub(super) fn decode_whole(job: PhotoJob<'_>) -> Result<Picture, AssetError> {
    let image = decode_image(job.file, job.memory)?;
    let size = Size::new(image.width() as i32, image.height() as i32);
    let plan = job.plan(size, Orientation::NoTransforms);
    plan.check(size, image.as_bytes().len() as u64)?;
    plan.run(size, |y, row| {
        for (x, pixel) in (0..).zip(row) {
            *pixel = image.get_pixel(x, y).0;
        }
        Ok(())
    })
}

fn cut_off() -> AssetError {
    AssetError::Damaged("it ends too soon".into())
}
