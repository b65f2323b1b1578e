//! Pictures of any size, scaled to a window without being held whole where the format allows.

mod album;
mod jpeg;
mod rows;
mod scale;

use image::metadata::Orientation;
use image::{DynamicImage, ImageFormat, ImageReader, RgbaImage};

pub use album::{Album, Bookmark};

use self::scale::{Rgba, Scaler};
use super::{AssetError, Conversion};
use crate::gfx::{Picture, Rect, Size};
use crate::project::File;
use crate::project::records::Fit;

/// For each pixel of the result, besides the scaler's copy: a turned copy or the RGB565 one.
const RESULT_BYTES: u64 = 4;

/// The room that a picture is scaled to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub size: Size,
    pub fit: Fit,
}

/// Decodes a picture upright and no larger than `window`, within `memory` bytes.
pub fn decode(
    file: &File,
    conversion: Conversion,
    window: Window,
    memory: usize,
) -> Result<Picture, AssetError> {
    let job = Job {
        file,
        conversion,
        window,
        memory,
    };
    let by_rows = match ImageReader::new(file.open()?)
        .with_guessed_format()?
        .format()
    {
        Some(ImageFormat::Jpeg) => Some(jpeg::decode(job)?),
        Some(ImageFormat::Png) => rows::png(job)?,
        Some(ImageFormat::Bmp) => rows::bmp(job)?,
        _ => None,
    };
    by_rows.map_or_else(|| rows::whole(job), Ok)
}

#[derive(Clone, Copy)]
struct Job<'a> {
    file: &'a File,
    conversion: Conversion,
    window: Window,
    memory: usize,
}

impl<'a> Job<'a> {
    /// For a picture that is stored in `size`, which is not empty.
    fn plan(self, size: Size, orientation: Orientation) -> Plan<'a> {
        use Orientation::*;
        let mut room = self.window.size;
        if matches!(
            orientation,
            Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH
        ) {
            room = Size::new(room.height, room.width);
        }
        let times = |length: i32, over: i32, under: i32| {
            let (product, under) = (i64::from(length) * i64::from(over), i64::from(under));
            ((product + under / 2) / under).max(1) as i32
        };
        let height = times(size.height, room.width, size.width);
        let scaled = match (self.window.fit, height.cmp(&room.height)) {
            (Fit::Stretch, _) => room,
            (Fit::Contain, order) if order.is_le() => Size::new(room.width, height),
            (Fit::Cover, order) if order.is_ge() => Size::new(room.width, height),
            _ => Size::new(times(size.width, room.height, size.height), room.height),
        };
        Plan {
            job: self,
            orientation,
            scaled,
            part: scaled.rect().centered(room).intersect(scaled.rect()),
        }
    }
}

/// How a picture becomes the result. It is turned last, when it is small.
struct Plan<'a> {
    job: Job<'a>,
    orientation: Orientation,
    /// Of the whole picture.
    scaled: Size,
    /// What of that lies in the window.
    part: Rect,
}

impl Plan<'_> {
    /// Whether memory is enough to scale from `size`, while the decoder holds `held` bytes.
    fn check(&self, size: Size, held: u64) -> Result<(), AssetError> {
        let scaling = Scaler::bytes(size, self.scaled, self.part);
        let limit = self.job.memory;
        if held + scaling + self.part.area() as u64 * RESULT_BYTES > limit as u64 {
            return Err(AssetError::OverMemory { limit });
        }
        Ok(())
    }

    /// Scales the rows of a picture of `size`. `read` fills in the row that it is given the number of.
    fn run(
        self,
        size: Size,
        mut read: impl FnMut(u32, &mut [Rgba]) -> Result<(), AssetError>,
    ) -> Result<Picture, AssetError> {
        let mut scaler = Scaler::new(size, self.scaled, self.part);
        let mut row = vec![[0; 4]; size.width as usize];
        let conversion = self.job.conversion;
        for y in 0..size.height as u32 {
            read(y, &mut row)?;
            // Scaling would blend the key colour into others.
            if let Some(key) = conversion.key {
                for [.., alpha] in row.iter_mut().filter(|pixel| pixel[..3] == key) {
                    *alpha = 0;
                }
            }
            scaler.push(&mut row);
        }
        let (width, height) = (self.part.width() as u32, self.part.height() as u32);
        let mut image: DynamicImage = RgbaImage::from_raw(width, height, scaler.finish())
            .ok_or_else(|| AssetError::Damaged("rows are missing".into()))?
            .into();
        image.apply_orientation(self.orientation);
        let size = Size::new(image.width() as i32, image.height() as i32);
        let pixels = image.as_bytes().as_chunks().0.iter().copied();
        let unkeyed = Conversion {
            key: None,
            ..conversion
        };
        Ok(unkeyed.apply(size, true, pixels))
    }
}

/// Fills `row` from pixels of `N` bytes.
fn expand<const N: usize>(row: &mut [Rgba], bytes: &[u8], to_rgba: impl Fn([u8; N]) -> Rgba) {
    for (pixel, source) in row.iter_mut().zip(bytes.as_chunks().0) {
        *pixel = to_rgba(*source);
    }
}

fn gray([value]: [u8; 1]) -> Rgba {
    [value, value, value, u8::MAX]
}

fn rgb([red, green, blue]: [u8; 3]) -> Rgba {
    [red, green, blue, u8::MAX]
}

/// What an EXIF block says, if there is one.
fn orientation(exif: Option<&[u8]>) -> Orientation {
    exif.and_then(Orientation::from_exif_chunk)
        .unwrap_or(Orientation::NoTransforms)
}
