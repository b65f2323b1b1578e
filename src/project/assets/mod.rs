//! A project's pictures and fonts, converted once and kept within a memory limit.
//!
//! A small board cannot decode a PNG within a host's time-out. So each picture is
//! converted when the project loads, into a file of raw pixels that is mapped on use.

mod decode;
mod disk_cache;
mod error;
mod fallback_fonts;
mod gif;
mod jpeg_check;
mod library;
mod mapped;
mod photo;
mod sound;
mod video;

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use decode::{Conversion, MAX_SIDE};
pub use disk_cache::forget_converted;
pub use error::AssetError;
pub use fallback_fonts::{fallback_faces, system_face};
pub use library::Library;
pub use photo::{Album, Bookmark, Window};
pub use sound::SoundReader;
pub use video::probe_video;

use super::File;
use crate::gfx::{Film, Picture};
use crate::protocol::Refusal;

/// A picture of the project.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PictureId(usize);

/// A GIF of the project.
#[derive(Clone, Copy, Debug, Default)]
pub struct FilmId(usize);

/// How the engine gets pictures without knowing where they are.
pub trait Assets {
    fn picture(&mut self, id: PictureId) -> Result<Arc<Picture>, Refusal>;

    /// Whether the picture is under the media folder, where it may change at any time.
    fn is_media(&self, id: PictureId) -> bool;

    fn film(&mut self, id: FilmId) -> Result<Arc<Film>, Refusal>;

    /// Whether `folder` can be read now.
    fn probe_folder(&mut self, folder: &File) -> Result<(), Refusal>;

    /// The photos in `folder`, which need not be there.
    fn album(&mut self, folder: &File, conversion: Conversion) -> Result<Album, Refusal>;

    /// Whether `file` is there now and starts as a WAV or MP3 should.
    fn probe_sound(&mut self, file: &File) -> Result<(), Refusal>;

    /// Whether `file` is there now and starts as a video should.
    fn probe_video(&mut self, file: &File) -> Result<(), Refusal>;
}

/// The `[limits]` table: how much memory pictures may take.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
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
        Self {
            picture_cache_mb: if cfg!(target_pointer_width = "32") {
                4
            } else {
                8
            },
            decode_mb: 24,
            gif_mb: 64,
        }
    }
}

fn megabytes(count: u16) -> usize {
    usize::from(count).saturating_mul(1 << 20)
}

/// Decodes one picture within the default limits, apart from any project.
pub fn decode_picture(file: &File) -> Result<Picture, AssetError> {
    let memory = megabytes(Limits::default().decode_mb);
    decode::decode(file, Conversion::default(), memory)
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
