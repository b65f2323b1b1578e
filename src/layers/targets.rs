//! The buttons, icons and areas that are on the page, and the armed swipe.

use serde::{Deserialize, Serialize};

use crate::assets::PictureId;
use crate::gfx::{Point, Rect};
use crate::protocol::{Actions, Opcode, RecordKey};

/// What a button, icon or area does when it is released.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Release {
    pub actions: Actions,
    /// Report the release even of a press that was called off.
    pub always: bool,
}

/// A button, icon or area that is on the page.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Target {
    pub key: RecordKey,
    pub rect: Rect,
    pub release: Release,
    /// The usual picture and the pressed one, unless this is an area.
    pub pictures: Option<(PictureId, Option<PictureId>)>,
}

/// These are no layers, since one finger may press a button, an area and a layer at once.
#[derive(Default, Serialize, Deserialize)]
pub struct Targets {
    /// Buttons and icons. Where two overlap, the earlier one is pressed.
    pub buttons: Vec<Target>,
    pub areas: Vec<Target>,
    /// The id of the armed swipe record.
    pub swipe: Option<u8>,
    /// Whether the finger that is down may still slide into an area. One touch presses one area,
    /// and none on a page that came after it began.
    pub may_enter_area: bool,
}

impl Targets {
    /// Adds a target in place of one of its kind with its top left corner. Adding one again
    /// keeps its rank.
    pub fn add(&mut self, new: Target) {
        let targets = match new.pictures {
            Some(_) => &mut self.buttons,
            None => &mut self.areas,
        };
        targets.retain(|old| {
            old.key == new.key
                || old.key.opcode != new.key.opcode
                || old.rect.origin() != new.rect.origin()
        });
        match targets.iter_mut().find(|old| old.key == new.key) {
            Some(old) => *old = new,
            None => targets.push(new),
        }
    }

    /// Removes all that `opcode` has shown.
    pub fn remove_all(&mut self, opcode: Opcode) {
        self.buttons.retain(|button| button.key.opcode != opcode);
        self.areas.retain(|area| area.key.opcode != opcode);
        self.swipe = self.swipe.filter(|_| opcode != Opcode::SWIPE);
    }

    pub fn get(&self, key: RecordKey) -> Option<Target> {
        let mut all = self.buttons.iter().chain(&self.areas);
        all.find(|target| target.key == key).copied()
    }

    /// The button and the area that a finger at this place would press.
    pub fn at(&self, at: Point) -> [Option<Target>; 2] {
        let hit = |targets: &[Target]| {
            targets
                .iter()
                .copied()
                .find(|target| target.rect.contains(at))
        };
        [hit(&self.buttons), hit(&self.areas)]
    }
}
