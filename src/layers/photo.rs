//! A photo takes seconds to decode, so a slideshow asks the engine's owner for each.

use crate::assets::{Album, Bookmark};
use crate::gfx::Picture;

/// A slideshow's request for its next photo.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PhotoRequest {
    /// No other request has it, so a late answer cannot reach a later slideshow.
    pub ticket: u64,
    pub album: Album,
    pub bookmark: Bookmark,
}

/// The answer to a [`PhotoRequest`].
pub struct Photo {
    pub ticket: u64,
    pub picture: Option<Picture>,
    pub bookmark: Bookmark,
}

impl PhotoRequest {
    /// Reads and decodes, which is not for the engine's thread unless time is virtual.
    /// `skipped` is told why each file that it passes over cannot be shown.
    pub fn serve(mut self, skipped: impl FnMut(String)) -> Photo {
        Photo {
            ticket: self.ticket,
            picture: self.album.next(&mut self.bookmark, skipped),
            bookmark: self.bookmark,
        }
    }
}
