//! `above`: records that stay visible over a video, the camera or a held button.

use toml::Spanned;

use super::Records;
use crate::project::Directory;
use crate::project::fault::{Fault, Faults};
use crate::project::reader::{Fields, List, STRING};
use crate::protocol::{Opcode, RecordKey};

/// Each is drawn again with every frame.
const MAX_ABOVE: usize = 32;

/// The names of the records that stay visible, lowest first.
pub struct Above(Vec<Spanned<String>>);

impl Above {
    pub(super) fn read(fields: &mut Fields<'_, '_>) -> Self {
        Self((fields.optional("above", List(STRING, 0..=MAX_ABOVE))).unwrap_or_default())
    }

    /// The records, lowest first.
    pub fn keys(&self, directory: &Directory) -> Vec<RecordKey> {
        let names = self.0.iter();
        names
            .filter_map(|name| directory.key(name.get_ref()))
            .collect()
    }
}

impl Records {
    fn above_lists(&self) -> impl Iterator<Item = &Above> {
        let icons = (self.strips.all().flat_map(|strip| &strip.pages)).flat_map(|page| &page.icons);
        let buttons = self.buttons.all().chain(icons.map(|icon| &icon.button));
        (self.videos.all().map(|video| &video.pane.above))
            .chain(self.cameras.all().map(|camera| &camera.pane.above))
            .chain(buttons.map(|button| &button.above))
    }

    /// Checks each `above`, now that all names are known, and notes the records that they name.
    pub(in crate::project) fn resolve_above(&mut self, directory: &Directory, faults: &mut Faults) {
        for name in self.above_lists().flat_map(|above| &above.0) {
            let text = name.get_ref();
            let (message, cure) = match directory.key(text) {
                Some(key) if can_be_above(key.opcode) => continue,
                Some(key) => (
                    format!("{text:?} is {key}, which cannot stay above a video or a held button"),
                    "name a button, picture, text, glyph text, bar, needle or QR code".into(),
                ),
                None => {
                    let fits = |name: &&str| {
                        directory
                            .key(name)
                            .is_some_and(|key| can_be_above(key.opcode))
                    };
                    let similar = faults.speller.nearest(text, directory.names());
                    (
                        format!("no record is called {text:?}"),
                        similar
                            .filter(fits)
                            .map_or("write a record's name".into(), |similar| {
                                format!("did you mean {similar:?}?")
                            }),
                    )
                }
            };
            faults.push(Fault::error(name.span(), message, cure));
        }
        self.raised = (self.above_lists().flat_map(|above| above.keys(directory))).collect();
    }
}

fn can_be_above(opcode: Opcode) -> bool {
    let kinds = [
        Opcode::BUTTON,
        Opcode::PICTURE,
        Opcode::SECOND_PICTURE,
        Opcode::BAR,
        Opcode::NEEDLE,
        Opcode::QR,
    ];
    kinds.contains(&opcode) || opcode.is_any_text()
}
