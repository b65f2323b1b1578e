//! A folder of photos, which may come and go while they are shown.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io;

use serde::{Deserialize, Serialize};

use super::disk_cache::Fingerprint;
use super::{AssetError, Conversion, decode};
use crate::assets::File;
use crate::gfx::Picture;

/// How many names are held at once, however many the folder has.
const MAX_NAMES: usize = 256;

/// How many bad files are remembered.
const MAX_BAD: usize = 4096;

/// All that is needed to read a folder's photos, on any thread.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Album {
    folder: File,
    conversion: Conversion,
    memory: usize,
}

/// How far an [`Album`] has been read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bookmark {
    /// The name and the fingerprint of the photo that was read last.
    name: Option<OsString>,
    #[serde(skip)]
    state: Option<Fingerprint>,
    /// Finding that a photo is cut off takes as long as decoding it, so that is done once.
    #[serde(skip)]
    bad: BTreeSet<Fingerprint>,
}

impl Album {
    /// It reads nothing yet. Decoding a photo may take `memory` bytes.
    pub(super) fn new(folder: &File, conversion: Conversion, memory: usize) -> Self {
        Self {
            folder: folder.clone(),
            conversion,
            memory,
        }
    }

    /// The next readable photo in name order, going round at the end. This can take seconds.
    ///
    /// `None` if the only photo is the one that was read last. `skipped` is called for each new bad file.
    pub fn next(
        &self,
        bookmark: &mut Bookmark,
        mut skipped: impl FnMut(String),
    ) -> Option<Picture> {
        let start = bookmark.name.clone();
        let (mut after, mut has_wrapped) = (start.clone(), start.is_none());
        loop {
            let names = self
                .names_after(after.take())
                .map_err(|error| skipped(format!("cannot read {}: {error}", self.folder)))
                .ok()?;
            if names.is_empty() && std::mem::replace(&mut has_wrapped, true) {
                return None;
            }
            for name in names {
                if has_wrapped && start.as_ref().is_some_and(|start| name > *start) {
                    return None;
                }
                let file = self.folder.child(&name)?;
                match self.read(&file, bookmark) {
                    Ok(Some(picture)) => {
                        bookmark.name = Some(name);
                        return Some(picture);
                    }
                    Ok(None) => {}
                    Err(error) => skipped(format!("skipped {file}: {error}; {}", error.cure())),
                }
                after = Some(name);
            }
        }
    }

    /// `None` if the file is unchanged since it was the last photo, or was found bad.
    fn read(&self, file: &File, bookmark: &mut Bookmark) -> Result<Option<Picture>, AssetError> {
        let state = Fingerprint::of(file, &self.conversion)?;
        if bookmark.state == Some(state) || bookmark.bad.contains(&state) {
            return Ok(None);
        }
        let outcome = decode::decode(file, self.conversion, self.memory);
        match outcome {
            Ok(_) => bookmark.state = Some(state),
            // A read error of a card or a network may be temporary, so the file is tried again.
            Err(AssetError::Io(_)) => {}
            Err(_) => {
                if bookmark.bad.len() == MAX_BAD {
                    bookmark.bad.pop_first();
                }
                bookmark.bad.insert(state);
            }
        }
        outcome.map(Some)
    }

    fn names_after(&self, after: Option<OsString>) -> io::Result<BTreeSet<OsString>> {
        let mut names = BTreeSet::new();
        for name in self.folder.names()? {
            // Hidden files are other systems' metadata, or copies that are not finished.
            let is_hidden = name.as_encoded_bytes().starts_with(b".");
            if !is_hidden && after.as_ref().is_none_or(|after| name > *after) {
                names.insert(name);
                if names.len() > MAX_NAMES {
                    names.pop_last();
                }
            }
        }
        Ok(names)
    }
}
