//! A buffer of RGB565 pixels.

use super::kernels::Block;
use super::{Color, Point, Rect, Size};

/// Pixels in rows from the top, with no padding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Canvas {
    size: Size,
    pixels: Vec<u16>,
}

impl Canvas {
    pub fn new(size: Size, color: Color) -> Self {
        Self {
            size,
            pixels: vec![color.0; size.area()],
        }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn bounds(&self) -> Rect {
        self.size.rect()
    }

    pub fn pixels(&self) -> &[u16] {
        &self.pixels
    }

    pub fn pixels_mut(&mut self) -> &mut [u16] {
        &mut self.pixels
    }

    /// `None` if `point` is off the canvas.
    pub fn get(&self, point: Point) -> Option<Color> {
        let pixel = Rect::new(point, Size::new(1, 1));
        self.rows(pixel).next()?.first().copied().map(Color)
    }

    /// The rows of the part of `area` that lies on the canvas.
    pub fn rows(&self, area: Rect) -> impl Iterator<Item = &[u16]> {
        rows(&self.pixels, self.size, area)
    }

    /// As [`Canvas::rows`], for writing.
    pub fn rows_mut(&mut self, area: Rect) -> impl Iterator<Item = &mut [u16]> {
        let area = area.intersect(self.bounds());
        let stride = self.size.width.max(1) as usize;
        let columns = area.left as usize..area.right as usize;
        self.pixels[area.top as usize * stride..area.bottom as usize * stride]
            .chunks_mut(stride)
            .map(move |row| &mut row[columns.clone()])
    }

    /// Copies `area` from the same place of another canvas.
    pub fn copy_from(&mut self, source: &Self, area: Rect) {
        let area = area.intersect(self.bounds()).intersect(source.bounds());
        let stride = source.size.width as usize;
        let first = area.top as usize * stride + area.left as usize;
        self.block(area).copy(&source.pixels[first..], stride);
    }

    /// The part of `area` that lies on the canvas, for the kernels.
    pub(super) fn block(&mut self, area: Rect) -> Block<'_> {
        let area = area.intersect(self.bounds());
        let stride = self.size.width as usize;
        Block {
            pixels: &mut self.pixels[area.top as usize * stride + area.left as usize..],
            stride,
            width: area.width() as usize,
            height: area.height() as usize,
        }
    }
}

/// The rows of `area` within a plane of `size`.
pub(super) fn rows<T>(plane: &[T], size: Size, area: Rect) -> impl Iterator<Item = &[T]> {
    let area = area.intersect(size.rect());
    let stride = size.width.max(1) as usize;
    let columns = area.left as usize..area.right as usize;
    plane[area.top as usize * stride..area.bottom as usize * stride]
        .chunks(stride)
        .map(move |row| &row[columns.clone()])
}
