//! The frames of an animation, laid out so that they can be mapped from a file as they are.
//!
//! A frame is a table of tiles, and shares with the frame before it the tiles that did
//! not change. So any frame can be drawn at once and with no buffer, which a chain of
//! differences would not allow, and a small sprite on a large background stays small.
//!
//! | Part | Words |
//! |---|---|
//! | Tile | For each row, a mask of its opaque pixels (2) and the pixels |
//! | Table | For each tile of the frame, its offset (2) |
//! | Index, after all tiles and tables | For each frame: its table's offset (2), its end in ms (2), its change (4) |
//! | Trailer | Magic, width, height, number of frames |

use std::io::{self, Write};
use std::ops::Range;

use super::kernels::with_vectors;
use super::picture::Words;
use super::{Canvas, Color, Painter, Point, Rect, Size};

/// Names this layout and the machine's byte order.
const MAGIC: u16 = 0x4631;

/// The side of a tile is two to the power of this. A row's mask has a bit for each pixel.
const TILE_BITS: i32 = 5;

/// Past this many skipped frames, their changes are not worth adding up.
const MAX_SKIP: usize = 64;

/// A frame's row of the index.
type IndexEntry = [u16; 8];

/// Frames of RGB565 pixels, each opaque or clear.
pub struct Film {
    words: Words,
    size: Size,
    /// Where the index starts.
    index: usize,
}

impl Film {
    /// Reads what a [`FilmWriter`] wrote. `None` if the trailer or the length is wrong.
    pub fn from_words(words: Words) -> Option<Self> {
        let (rest, &[MAGIC, width, height, frames @ 1..=u16::MAX]) =
            (*words).as_ref().split_last_chunk()?
        else {
            return None;
        };
        Some(Self {
            index: rest.len().checked_sub(usize::from(frames) * 8)?,
            size: Size::new(width.into(), height.into()),
            words,
        })
    }

    pub fn size(&self) -> Size {
        self.size
    }

    fn entries(&self) -> &[IndexEntry] {
        (*self.words).as_ref()[self.index..].as_chunks().0
    }

    /// How many frames it has: at least one.
    pub fn frames(&self) -> usize {
        self.entries().len()
    }

    /// When `frame` ends, in milliseconds from the start.
    pub fn end(&self, frame: usize) -> u32 {
        self.entries().get(frame).map_or(0, end)
    }

    /// The frame that shows `time` milliseconds after the start.
    pub fn frame_at(&self, time: u32) -> usize {
        self.entries().partition_point(|entry| end(entry) <= time)
    }

    /// The bounds of the pixels in which two frames differ.
    pub fn change(&self, from: usize, to: usize) -> Rect {
        // The first frame's entry covers every change, so it serves for going back or far ahead.
        let steps = match to.checked_sub(from) {
            Some(..=MAX_SKIP) => from + 1..to + 1,
            _ => 0..1,
        };
        let edges = |&[.., left, top, right, bottom]: &IndexEntry| {
            Rect::from_edges(left.into(), top.into(), right.into(), bottom.into())
        };
        let entries = self.entries().get(steps).unwrap_or_default();
        entries.iter().map(edges).fold(Rect::EMPTY, Rect::union)
    }

    /// Sets every pixel that `frame` covers with its top left corner at `at`. Where it is clear, they
    /// come from `under`, which is as large as the painter's canvas.
    pub fn draw(&self, frame: usize, painter: &mut Painter<'_>, at: Point, under: &Canvas) {
        let wanted = painter.clip().translate(Point::ORIGIN - at);
        for (number, tile) in tiles(self.size, wanted) {
            let part = tile.intersect(wanted);
            let stride = 2 + tile.width() as usize;
            let Some(words) = self.tile(frame, number, stride * tile.height() as usize) else {
                painter.within(part.translate(at)).copy(under);
                continue;
            };
            let (to, pitch) = painter.pixels_from(part.origin() + at);
            let rows = (part.top - tile.top) as usize..(part.bottom - tile.top) as usize;
            let piece = TilePart {
                words: &words[rows.start * stride..rows.end * stride],
                stride,
                columns: (part.left - tile.left) as usize..(part.right - tile.left) as usize,
                under: &under.pixels()[under.pixels().len() - to.len()..],
                pitch,
            };
            with_vectors(
                #[inline(always)]
                || piece.draw(to),
            );
        }
    }

