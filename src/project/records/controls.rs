//! Records that answer to touch.

use serde::{Deserialize, Serialize};

use super::{Above, Placed};
use crate::gfx::Rect;
use crate::project::reader::{FLAG, Fields};
use crate::project::{Actions, PictureId};

/// What a button, icon or area does when it is released.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Release {
    pub actions: Actions,
    /// Report the release even of a press that was called off.
    pub always: bool,
}

impl Release {
    fn read(fields: &mut Fields<'_, '_>) -> Self {
        Self {
            actions: fields.actions("actions"),
            always: fields.optional("always_release", FLAG).unwrap_or(false),
        }
    }
}

/// `[[button]]`
pub struct Button {
    pub placed: Placed,
    /// Shown while it is held. Without one it is darkened.
    pub pressed: Option<PictureId>,
    /// What stays visible over `pressed`, such as its label.
    pub above: Above,
    pub release: Release,
}

pub(super) fn button(fields: &mut Fields<'_, '_>) -> Button {
    if fields.has("above") && !fields.has("pressed") {
        let cure = "remove it; with no `pressed` picture, a label stays visible anyway";
        fields.refuse("above", "`above` needs `pressed`", cure);
    }
    let files = fields.pictures();
    Button {
        placed: Placed::read(fields, files),
        pressed: fields.optional("pressed", files),
        above: Above::read(fields),
        release: Release::read(fields),
    }
}

/// `[[area]]`
pub struct Area {
    pub rect: Rect,
    pub release: Release,
}

pub(super) fn area(fields: &mut Fields<'_, '_>) -> Area {
    Area {
        rect: super::rect(fields),
        release: Release::read(fields),
    }
}
