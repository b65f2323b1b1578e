//! A project's files: finding them, and converting each once within a memory limit.
//!
//! A small board cannot decode a PNG within a host's time-out. So each picture is
//! converted when the project loads, into a file of raw pixels that is mapped on use.

mod album;
mod conversion;
mod decode;
mod dictionary;
mod disk_cache;
mod environment;
mod error;
mod fallback_fonts;
mod finder;
mod fonts;
mod full_size;
mod gif;
mod identity;
mod jpeg_check;
mod library;
mod mapped;
mod photo;
mod sound;
mod source;
mod video;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use album::{Album, Bookmark};
pub use conversion::{Conversion, Fit, ScaleTarget};
pub use decode::decode_picture;
pub use dictionary::{Candidate, Dictionary, USUAL_PATH as USUAL_DICTIONARY};
pub use disk_cache::forget_converted;
pub use environment::{Environment, Limits, MAX_SIDE};
pub use error::AssetError;
pub use fallback_fonts::{fallback_faces, system_face};
pub use finder::{Finder, Found};
pub use fonts::FontsConfig;
pub use library::Library;
pub use sound::SoundReader;
pub use source::{File, MANIFEST, Source, folder_of};
pub use video::probe_video;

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
