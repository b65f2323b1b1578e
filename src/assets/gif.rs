//! From a GIF file to a [`Film`](crate::gfx::Film).

mod blocks;

use std::io::{BufRead, Write};
use std::num::NonZeroU64;

use gif::streaming_decoder::{Block, Decoded, OutputBuffer, StreamingDecoder};
use gif::{DecodeOptions, DecodingError, DisposalMethod, Extension, Frame, MemoryLimit};

pub use self::blocks::well_formed;
use super::environment::{Limits, megabytes};
use super::error::{AssetError, check_sides};
use crate::assets::File;
use crate::gfx::{Color, Damage, FilmWriter, Point, Rect, Size};

/// The most frames of a GIF.
const MAX_FRAMES: usize = 5000;

/// The most pixels in all its frames. A small file can hold enough to take hours.
const MAX_PIXELS: u64 = 500_000_000;

/// The milliseconds that browsers use in place of a delay under two centiseconds.
const DEFAULT_DELAY: u32 = 100;

/// The memory for each pixel: the canvas, the frame before it, and what "restore previous" restores.
const BYTES_PER_PIXEL: usize = 3 * size_of::<Option<Color>>();

impl From<DecodingError> for AssetError {
    fn from(error: DecodingError) -> Self {
        Self::Damaged(error.to_string())
    }
}

/// Decodes every frame into `sink`. The colour `key` becomes clear.
pub fn convert(
    file: &File,
    key: Option<[u8; 3]>,
    limits: Limits,
    sink: impl Write,
) -> Result<(), AssetError> {
    let memory = megabytes(limits.decode_mb);
    let GifSummary { size, timed } = summarise(well_formed(file.open()?), memory)?;
    let mut options = DecodeOptions::new();
    let limit = NonZeroU64::new(memory as u64).unwrap_or(NonZeroU64::MIN);
    options.set_memory_limit(MemoryLimit::Bytes(limit));
    let mut decoder = options.read_info(well_formed(file.open()?))?;
    let global = decoder.global_palette().unwrap_or_default().to_vec();
    let mut compositor = Compositor::new(size);
    let mut film = FilmWriter::new(sink, size);
    let has_times = timed.contains(&true);
    for (number, is_timed) in timed.iter().enumerate() {
        let frame = decoder.read_next_frame()?;
        let frame = frame.ok_or(DecodingError::UnexpectedEof)?;
        compositor.draw(frame, frame.palette.as_ref().unwrap_or(&global), key);
        // If other images have a delay, one without is only a background for the next.
        if *is_timed || !has_times || number + 1 == timed.len() {
            let delay = match frame.delay {
                0 | 1 => DEFAULT_DELAY,
                centiseconds => u32::from(centiseconds) * 10,
            };
            let touched = std::mem::take(&mut compositor.touched);
            film.add(&compositor.pixels, touched.rects(), delay)?;
        }
        let limit = limits.gif_mb.min(2048);
        if film.bytes() > u64::from(limit) << 20 {
            let excess = format!("its frames take more than the {limit} MB of limits.gif_mb");
            return Err(AssetError::TooLong(excess));
        }
        compositor.dispose(frame);
    }
    Ok(film.finish()?)
}

struct GifSummary {
    size: Size,
    /// For each image, whether it has a control block, which holds the delay.
    timed: Vec<bool>,
}

/// Walks the file without decoding it, so that one over a limit is refused quickly.
fn summarise(mut contents: impl BufRead, memory: usize) -> Result<GifSummary, AssetError> {
    if !contents.fill_buf()?.starts_with(b"GIF8") {
        return Err(AssetError::NotAGif);
    }
    let mut decoder = StreamingDecoder::new();
    let (mut timed, mut has_control) = (Vec::new(), false);
    let (mut pixels, mut largest) = (0, 0);
    loop {
        let bytes = contents.fill_buf()?;
        if bytes.is_empty() {
            return Err(DecodingError::UnexpectedEof.into());
        }
        let (count, decoded) = decoder.update(bytes, &mut OutputBuffer::None)?;
        contents.consume(count);
        match decoded {
            Decoded::SubBlock { ext, .. } if ext == Extension::Control.into() => has_control = true,
            Decoded::FrameMetadata(_) => {
                let area = frame_rect(decoder.current_frame()).area();
                (pixels, largest) = (pixels + area as u64, area.max(largest));
                timed.push(std::mem::take(&mut has_control));
            }
            Decoded::BlockStart(Block::Trailer) => break,
            _ => {}
        }
        if timed.len() > MAX_FRAMES {
            let excess = format!("it has more than {MAX_FRAMES} frames");
            return Err(AssetError::TooLong(excess));
        }
    }
    check_sides(decoder.width().into(), decoder.height().into())?;
    let size = Size::new(decoder.width().into(), decoder.height().into());
    if timed.is_empty() {
        return Err(AssetError::Damaged("it has no frames".into()));
    }
    if (size.area() * BYTES_PER_PIXEL).saturating_add(largest) > memory {
        return Err(AssetError::OverMemory { limit: memory });
    }
    if pixels > MAX_PIXELS {
        let millions = MAX_PIXELS / 1_000_000;
        let excess = format!("its frames have more than {millions} million pixels in all");
        return Err(AssetError::TooLong(excess));
    }
    Ok(GifSummary { size, timed })
}