    /// `None` only if the file has been damaged.
    fn tile(&self, frame: usize, number: usize, length: usize) -> Option<&[u16]> {
        let words = (*self.words).as_ref();
        let &[low, high, ..] = self.entries().get(frame)?;
        let table = words.get(join(low, high) as usize..)?;
        let &[low, high] = table.as_chunks().0.get(number)?;
        words.get(join(low, high) as usize..)?.get(..length)
    }
}

/// Some rows and columns of a tile.
struct TilePart<'a> {
    words: &'a [u16],
    stride: usize,
    columns: Range<usize>,
    /// What shows through, from the place of the first pixel on.
    under: &'a [u16],
    /// The width of the canvas.
    pitch: usize,
}

impl TilePart<'_> {
    /// `to` starts at the place of the first pixel.
    #[inline(always)]
    fn draw(self, to: &mut [u16]) {
        let (skipped, width) = (self.columns.start, self.columns.len());
        let all = u32::MAX >> (32 - width);
        let (mut words, mut first) = (self.words, 0);
        while width == 32
            && let Some(([u16::MAX, u16::MAX, source @ ..], rest)) = words.split_first_chunk::<34>()
        {
            to[first..first + 32].copy_from_slice(source);
            (words, first) = (rest, first + self.pitch);
        }
        while let Some((own, rest)) = words.split_at_checked(self.stride) {
            let mask = join(own[0], own[1]) >> skipped & all;
            let (row, source) = (&mut to[first..][..width], &own[2 + skipped..][..width]);
            if mask == all {
                copy_row(row, source);
            } else {
                copy_row(row, &self.under[first..][..width]);
                let mut left = mask;
                while left != 0 {
                    let x = left.trailing_zeros() as usize;
                    row[x] = source[x];
                    left &= left - 1;
                }
            }
            (words, first) = (rest, first + self.pitch);
        }
    }
}

/// Copies up to a tile's width as two pieces that may overlap, which is quicker than a call.
#[inline(always)]
fn copy_row(to: &mut [u16], from: &[u16]) {
    #[inline(always)]
    fn ends<const N: usize>(to: &mut [u16], from: &[u16]) {
        let last = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[last..][..N].copy_from_slice(&from[last..][..N]);
    }
    match from.len() {
        // The ARM9 has no unaligned loads, so memcpy does better.
        _ if cfg!(target_arch = "arm") => to.copy_from_slice(from),
        16.. => ends::<16>(to, from),
        8.. => ends::<8>(to, from),
        _ => to.copy_from_slice(from),
    }
}

fn join(low: u16, high: u16) -> u32 {
    u32::from(high) << 16 | u32::from(low)
}

fn split(number: u32) -> [u16; 2] {
    [number as u16, (number >> 16) as u16]
}

fn end(entry: &IndexEntry) -> u32 {
    join(entry[2], entry[3])
}

/// The number and place of each tile that `area` touches in a frame of `size`.
fn tiles(size: Size, area: Rect) -> impl Iterator<Item = (usize, Rect)> {
    const SIDE: i32 = 1 << TILE_BITS;
    let area = area.intersect(size.rect());
    let round_up = |edge: i32| (edge + SIDE - 1) >> TILE_BITS;
    (area.top >> TILE_BITS..round_up(area.bottom)).flat_map(move |row| {
        (area.left >> TILE_BITS..round_up(area.right)).map(move |column| {
            let tile = Rect::new(Point::new(column * SIDE, row * SIDE), Size::new(SIDE, SIDE));
            let number = row * round_up(size.width) + column;
            (number as usize, tile.intersect(size.rect()))
        })
    })
}

/// Writes a [`Film`] a frame at a time. The caller keeps it to 65,535 frames and 4 GB.
pub struct FilmWriter<W> {
    sink: W,
    size: Size,
    /// The frame that was added last.
    pixels: Vec<Option<Color>>,
    table: Vec<[u16; 2]>,
    index: Vec<IndexEntry>,
    all_changes: Rect,
    words: u32,
}

