//! Repairs the format errors that browsers accept and the `gif` crate does not.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

const EXTENSION: u8 = 0x21;
const IMAGE: u8 = 0x2C;
const TRAILER: u8 = 0x3B;

/// What comes next in the file.
#[derive(Clone, Copy)]
enum Next {
    Header,
    Block,
    /// A part of an image or an extension, or the zero that ends one.
    SubBlock {
        is_kept: bool,
    },
}

/// A GIF without zeros between its blocks or unknown extensions, and with a trailer.
///
/// A file that is cut off within a block is not repaired.
pub struct WellFormed<R> {
    file: R,
    next: Next,
    /// What has been read and not yet given out. A palette is the largest piece.
    piece: io::Cursor<Vec<u8>>,
    has_ended: bool,
}

/// Reads `file`, which is at its start, as a [`WellFormed`] one.
pub fn well_formed<R: BufRead>(file: R) -> BufReader<WellFormed<R>> {
    BufReader::new(WellFormed {
        file,
        next: Next::Header,
        piece: io::Cursor::default(),
        has_ended: false,
    })
}

impl<R: BufRead> WellFormed<R> {
    /// Adds `count` bytes to the piece, and gives the last of them. The file may end first.
    fn copy(&mut self, count: u64) -> io::Result<Option<u8>> {
        let piece = self.piece.get_mut();
        self.has_ended |= ((&mut self.file).take(count).read_to_end(piece)? as u64) < count;
        Ok(piece.last().copied().filter(|_| !self.has_ended))
    }

    /// Copies a descriptor of `before` bytes, its flags and `after` more, and then its palette.
    fn copy_descriptor(&mut self, before: u64, after: u64) -> io::Result<()> {
        let flags = self.copy(before + 1)?.unwrap_or(0);
        let has_palette = flags & 0x80 != 0;
        let palette = if has_palette { 6 << (flags & 7) } else { 0 };
        self.copy(after + palette).map(drop)
    }

    /// Replaces the piece with the next, which is empty if it is left out.
    fn advance(&mut self) -> io::Result<()> {
        self.piece.get_mut().clear();
        self.piece.set_position(0);
        match self.next {
            Next::Header => {
                self.copy_descriptor(10, 2)?;
                self.next = Next::Block;
            }
            Next::Block => match self.copy(1)? {
                None => self.piece.get_mut().push(TRAILER),
                Some(0) => self.piece.get_mut().clear(),
                Some(IMAGE) => {
                    self.copy_descriptor(8, 0)?;
                    // The size of its codes.
                    self.copy(1)?;
                    self.next = Next::SubBlock { is_kept: true };
                }
                Some(EXTENSION) => {
                    let is_kept = self.copy(1)?.and_then(gif::Extension::from_u8).is_some();
                    self.keep_if(is_kept);
                    self.next = Next::SubBlock { is_kept };
                }
                // The trailer, or damage. The decoder needs one more byte before it reports damage.
                Some(_) => {
                    self.copy(1)?;
                    self.has_ended = true;
                }
            },
            Next::SubBlock { is_kept } => {
                let length = self.copy(1)?.unwrap_or(0);
                self.copy(length.into())?;
                self.keep_if(is_kept);
                if length == 0 {
                    self.next = Next::Block;
                }
            }
        }
        Ok(())
    }

    fn keep_if(&mut self, is_kept: bool) {
        if !is_kept {
            self.piece.get_mut().clear();
        }
    }
}

impl<R: BufRead> Read for WellFormed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = self.piece.read(buffer)?;
        while filled < buffer.len() && !self.has_ended {
            self.advance()?;
            filled += self.piece.read(&mut buffer[filled..])?;
        }
        Ok(filled)
    }
}

/// The `image` crate asks for this of every reader, and never seeks in a GIF.
impl<R> Seek for WellFormed<R> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
