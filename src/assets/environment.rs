//! The folders and memory limits that a project is loaded with.

use std::path::PathBuf;

/// The longest side of a picture.
pub const MAX_SIDE: u32 = 8192;

/// The `[limits]` table: how much memory pictures may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// For all the pictures that are ready to draw.
    pub picture_cache_mb: u16,
    /// For decoding one file.
    pub decode_mb: u16,
    /// For the converted frames of one GIF, which lie on disk.
    pub gif_mb: u16,
}

impl Default for Limits {
    fn default() -> Self {
        let is_32_bit = cfg!(target_pointer_width = "32");
        Self {
            picture_cache_mb: if is_32_bit { 4 } else { 8 },
            decode_mb: 24,
            gif_mb: 64,
        }
    }
}

/// The bytes in `count` megabytes.
pub fn megabytes(count: u16) -> usize {
    usize::from(count).saturating_mul(1 << 20)
}

/// What loading a project needs to know about the board.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// Where converted files are kept. Without it, a picture that does not
    /// fit in memory is decoded again on each use.
    pub cache: Option<PathBuf>,
    /// What `media:` stands for.
    pub media: PathBuf,
    /// The pinyin dictionary, if it is not in the usual place.
    pub dictionary: Option<PathBuf>,
    pub limits: Limits,
}
