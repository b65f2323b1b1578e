//! A layer's way to the project's files, which notes every read that a replay could not repeat.
//!
//! The project's own pictures are part of its identity, so they are the same after a resume. A
//! `media:` picture may have changed by then, and any file may have come or gone.

use std::mem;
use std::sync::Arc;

use crate::assets::{Album, Assets, Conversion, File, FilmId, PictureId};
use crate::gfx::{Film, Picture};
use crate::protocol::Refusal;

/// The project's [`Assets`]. The default has none.
#[derive(Default)]
pub struct TrackedAssets {
    source: Option<Box<dyn Assets>>,
    /// Whether a resume is running. Each of its probes passed before, so it passes again.
    pub is_resuming: bool,
    has_unrepeatable_read: bool,
}

impl TrackedAssets {
    pub fn new(source: impl Assets + 'static) -> Self {
        Self {
            source: Some(Box::new(source)),
            ..Self::default()
        }
    }

    fn source(&mut self) -> Result<&mut (dyn Assets + 'static), Refusal> {
        self.source.as_deref_mut().ok_or(Refusal::NoProject)
    }

    /// Whether anything was read since the last call that may read otherwise next time.
    pub fn take_unrepeatable_read(&mut self) -> bool {
        mem::take(&mut self.has_unrepeatable_read)
    }

    /// See [`Assets::is_media`].
    pub fn is_media(&self, id: PictureId) -> bool {
        self.source
            .as_ref()
            .is_some_and(|source| source.is_media(id))
    }

    pub fn picture(&mut self, id: PictureId) -> Result<Arc<Picture>, Refusal> {
        let picture = self.source()?.picture(id);
        self.has_unrepeatable_read |= picture.is_err() || self.is_media(id);
        picture
    }

    pub fn film(&mut self, id: FilmId) -> Result<Arc<Film>, Refusal> {
        self.source()?.film(id)
    }

    pub fn album(&mut self, folder: &File, conversion: Conversion) -> Result<Album, Refusal> {
        self.source()?.album(folder, conversion)
    }

    /// See [`Assets::probe_folder`].
    pub fn probe_folder(&mut self, folder: &File) -> Result<(), Refusal> {
        self.probe(|source| source.probe_folder(folder))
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
        if self.is_resuming {
            return Ok(());
        }
        probe(self.source()?).inspect_err(|_| self.has_unrepeatable_read = true)
    }
}
