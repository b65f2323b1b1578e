//! From what a driver claims to where each pixel lies.

use crate::display::format::{Channel, Packing, PixelFormat};
use crate::display::{DisplayConfig, DisplayError, unusable};
use crate::gfx::{Point, Size};

/// No panel is larger; a driver that says so is broken.
const MAX_SIDE: u32 = 8192;

/// A mode as a device reports it. Nothing here is checked yet.
#[derive(Clone, Copy, Debug)]
pub(in crate::display) struct Screen {
    /// The visible width and height.
    pub size: [u32; 2],
    /// Where the visible part begins within the virtual screen.
    pub pan: [u32; 2],
    /// The rows that it can begin at are multiples of this. 0 if it cannot move.
    pub pan_step: u32,
    pub virtual_size: [u32; 2],
    /// Bytes from one row to the next, or 0 if the device does not say.
    pub stride: u32,
    pub bits_per_pixel: u32,
    /// Red, green and blue.
    pub channels: [Channel; 3],
    /// Not a palette, grey levels or planes.
    pub is_true_color: bool,
    /// Bytes of the mapping that come before the video memory.
    pub memory_start: u32,
    pub memory_length: u32,
}

impl Screen {
    /// `length` bytes that hold one page of RGB565 with no padding.
    pub fn plain(size: [u32; 2], length: u32) -> Self {
        Self {
            size,
            pan: [0, 0],
            pan_step: 0,
            virtual_size: [0, 0],
            stride: 0,
            bits_per_pixel: 16,
            channels: PixelFormat::Rgb565.packing().channels(),
            is_true_color: true,
            memory_start: 0,
            memory_length: length,
        }
    }

    /// Whether the mode can be drawn in.
    pub fn check(&self, config: &DisplayConfig) -> Result<(), DisplayError> {
        Layout::new(self, config).map(drop)
    }
}

/// A checked mode: every visible pixel lies within the device's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    /// Before rotation.
    pub size: Size,
    pub packing: Packing,
    pub stride: usize,
    /// The row of the virtual screen where this page begins.
    pub top: u32,
    /// The offset of the top left visible pixel.
    start: usize,
    /// The offset just after the last visible pixel.
    pub end: usize,
}

impl Layout {
    /// Checks `screen`, after replacing whatever `config` overrules.
    pub fn new(screen: &Screen, config: &DisplayConfig) -> Result<Self, DisplayError> {
        let [width, height] = config.size.map_or(screen.size, |size| size.map(u32::from));
        if !(1..=MAX_SIDE).contains(&width) || !(1..=MAX_SIDE).contains(&height) {
            return Err(unusable(
                format!("its size is {width}x{height}, but a side is 1 to {MAX_SIDE}"),
                "set a video mode, or correct `size` in [display]",
            ));
        }
        let size = Size::new(width as i32, height as i32);
        let packing = match config.pixel_format {
            Some(format) => format.packing(),
            None => reported_packing(screen)?,
        };

        // In 128 bits, no product of a driver's 32-bit numbers can overflow.
        let bytes = packing.bytes() as u128;
        let [pan_x, pan_y] = screen.pan.map(u128::from);
        let stride = match (config.stride, screen.stride) {
            (None, 0) => u128::from(screen.virtual_size[0].max(width)) * bytes,
            (Some(stride), _) | (None, stride) => u128::from(stride),
        };
        let row = (pan_x + u128::from(width)) * bytes;
        if stride < row {
            return Err(unusable(
                format!("its stride is {stride} bytes, but a row takes {row}"),
                "correct `stride` or `pixel_format` in [display]",
            ));
        }
        let needed = (pan_y + u128::from(height) - 1) * stride + row;
        let (skipped, length) = (screen.memory_start, screen.memory_length);
        if needed > u128::from(length.min(u32::MAX - skipped)) {
            return Err(unusable(
                format!("it holds {length} bytes, but {size} pixels need {needed}"),
                "correct `size`, `stride` or `pixel_format` in [display], or enlarge it",
            ));
        }
        Ok(Self {
            size,
            packing,
            stride: stride as usize,
            top: screen.pan[1],
            start: skipped as usize + (pan_y * stride + pan_x * bytes) as usize,
            end: skipped as usize + needed as usize,
        })
    }

    /// A page that does not overlap the visible one, if the device has one and can show it.
    pub fn second_page(screen: &Screen, config: &DisplayConfig) -> Option<Self> {
        let ([x, y], height) = (screen.pan, screen.size[1]);
        // A driver that has to be overruled would pan by its own wrong idea of a row.
        let is_overruled =
            config.size.is_some() || config.stride.is_some() || config.pixel_format.is_some();
        let below = y.checked_add(height);
        let top = if y < height { below? } else { 0 };
        let top = top.checked_next_multiple_of(screen.pan_step)?;
        if is_overruled || top.checked_add(height)? > screen.virtual_size[1] {
            return None;
        }
        let pan = [x, top];
        Self::new(&Screen { pan, ..*screen }, config).ok()
    }

    /// The offset of a visible pixel.
    pub fn offset(&self, pixel: Point) -> usize {
        self.start + pixel.y as usize * self.stride + pixel.x as usize * self.packing.bytes()
    }
}

fn reported_packing(screen: &Screen) -> Result<Packing, DisplayError> {
    let bits = screen.bits_per_pixel;
    let refuse = |problem: String| {
        unusable(
            problem,
            "choose a 16, 24 or 32 bpp mode, or set `pixel_format` in [display] \
               if the driver is wrong",
        )
    };
    if !screen.is_true_color {
        return Err(refuse(format!("its {bits} bpp mode is not true colour")));
    }
    Packing::new(bits, screen.channels).ok_or_else(|| {
        let [red, green, blue] = screen
            .channels
            .map(|channel| format!("{}/{}", channel.length, channel.offset));
        refuse(format!(
            "its pixel format is unusable: {bits} bpp, red {red}, green {green}, blue {blue}"
        ))
    })
}
