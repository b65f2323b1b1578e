//! Drawing on a rectangle of pixels.

use super::{Job, KernelKind, Source, run};

/// A rectangle within a buffer. A source's first value is for the rectangle's top left pixel.
pub struct Block<'a> {
    /// The buffer, from the rectangle's top left pixel on.
    pub pixels: &'a mut [u16],
    /// The pixels from the start of one row to that of the next.
    pub stride: usize,
    /// The pixels in a row.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
}

impl Block<'_> {
    /// Gives every pixel one colour.
    pub fn fill(self, color: u16) {
        run(Fill { block: self, color });
    }

    /// Copies from `source`, whose rows are `stride` apart.
    pub fn copy(mut self, source: &[u16], stride: usize) {
        self.join_rows(stride);
        // The C library's memcpy is tuned for each processor, odd alignments on the ARM9 included.
        for y in 0..self.height {
            let from = source.part(y * stride, self.width);
            self.row(y).copy_from_slice(from);
        }
    }

    /// Mixes in `over`, by `alphas` and an opacity for all. The rows of both are `stride` apart.
    pub fn blend(
        self,
        over: impl Source<u16>,
        alphas: impl Source<u8>,
        stride: usize,
        opacity: u8,
    ) {
        run(Blend {
            block: self,
            over,
            alphas,
            stride,
            opacity,
        });
    }

    /// Treats all rows as one long row, if neither this block nor the source has gaps between rows.
    #[inline(always)]
    fn join_rows(&mut self, source_stride: usize) {
        if self.width == self.stride && self.width == source_stride {
            self.width *= self.height;
            self.height = 1;
        }
    }

    #[inline(always)]
    fn row(&mut self, y: usize) -> &mut [u16] {
        &mut self.pixels[y * self.stride..][..self.width]
    }
}

/// The work of [`Block::fill`].
pub(super) struct Fill<'a> {
    pub block: Block<'a>,
    pub color: u16,
}

impl Job for Fill<'_> {
    #[inline(always)]
    fn run(self, kind: impl KernelKind) {
        let Self { mut block, color } = self;
        block.join_rows(block.stride);
        for y in 0..block.height {
            kind.fill(block.row(y), color);
        }
    }
}

/// The work of [`Block::blend`].
pub(super) struct Blend<'a, O, A> {
    pub block: Block<'a>,
    pub over: O,
    pub alphas: A,
    pub stride: usize,
    pub opacity: u8,
}

impl<O: Source<u16>, A: Source<u8>> Job for Blend<'_, O, A> {
    #[inline(always)]
    fn run(self, kind: impl KernelKind) {
        let mut block = self.block;
        for y in 0..block.height {
            let over = self.over.part(y * self.stride, block.width);
            let alphas = self.alphas.part(y * self.stride, block.width);
            kind.blend(block.row(y), over, alphas, self.opacity);
        }
    }
}
