//! Screenshots, and the pictures that they are expected to equal.

use std::fmt;
use std::path::Path;

use image::{DynamicImage, Rgb, RgbImage, imageops};

use super::noise;

/// `0xRRGGBB`.
pub type Color = u32;

/// `[x, y, width, height]`.
pub type Rect = [u32; 4];

// RGB565 holds all of these exactly.
pub const BACKGROUND: Color = 0x101821;
pub const BLACK: Color = 0x000000;
pub const WHITE: Color = 0xFFFFFF;
pub const RED: Color = 0xFF0000;
pub const GREEN: Color = 0x00FF00;
pub const BLUE: Color = 0x0000FF;
pub const YELLOW: Color = 0xFFFF00;

/// A colour cut to RGB565, then widened by repeating its high bits.
pub fn truncated(color: Color) -> Color {
    (color & 0xF8FCF8) | ((color & 0xE000E0) >> 5) | ((color & 0x00C000) >> 6)
}

/// `over` at `alpha` on `under`, in full precision.
pub fn blend(over: Color, under: Color, alpha: u8) -> Color {
    let (over, under, alpha) = (over.to_be_bytes(), under.to_be_bytes(), u32::from(alpha));
    let mix = |i: usize| (u32::from(over[i]) * alpha + u32::from(under[i]) * (255 - alpha)) / 255;
    Color::from_be_bytes(std::array::from_fn(|i| mix(i) as u8))
}

/// The largest difference in any channel.
pub fn distance(a: Color, b: Color) -> u8 {
    let channels = a.to_be_bytes().into_iter().zip(b.to_be_bytes());
    channels.map(|(a, b)| a.abs_diff(b)).max().unwrap()
}

fn rgb(color: Color) -> Rgb<u8> {
    let [_, red, green, blue] = color.to_be_bytes();
    Rgb([red, green, blue])
}

/// A picture to compare. When a comparison fails, both sides are saved in `target/tmp`.
#[derive(Clone, PartialEq)]
pub struct Screen(pub RgbImage);

impl Screen {
    pub fn open(path: &Path) -> Self {
        Self(image::open(path).unwrap().into_rgb8())
    }

    pub fn from_fn([width, height]: [u32; 2], mut color: impl FnMut(u32, u32) -> Color) -> Self {
        Self(RgbImage::from_fn(width, height, |x, y| rgb(color(x, y))))
    }

    pub fn filled(size: [u32; 2], color: Color) -> Self {
        Self::from_fn(size, |_, _| color)
    }

    /// What the usual project shows before any command.
    pub fn blank() -> Self {
        Self::filled([160, 120], BACKGROUND)
    }

    /// Random colours that RGB565 holds exactly, so that any misplaced pixel shows.
    pub fn pattern(size: [u32; 2], seed: u32) -> Self {
        let mut noise = noise(seed);
        Self::from_fn(size, |_, _| {
            truncated(
                noise
                    .by_ref()
                    .take(3)
                    .fold(0, |color, byte| color << 8 | u32::from(byte)),
            )
        })
    }

    /// This with a rectangle painted on.
    pub fn with(self, [x, y, width, height]: Rect, color: Color) -> Self {
        self.with_picture([x.into(), y.into()], &Self::filled([width, height], color))
    }

    /// This with a picture painted on, clipped to the edges.
    pub fn with_picture(mut self, [x, y]: [i64; 2], picture: &Self) -> Self {
        imageops::replace(&mut self.0, &picture.0, x, y);
        self
    }

    /// This as a display of `size` shows it: turned clockwise, and centred on black.
    pub fn on_glass(&self, size: [u32; 2], rotation: u32) -> Self {
        let turn = |screen: Self, _| Self(imageops::rotate90(&screen.0));
        let turned = (0..rotation / 90).fold(self.clone(), turn);
        let margin = [0, 1].map(|axis| i64::from(size[axis] - turned.size()[axis]) / 2);
        Self::filled(size, BLACK).with_picture(margin, &turned)
    }

    /// The bytes of a little-endian RGB565 framebuffer that shows this.
    pub fn rgb565(&self) -> Vec<u8> {
        let pack = |color: Color| color >> 8 & 0xF800 | color >> 5 & 0x07E0 | color >> 3 & 0x1F;
        let words = self.pixels().map(|pixel| pack(pixel.2) as u16);
        words.flat_map(u16::to_le_bytes).collect()
    }

    pub fn size(&self) -> [u32; 2] {
        self.0.dimensions().into()
    }

    pub fn at(&self, x: u32, y: u32) -> Color {
        let Rgb([red, green, blue]) = self.0[(x, y)];
        Color::from_be_bytes([0, red, green, blue])
    }

    /// Every pixel as `(x, y, colour)`, row by row.
    pub fn pixels(&self) -> impl Iterator<Item = (u32, u32, Color)> {
        self.0
            .enumerate_pixels()
            .map(|(x, y, _)| (x, y, self.at(x, y)))
    }

    /// How many pixels have this colour.
    pub fn count(&self, color: Color) -> usize {
        self.pixels().filter(|pixel| pixel.2 == color).count()
    }

    pub fn crop(&self, [x, y, width, height]: Rect) -> Self {
        Self::from_fn([width, height], |dx, dy| self.at(x + dx, y + dy))
    }

    /// The smallest rectangle around all that is not [`BACKGROUND`].
    #[track_caller]
    pub fn ink(&self) -> Rect {
        let inked = self.pixels().filter(|pixel| pixel.2 != BACKGROUND);
        let [left, top, right, bottom] = inked
            .map(|(x, y, _)| [x, y, x, y])
            .reduce(|a, b| {
                [
                    a[0].min(b[0]),
                    a[1].min(b[1]),
                    a[2].max(b[2]),
                    a[3].max(b[3]),
                ]
            })
            .expect("nothing is drawn");
        [left, top, right - left + 1, bottom - top + 1]
    }

    /// The part inside [`Self::ink`].
    #[track_caller]
    pub fn trimmed(&self) -> Self {
        self.crop(self.ink())
    }

    /// Expects the same pixels.
    #[track_caller]
    pub fn assert_is(&self, expected: &Self) {
        self.assert_near(expected, 0);
    }

    /// Expects no channel of any pixel to be further off than `tolerance`.
    #[track_caller]
    pub fn assert_near(&self, expected: &Self, tolerance: u8) {
        assert_eq!(self.size(), expected.size());
        let is_off = |&(x, y, color): &_| distance(color, expected.at(x, y)) > tolerance;
        if let Some((x, y, color)) = self.pixels().find(is_off) {
            let (wanted, count) = (expected.at(x, y), self.pixels().filter(is_off).count());
            panic!(
                "{count} pixels differ; ({x}, {y}) is {color:06X}, not {wanted:06X}\n     got {self:?}\nexpected {expected:?}"
            );
        }
    }
}

impl From<&Screen> for DynamicImage {
    fn from(screen: &Screen) -> Self {
        screen.0.clone().into()
    }
}

impl fmt::Debug for Screen {
    /// Saves the picture and names the file, which says more than a list of pixels.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = tempfile::Builder::new()
            .suffix(".png")
            .tempfile_in(env!("CARGO_TARGET_TMPDIR"));
        let (_, path) = file.unwrap().keep().unwrap();
        self.0.save(&path).unwrap();
        write!(f, "{}", path.display())
    }
}
