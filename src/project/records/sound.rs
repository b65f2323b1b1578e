//! Sound effects and music.

use crate::project::reader::{Fields, SOUND_FILE};
use crate::project::{Actions, File};

/// `[[sound]]` and `[[music]]`
pub struct Sound {
    /// `None` only in a project that is at fault.
    pub file: Option<File>,
    pub on_end: Actions,
}

pub(super) fn sound(fields: &mut Fields<'_, '_>) -> Sound {
    Sound {
        file: fields.needed("file", SOUND_FILE),
        on_end: fields.actions("on_end"),
    }
}
