//! Buttons and invisible touch areas (opcodes A0 to A3).

use std::sync::Arc;

use super::above::Above;
use super::common::rect;
use super::picture::Placed;
use super::record::{Record, Show};
use crate::assets::PictureId;
use crate::gfx::{Blend, Rect, Size};
use crate::layers::{Context, Raised, Release, Stack, Target};
use crate::protocol::{Opcode, RecordKey, Refusal};
use crate::reader::{FLAG, Fields};

fn release(fields: &mut Fields<'_, '_>) -> Release {
    Release {
        actions: fields.actions("actions"),
        always: fields.or("always_release", FLAG, false),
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

pub fn button(fields: &mut Fields<'_, '_>) -> Button {
    if fields.has("above") && !fields.has("pressed") {
        let cure = "remove it; with no `pressed` picture, a label stays visible anyway";
        fields.refuse("above", "`above` needs `pressed`", cure);
    }
    let files = fields.pictures();
    Button {
        placed: Placed::read(fields, files),
        pressed: fields.optional("pressed", files),
        above: Above::read(fields),
        release: release(fields),
    }
}

impl Button {
    /// What takes its touches, if its picture is of `size`.
    pub(super) fn target(&self, key: RecordKey, size: Size) -> Target {
        Target {
            key,
            rect: Rect::new(self.placed.at, size),
            release: self.release,
            pictures: Some((self.placed.picture, self.pressed)),
        }
    }
}

impl Record for Button {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let (key, picture) = (show.key, cx.assets.picture(self.placed.picture)?);
        self.placed.draw(&picture, Blend::Alpha, show.stack, cx);
        cx.targets.add(self.target(key, picture.size()));
        // One that has taken another's place must hide that above a video too.
        cx.surface
            .items
            .raised
            .retain(|key, _| key.opcode != Opcode::BUTTON || cx.targets.get(*key).is_some());
        cx.surface
            .raise(key, || Raised::Pictures(vec![(picture, self.placed.at)]));
        Ok(())
    }

    fn remove(&self, key: RecordKey, _: &mut Stack, cx: &mut Context) -> Result<(), Refusal> {
        for button in cx.targets.buttons.extract_if(.., |shown| shown.key == key) {
            cx.surface.erase(button.rect);
            cx.surface.items.raised.remove(&key);
        }
        Ok(())
    }

    fn above_lists(&self) -> Vec<&Above> {
        vec![&self.above]
    }
}

/// `[[area]]`
pub struct Area {
    rect: Rect,
    release: Release,
}

pub fn area(fields: &mut Fields<'_, '_>) -> Area {
    Area {
        rect: rect(fields),
        release: release(fields),
    }
}

impl Record for Area {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        cx.targets.add(Target {
            key: show.key,
            rect: self.rect,
            release: self.release,
            pictures: None,
        });
        Ok(())
    }

    fn remove(&self, key: RecordKey, _: &mut Stack, cx: &mut Context) -> Result<(), Refusal> {
        cx.targets.areas.retain(|area| area.key != key);
        Ok(())
    }
}
