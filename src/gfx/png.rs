//! A canvas as a PNG file.

use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageResult};

use super::{Canvas, Color};

impl Canvas {
    /// The file's bytes, in 8-bit RGB.
    pub fn to_png(&self) -> ImageResult<Vec<u8>> {
        let pixels = self.pixels().iter();
        let rgb: Vec<u8> = pixels.flat_map(|pixel| Color(*pixel).to_rgb()).collect();
        let (width, height) = (self.size().width as u32, self.size().height as u32);
        let mut png = Vec::new();
        PngEncoder::new(&mut png).write_image(&rgb, width, height, ExtendedColorType::Rgb8)?;
        Ok(png)
    }
}