fn frame_rect(frame: &Frame<'_>) -> Rect {
    let at = Point::new(frame.left.into(), frame.top.into());
    Rect::new(at, Size::new(frame.width.into(), frame.height.into()))
}

/// The GIF's logical screen. As in browsers, its background is clear.
struct Compositor {
    size: Size,
    pixels: Vec<Option<Color>>,
    /// What lay under the last image, if that is to be restored.
    beneath: Vec<Option<Color>>,
    /// All that was drawn or disposed of since the last frame. One rectangle around a sprite's old
    /// and new places could be the whole screen, which the limit on pixels would not see.
    touched: Damage,
}

impl Compositor {
    fn new(size: Size) -> Self {
        Self {
            size,
            pixels: vec![None; size.area()],
            beneath: Vec::new(),
            touched: Damage::default(),
        }
    }

    /// The rows that `frame` covers. It may reach past the right and bottom edges.
    fn rows(&mut self, frame: &Frame<'_>) -> impl Iterator<Item = &mut [Option<Color>]> {
        let area = frame_rect(frame).intersect(self.size.rect());
        self.touched.add(area);
        let rows = self.pixels.chunks_mut(self.size.width as usize);
        rows.take(area.bottom as usize)
            .skip(area.top as usize)
            .map(move |row| &mut row[area.left as usize..area.right as usize])
    }

    fn draw(&mut self, frame: &Frame<'_>, palette: &[u8], key: Option<[u8; 3]>) {
        let mut colors = [Some(Color::BLACK); 256];
        for (color, rgb) in colors.iter_mut().zip(palette.as_chunks().0) {
            *color = (key != Some(*rgb)).then_some(Color::from_rgb(*rgb));
        }
        let mut beneath = Vec::new();
        if frame.dispose == DisposalMethod::Previous {
            beneath.reserve_exact(frame_rect(frame).intersect(self.size.rect()).area());
            self.rows(frame)
                .for_each(|row| beneath.extend_from_slice(row));
        }
        self.beneath = beneath;
        let sources = frame.buffer.chunks(usize::from(frame.width).max(1));
        for (row, indices) in self.rows(frame).zip(sources) {
            for (pixel, &index) in row.iter_mut().zip(indices) {
                if frame.transparent != Some(index) {
                    *pixel = colors[usize::from(index)];
                }
            }
        }
    }

    fn dispose(&mut self, frame: &Frame<'_>) {
        match frame.dispose {
            DisposalMethod::Any | DisposalMethod::Keep => {}
            DisposalMethod::Background => self.rows(frame).for_each(|row| row.fill(None)),
            DisposalMethod::Previous => {
                let beneath = std::mem::take(&mut self.beneath);
                for (pixel, earlier) in self.rows(frame).flatten().zip(beneath) {
                    *pixel = earlier;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Decoding so many would take minutes here, and the limit is applied before that.
    #[test]
    fn the_frames_may_have_500_million_pixels_and_no_more() {
        let frame = |side| Frame {
            width: side,
            height: side,
            buffer: vec![2, 0x2C].into(),
            ..Frame::default()
        };
        let with_last = |extra: Option<Frame<'_>>| {
            let mut encoder = gif::Encoder::new(Vec::new(), 1000, 1000, &[0; 6]).unwrap();
            for frame in std::iter::repeat_n(frame(1000), 500).chain(extra) {
                encoder.write_lzw_pre_encoded_frame(&frame).unwrap();
            }
            summarise(&encoder.into_inner().unwrap()[..], 24 << 20).map(|found| found.timed.len())
        };
        assert_eq!(with_last(None).unwrap(), 500);
        let refusal = with_last(Some(frame(1))).unwrap_err().to_string();
        assert!(refusal.contains("500 million pixels"), "{refusal}");
    }
}