impl<W: Write> FilmWriter<W> {
    pub fn new(sink: W, size: Size) -> Self {
        Self {
            sink,
            size,
            pixels: vec![None; size.area()],
            table: vec![[0; 2]; tiles(size, size.rect()).count()],
            index: Vec::new(),
            all_changes: Rect::EMPTY,
            words: 0,
        }
    }

    /// Adds a frame that lasts `time` ms. Outside `touched` it equals the one before.
    pub fn add(&mut self, pixels: &[Option<Color>], touched: &[Rect], time: u32) -> io::Result<()> {
        let is_first = self.index.is_empty();
        let (size, whole) = (self.size, [self.size.rect()]);
        let touched = if is_first { &whole } else { touched };
        let pieces = touched
            .iter()
            .flat_map(|area| tiles(size, *area).map(move |tile| (tile, *area)));
        let (mut change, mut words) = (Rect::EMPTY, Vec::new());
        for ((number, tile), area) in pieces {
            let changed = self.update_area(pixels, tile.intersect(area));
            if changed.is_empty() && !is_first {
                continue;
            }
            change = change.union(changed);
            words.clear();
            for y in tile.rows() {
                let row = &pixels[span(self.size, tile, y)];
                let add_bit = |mask, pixel: &Option<_>| mask << 1 | u32::from(pixel.is_some());
                words.extend(split(row.iter().rfold(0, add_bit)));
                words.extend(row.iter().map(|pixel| pixel.unwrap_or_default().0));
            }
            self.table[number] = self.write(&words)?;
        }
        if !is_first {
            self.all_changes = self.all_changes.union(change);
        }
        let [low, high] = self.write(&self.table.concat())?;
        let [end_low, end_high] = split(self.index.last().map_or(0, end).saturating_add(time));
        let [left, top, right, bottom] = edges(change);
        self.index
            .push([low, high, end_low, end_high, left, top, right, bottom]);
        Ok(())
    }

    /// Copies `area`, and gives the part of it that was different.
    fn update_area(&mut self, pixels: &[Option<Color>], area: Rect) -> Rect {
        let mut changed = Rect::EMPTY;
        for y in area.rows() {
            let span = span(self.size, area, y);
            let (old, new) = (&mut self.pixels[span.clone()], &pixels[span]);
            let mut differences = old.iter().zip(new).map(|(old, new)| old != new);
            if let Some(first) = differences.clone().position(|differs| differs) {
                let last = differences.rposition(|differs| differs).unwrap_or(first);
                let [left, right] = [first, last + 1].map(|x| area.left + x as i32);
                changed = changed.union(Rect::from_edges(left, y, right, y + 1));
                old.copy_from_slice(new);
            }
        }
        changed
    }

    /// Writes `words`, and returns their offset.
    fn write(&mut self, words: &[u16]) -> io::Result<[u16; 2]> {
        self.sink.write_all(bytemuck::cast_slice(words))?;
        let offset = split(self.words);
        self.words = self.words.saturating_add(words.len() as u32);
        Ok(offset)
    }

    /// How much it has written so far.
    pub fn bytes(&self) -> u64 {
        u64::from(self.words) * 2
    }

    pub fn finish(mut self) -> io::Result<()> {
        let mut index = std::mem::take(&mut self.index);
        if let Some(first) = index.first_mut() {
            first[4..].copy_from_slice(&edges(self.all_changes));
        }
        let (width, height) = (self.size.width as u16, self.size.height as u16);
        self.write(index.as_flattened())?;
        self.write(&[MAGIC, width, height, index.len() as u16])?;
        self.sink.flush()
    }
}

fn edges(rect: Rect) -> [u16; 4] {
    [rect.left, rect.top, rect.right, rect.bottom].map(|edge| edge as u16)
}

/// Where row `y` of `area` lies in a plane of `size`.
fn span(size: Size, area: Rect, y: i32) -> Range<usize> {
    let start = (y * size.width + area.left) as usize;
    start..start + area.width() as usize
}

#[cfg(test)]
mod tests;
