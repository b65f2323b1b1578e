//! The engine's way to the project's files, which notes every read that a replay could not repeat.
//!
//! The project's own pictures are part of its identity, so they are the same after a resume. A
//! `media:` picture may have changed by then, and any file may have come or gone.

use std::mem;
use std::sync::Arc;

use crate::gfx::{Color, Film, Picture, Size};
use crate::project::{Album, Assets, Conversion, File, FilmId, PictureId};
use crate::protocol::Refusal;

/// What the files are being read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// A new input.
    Live,
    /// An input of the journal. Each of its probes passed, or there would have been a gap.
    Replay,
    /// Something that a snapshot says is running, and that must be made even if its files have
    /// gone. What it draws meanwhile is thrown away.
    Recall,
}

/// The project's [`Assets`].
pub(in crate::engine) struct TrackedAssets {
    source: Box<dyn Assets>,
    pub(super) purpose: Purpose,
    has_unrepeatable_read: bool,
}

impl TrackedAssets {
    pub fn new(source: Box<dyn Assets>) -> Self {
        Self {
            source,
            purpose: Purpose::Live,
            has_unrepeatable_read: false,
        }
    }

    /// Whether anything was read since the last call that may read otherwise next time.
    pub fn take_unrepeatable_read(&mut self) -> bool {
        mem::take(&mut self.has_unrepeatable_read)
    }

    /// See [`Assets::is_media`].
    pub fn is_media(&self, id: PictureId) -> bool {
        self.source.is_media(id)
    }

    pub fn picture(&mut self, id: PictureId) -> Result<Arc<Picture>, Refusal> {
        let picture = self.source.picture(id);
        self.has_unrepeatable_read |= picture.is_err() || self.is_media(id);
        match picture {
            Err(_) if self.purpose == Purpose::Recall => {
                let blank = Picture::from_pixels(Size::new(1, 1), false, [(Color::BLACK, 0)]);
                Ok(Arc::new(blank))
            }
            picture => picture,
        }
    }

    pub fn film(&mut self, id: FilmId) -> Result<Arc<Film>, Refusal> {
        self.source.film(id)
    }

    /// The photos in `folder`, if that can be read now.
    pub fn album(&mut self, folder: &File, conversion: Conversion) -> Result<Album, Refusal> {
        self.probe(|source| source.probe_folder(folder))?;
        self.source.album(folder, conversion)
    }

    /// See [`Assets::probe_sound`].
    pub fn probe_sound(&mut self, file: &File) -> Result<(), Refusal> {
        self.probe(|source| source.probe_sound(file))
    }

    /// See [`Assets::probe_video`].
    pub fn probe_video(&mut self, file: &File) -> Result<(), Refusal> {
        self.probe(|source| source.probe_video(file))
    }

    /// Only a failure counts as unrepeatable, so that a beep costs no checkpoint.
    fn probe(
        &mut self,
        probe: impl FnOnce(&mut dyn Assets) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        if self.purpose != Purpose::Live {
            return Ok(());
        }
        probe(self.source.as_mut()).inspect_err(|_| self.has_unrepeatable_read = true)
    }
}
