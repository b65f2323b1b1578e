//! The size that a photo is scaled to, the memory that takes, and the scaling of its rows.

use image::metadata::Orientation;
use image::{DynamicImage, RgbaImage};

use super::scale::{Rgba, Scaler};
use crate::assets::conversion::Fit;
use crate::assets::{AssetError, Conversion, File, ScaleTarget};
use crate::gfx::{Picture, Rect, Size};

/// The memory for each pixel of the result, besides the scaler's: a turned copy or the RGB565 one.
const RESULT_BYTES: u64 = 4;

/// One photo to decode, and the bytes of memory that it may take.
#[derive(Clone, Copy)]
pub struct PhotoJob<'a> {
    pub file: &'a File,
    pub conversion: Conversion,
    pub window: ScaleTarget,
    pub memory: usize,
}

impl<'a> PhotoJob<'a> {
    /// The plan for a picture that is stored in `size`, which is not empty.
    pub fn plan(self, size: Size, orientation: Orientation) -> ScalePlan<'a> {
        use Orientation::*;
        let mut room = self.window.size;
        if [Rotate90, Rotate270, Rotate90FlipH, Rotate270FlipH].contains(&orientation) {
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
        ScalePlan {
            job: self,
            orientation,
            scaled,
            part: scaled.rect().centered(room).intersect(scaled.rect()),
        }
    }
}

/// How a picture becomes the result. It is turned last, when it is small.
pub struct ScalePlan<'a> {
    job: PhotoJob<'a>,
    orientation: Orientation,
    /// The size of the whole picture after scaling.
    pub scaled: Size,
    /// The part of the scaled picture that lies in the window.
    part: Rect,
}

impl ScalePlan<'_> {
    /// Whether memory is enough to scale from `size`, while the decoder holds `held` bytes.
    pub fn check(&self, size: Size, held: u64) -> Result<(), AssetError> {
        let scaling = Scaler::bytes(size, self.scaled, self.part);
        let limit = self.job.memory;
        if held + scaling + self.part.area() as u64 * RESULT_BYTES > limit as u64 {
            return Err(AssetError::OverMemory { limit });
        }
        Ok(())
    }

    /// Scales the rows of a picture of `size`. `read` fills in the row that it is given the number of.
    pub fn run(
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
pub fn expand<const N: usize>(row: &mut [Rgba], bytes: &[u8], to_rgba: impl Fn([u8; N]) -> Rgba) {
    for (pixel, source) in row.iter_mut().zip(bytes.as_chunks().0) {
        *pixel = to_rgba(*source);
    }
}

pub fn gray([value]: [u8; 1]) -> Rgba {
    [value, value, value, u8::MAX]
}

pub fn rgb([red, green, blue]: [u8; 3]) -> Rgba {
    [red, green, blue, u8::MAX]
}

/// What an EXIF block says, if there is one.
pub fn orientation(exif: Option<&[u8]>) -> Orientation {
    exif.and_then(Orientation::from_exif_chunk)
        .unwrap_or(Orientation::NoTransforms)
}
