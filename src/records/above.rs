//! `above`: records that stay visible over a video, the camera or a held button.

use std::sync::OnceLock;

use toml::Spanned;

use super::Directory;
use crate::protocol::RecordKey;
use crate::reader::{Fields, List, STRING};
use crate::text_file::fault::{Fault, Faults};

/// Each is drawn again with every frame.
const MAX_ABOVE: usize = 32;

/// The records that stay visible, lowest first.
pub struct Above {
    names: Vec<Spanned<String>>,
    keys: OnceLock<Vec<RecordKey>>,
}

impl Above {
    pub fn read(fields: &mut Fields<'_, '_>) -> Self {
        let names = fields.optional("above", List(STRING, 0..=MAX_ABOVE));
        Self {
            names: names.unwrap_or_default(),
            keys: OnceLock::new(),
        }
    }

    pub fn keys(&self) -> &[RecordKey] {
        self.keys.get().map_or(&[], Vec::as_slice)
    }

    /// Looks the names up, and notes a fault for each that does not fit.
    pub fn resolve(&self, directory: &Directory, faults: &mut Faults) -> &[RecordKey] {
        let key = |name| look_up(name, directory, faults);
        self.keys
            .get_or_init(|| self.names.iter().filter_map(key).collect())
    }
}

fn look_up(
    name: &Spanned<String>,
    directory: &Directory,
    faults: &mut Faults,
) -> Option<RecordKey> {
    let fits = |key: RecordKey| {
        key.opcode
            .kind()
            .is_some_and(|kind| kind.row().may_stay_above)
    };
    let text = name.get_ref();
    let (message, cure) = match directory.key(text) {
        Some(key) if fits(key) => return Some(key),
        Some(key) => (
            format!("{text:?} is {key}, which cannot stay above a video or a held button"),
            "name a button, picture, text, glyph text, bar, needle or QR code".into(),
        ),
        None => (
            format!("no record is called {text:?}"),
            match faults.speller.nearest(text, directory.names()) {
                Some(similar) if directory.key(similar).is_some_and(fits) => {
                    format!("did you mean {similar:?}?")
                }
                _ => "write a record's name".into(),
            },
        ),
    };
    faults.push(Fault::error(name.span(), message, cure));
    None
}
