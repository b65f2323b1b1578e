//! Video and the camera. Their records are checked, but nothing plays them.

use super::FIT;
use crate::project::reader::{AnyFile, FLAG, Fields, POINT, SIZE};

/// `[[video]]`
pub(super) fn video(fields: &mut Fields<'_, '_>) {
    fields.needed("file", AnyFile);
    fields.optional("repeat", FLAG);
    window(fields);
}

/// `[[camera]]`
pub(super) fn camera(fields: &mut Fields<'_, '_>) {
    fields.optional("mirror", FLAG);
    window(fields);
}

fn window(fields: &mut Fields<'_, '_>) {
    fields.optional("at", POINT);
    fields.optional("size", SIZE);
    fields.optional("fit", FIT);
}
