//! JPEG, decoded at a half, a quarter or an eighth of its size where that is enough.
//!
//! This needs jpeg-decoder, since zune-jpeg decodes only at full size: 39 MB in place of 4 for 12
//! megapixels. Pictures at their own size stay with zune-jpeg. The two round differently, and
//! stored screenshots would no longer match.

use std::io::{self, Read, Take};

use jpeg_decoder::{CodingProcess, Decoder, Error, PixelFormat};

use super::plan::{PhotoJob, expand, gray, orientation, rgb};
use crate::assets::source::Contents;
use crate::assets::{AssetError, jpeg_check};
use crate::gfx::{Picture, Size};
use crate::panics::guard;

/// The rows of coefficients on their way through the decoder, in rows of pixels.
const ROWS_IN_FLIGHT: u64 = 64;

pub(super) fn decode(job: PhotoJob<'_>) -> Result<Picture, AssetError> {
    // Without rayon the decoder queues rows for threads of its own, and holds the whole picture if
    // those get no CPU time. In a pool of one it does each row itself.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1);
    let pool = pool.thread_name(|_| "jpeg".into());
    let pool = pool.build().map_err(io::Error::other)?;
    let work = || guard(|| read_within_limit(job, |contents| decode_from(job, contents)));
    pool.install(work).map_err(AssetError::Damaged)?
}

/// The decoder keeps every colour profile that it meets, so the file itself must be bounded.
fn read_within_limit<T>(
    job: PhotoJob<'_>,
    read: impl FnOnce(&mut Take<Box<dyn Contents>>) -> Result<T, AssetError>,
) -> Result<T, AssetError> {
    let mut contents = job.file.open()?.take(job.memory as u64);
    read(&mut contents).map_err(|error| match contents.limit() {
        0 => AssetError::OverMemory { limit: job.memory },
        _ => error,
    })
}

fn decode_from(job: PhotoJob<'_>, contents: impl Read) -> Result<Picture, AssetError> {
    let damaged = |error| match error {
        Error::Io(error) if error.kind() != io::ErrorKind::UnexpectedEof => AssetError::Io(error),
        Error::Io(_) => AssetError::Damaged("it ends too soon".into()),
        other => AssetError::Damaged(other.to_string()),
    };
    let mut decoder = Decoder::new(contents);
    decoder.read_info().map_err(damaged)?;
    let info = decoder
        .info()
        .filter(|info| info.coding_process != CodingProcess::Lossless)
        .ok_or(AssetError::NotAPicture)?;
    let full = Size::new(info.width.into(), info.height.into());
    let plan = job.plan(full, orientation(decoder.exif_data()));
    let channels = info.pixel_format.pixel_bytes();

    let is_progressive = info.coding_process == CodingProcess::DctProgressive;
    let mut coefficients = 2 * ROWS_IN_FLIGHT * u64::from(info.width) * channels as u64;
    if is_progressive {
        // Each scan refines the whole picture, so all of it is held whatever the scale.
        let sixteenths = samples_per_16(job.file.open()?).unwrap_or(16 * channels as u64);
        coefficients += 2 * u64::from(info.width) * u64::from(info.height) * sixteenths / 16;
    }
    let sizes = [8, 4, 2, 1].map(|divisor| {
        let reduce = |length: u16| length.div_ceil(divisor).into();
        Size::new(reduce(info.width), reduce(info.height))
    });
    let sharp = sizes.iter().position(|size| size.holds(plan.scaled));
    // If memory is short, a blurred picture is better than none. The planes and the interleaved pixels are held together.
    let fits = |size: &&Size| {
        let pixels = size.width as u64 * size.height as u64 * channels as u64;
        plan.check(**size, coefficients + 2 * pixels).is_ok()
    };
    let limit = job.memory;
    let Some(&size) = sizes.iter().take(sharp.unwrap_or(3) + 1).rev().find(fits) else {
        return Err(match is_progressive {
            true => AssetError::Progressive { limit },
            false => AssetError::OverMemory { limit },
        });
    };
    read_within_limit(job, |contents| jpeg_check::check(contents))?;

    // The decoder picks a scale at which either side is long enough, so only the longer one is given.
    let (width, height) = match full.width >= full.height {
        true => decoder.scale(size.width as u16, u16::MAX),
        false => decoder.scale(u16::MAX, size.height as u16),
    }
    .map_err(damaged)?;
    let pixels = decoder.decode().map_err(damaged)?;
    drop(decoder);
    let mut rows = pixels.chunks_exact(usize::from(width) * channels);
    plan.run(Size::new(width.into(), height.into()), |_, row| {
        let bytes = rows.next().unwrap_or_default();
        match info.pixel_format {
            PixelFormat::L8 | PixelFormat::L16 => expand(row, bytes, gray),
            PixelFormat::RGB24 => expand(row, bytes, rgb),
            PixelFormat::CMYK32 => expand(row, bytes, |[inks @ .., black]: [u8; 4]| {
                let light = |ink: u8| ((255 - u32::from(ink)) * (256 - u32::from(black))) >> 8;
                rgb(inks.map(|ink| light(ink) as u8))
            }),
        }
        Ok(())
    })
}

/// How many samples a progressive file has for 16 pixels: colour is often stored at half size.
/// The decoder does not tell.
fn samples_per_16(mut contents: impl Read) -> Option<u64> {
    const PROGRESSIVE_FRAME: u8 = 0xC2;
    contents.read_exact(&mut [0; 2]).ok()?;
    loop {
        let mut header = [0; 4];
        contents.read_exact(&mut header).ok()?;
        let [0xFF, marker @ 0..=0xFE, high, low] = header else {
            return None;
        };
        let length = u16::from_be_bytes([high, low]).checked_sub(2)?;
        let mut segment = Vec::new();
        io::copy(&mut contents.by_ref().take(length.into()), &mut segment).ok()?;
        if marker == PROGRESSIVE_FRAME {
            let components = segment.get(6..)?.as_chunks().0.iter();
            let blocks = components.map(|&[_, factors, _]| (factors >> 4) * (factors & 0xF));
            let blocks = blocks.map(u64::from);
            return (16 * blocks.clone().sum::<u64>()).checked_div(blocks.max()?);
        }
    }
}
