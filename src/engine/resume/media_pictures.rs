//! The `media:` pictures that an engine still draws from, as they were when it read them.
//!
//! They follow a snapshot's planes. One that holds none ends with its planes.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::engine::Engine;
use crate::engine::widgets::keys::Artwork;
use crate::gfx::Picture;
use crate::project::PictureId;
use crate::protocol::RecordKey;

/// The pictures, by what holds them.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct MediaPictures {
    pub backdrop: Option<Arc<Picture>>,
    /// Those of the open keypad or keyboard.
    pub keys: Option<Artwork>,
    /// Those in sight in a scroll or a slide-in.
    pub animations: Vec<(RecordKey, PictureId, Arc<Picture>)>,
}

impl MediaPictures {
    /// Their bytes in a snapshot. If those would take more than `room` there are none, and a
    /// resume reads the files again.
    pub fn to_bytes(&self, room: usize) -> postcard::Result<Option<Vec<u8>>> {
        let is_empty = self.backdrop.is_none() && self.keys.is_none() && self.animations.is_empty();
        let length = postcard::experimental::serialized_size(self)?;
        if is_empty || length > room {
            return Ok(None);
        }
        postcard::to_extend(self, Vec::with_capacity(length)).map(Some)
    }

    /// Reads all that is left of a snapshot, unless that is malformed.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        if bytes.is_empty() {
            return Some(Self::default());
        }
        let (pictures, rest) = postcard::take_from_bytes(bytes).ok()?;
        rest.is_empty().then_some(pictures)
    }
}

impl Engine {
    pub(super) fn media_pictures(&self) -> MediaPictures {
        let is_media = |id| self.assets.is_media(id);
        let backdrop = self.surface.backdrop_picture();
        let keys = self.page.keys.as_ref().filter(|open| {
            let record = self.project.records.keys.find(open.outline().0);
            record.is_ok_and(|record| {
                record
                    .picture
                    .into_iter()
                    .chain(record.pressed)
                    .any(is_media)
            })
        });
        let mut animations = Vec::new();
        for running in &self.page.running {
            let pictures = running.animation.pictures().into_iter();
            let media = pictures.filter(|(id, _)| is_media(*id));
            animations.extend(media.map(|(id, picture)| (running.key, id, picture)));
        }
        MediaPictures {
            backdrop: backdrop.and_then(|(id, picture)| is_media(id).then(|| picture.clone())),
            keys: keys.map(|open| open.artwork().clone()),
            animations,
        }
    }
}
