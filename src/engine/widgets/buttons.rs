//! A0 to A3: buttons and invisible areas.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::video::Raised;
use crate::engine::Engine;
use crate::engine::touch::Finger;
use crate::gfx::{Blend, Color, Painter, Picture, Point, Rect, Size};
use crate::project::PictureId;
use crate::project::records::{Area, Button, Release};
use crate::protocol::{Event, Opcode, RecordKey, Refusal};

/// How much of a held button's light is taken away, of 255.
const PRESSED_SHADE: u8 = 80;

/// A button, icon or area that is on the page.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Target {
    pub key: RecordKey,
    pub rect: Rect,
    pub release: Release,
    /// The usual picture and the pressed one, unless this is an area.
    pictures: Option<(PictureId, Option<PictureId>)>,
}

impl Target {
    /// A button or icon whose picture is of `size`.
    pub(super) fn button(key: RecordKey, record: &Button, size: Size) -> Self {
        Self {
            key,
            rect: Rect::new(record.placed.at, size),
            release: record.release,
            pictures: Some((record.placed.picture, record.pressed)),
        }
    }
}

/// The target that a finger or a key has pressed. Whether it is still on the page is
/// looked up when that lifts, so registering it again meanwhile loses nothing.
pub type Held = Target;

/// The overlay on a held button.
pub struct PressedLook {
    key: RecordKey,
    picture: Arc<Picture>,
    at: Point,
    /// Darken the picture's shape, instead of drawing it.
    shade: bool,
    /// The records that stay visible over it.
    above: Vec<RecordKey>,
}

impl PressedLook {
    fn rect(&self) -> Rect {
        Rect::new(self.at, self.picture.size())
    }
}

/// Adds a target in place of one with its top left corner. Registering one again keeps its rank.
fn register(targets: &mut Vec<Target>, new: Target) {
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

fn is_present(targets: &[Target], held: &Held) -> bool {
    targets.iter().any(|target| target.key == held.key)
}

fn hit(targets: &[Target], at: Point) -> Option<Target> {
    targets
        .iter()
        .copied()
        .find(|target| target.rect.contains(at))
}

impl Engine {
    pub(in crate::engine) fn show_button(
        &mut self,
        id: u8,
        record: &Button,
    ) -> Result<(), Refusal> {
        let picture = self.assets.picture(record.placed.picture)?;
        self.put_picture(
            record.placed.picture,
            &picture,
            record.placed.at,
            Blend::Alpha,
        );
        let target = Target::button(RecordKey::new(Opcode::BUTTON, id), record, picture.size());
        register(&mut self.page.buttons, target);
        // One that has taken another's place must hide that above a video too.
        let buttons = &self.page.buttons;
        self.page.raised.retain(|key, _| {
            key.opcode != Opcode::BUTTON || buttons.iter().any(|button| button.key == *key)
        });
        self.raise(target.key, |_| {
            Raised::Pictures(vec![(picture, record.placed.at)])
        });
        Ok(())
    }

    pub(in crate::engine) fn remove_button(&mut self, id: u8) {
        for button in self.page.buttons.extract_if(.., |button| {
            button.key == RecordKey::new(Opcode::BUTTON, id)
        }) {
            self.surface.erase(button.rect);
            self.page.raised.remove(&button.key);
        }
    }

    /// Paints the buttons again where a pager has been drawn over them.
    pub(super) fn repaint_buttons(&mut self, area: Rect) {
        for button in self
            .page
            .buttons
            .iter()
            .filter(|button| button.key.opcode == Opcode::BUTTON)
        {
            if let Some(Ok(picture)) = button.pictures.map(|(usual, _)| self.assets.picture(usual))
            {
                let at = button.rect.origin();
                self.surface.paint(button.rect.intersect(area), |painter| {
                    painter.picture(&picture, at, Blend::Alpha)
                });
            }
        }
    }

    pub(in crate::engine) fn add_area(&mut self, id: u8, record: &Area) {
        let target = Target {
            key: RecordKey::new(Opcode::AREA, id),
            rect: record.rect,
            pictures: None,
            release: record.release,
        };
        register(&mut self.page.areas, target);
    }

    pub(in crate::engine) fn remove_area(&mut self, id: u8) {
        self.page.areas.retain(|area| area.key.id != u16::from(id));
    }

    pub(in crate::engine) fn press_button(&mut self, at: Point) -> Option<Held> {
        hit(&self.page.buttons, at).inspect(|button| self.report(button, true))
    }

    pub(in crate::engine) fn press_area(&mut self, at: Point) -> Option<Held> {
        hit(&self.page.areas, at).inspect(|area| self.report(area, true))
    }

    /// Presses a button or area by its key, if it is on the page.
    pub(in crate::engine) fn press_control(&mut self, key: RecordKey) -> Option<Held> {
        let mut targets = self.page.buttons.iter().chain(&self.page.areas);
        let target = targets.find(|target| target.key == key).copied();
        target.inspect(|target| self.report(target, true))
    }

    /// Whether what was pressed is still there.
    pub(in crate::engine) fn is_on_page(&self, held: &Held) -> bool {
        is_present(&self.page.buttons, held) || is_present(&self.page.areas, held)
    }

    /// Lets go of what `finger` holds. Unless it `lifted`, the touch was called off.
    pub(in crate::engine) fn release(&mut self, finger: &mut Finger, lifted: bool) {
        self.update_pressed_look();
        // Both are judged before any action runs, since an action may change the page.
        let button = finger.button.take().map(|held| {
            (
                held,
                is_present(&self.page.buttons, &held) && held.rect.contains(finger.at),
            )
        });
        let area = finger
            .area
            .take()
            .map(|held| (held, is_present(&self.page.areas, &held)));
        for (held, counts) in button.into_iter().chain(area) {
            self.finish_press(held, counts && lifted);
        }
    }

    /// Ends a press. Unless it `counts`, it was called off.
    pub(in crate::engine) fn finish_press(&mut self, held: Held, counts: bool) {
        if counts || held.release.always {
            self.report(&held, false);
        }
        if counts {
            self.run_actions(held.release.actions);
        }
    }

    fn report(&mut self, target: &Target, pressed: bool) {
        self.emit(Event::Touched {
            opcode: target.key.opcode,
            id: target.key.id as u8,
            pressed,
            always_release: target.release.always,
        });
    }

    /// Shows the pressed look just while a finger rests on a button that it holds, or a key holds it.
    pub(in crate::engine) fn update_pressed_look(&mut self) {
        let held = self
            .finger
            .as_ref()
            .and_then(|finger| finger.button.filter(|held| held.rect.contains(finger.at)));
        let held: Vec<_> = (held.into_iter().chain(self.hotkeys.iter().copied()))
            .filter(|held| is_present(&self.page.buttons, held))
            .collect();
        let is_over = |look: &mut PressedLook| !held.iter().any(|held| held.key == look.key);
        for look in self.pressed_looks.extract_if(.., is_over) {
            self.surface.touch(look.rect());
        }
        for held in &held {
            if !self.pressed_looks.iter().any(|look| look.key == held.key)
                && let Some(look) = self.look_of(held)
            {
                self.surface.touch(look.rect());
                self.pressed_looks.push(look);
            }
        }
    }

    /// Draws the look of each held button, with what stays above it.
    pub(in crate::engine) fn draw_pressed_looks(&self, painter: &mut Painter<'_>) {
        for look in &self.pressed_looks {
            let mut painter = painter.within(look.rect());
            if look.shade {
                painter.silhouette(&look.picture, look.at, Color::BLACK, PRESSED_SHADE);
            } else {
                painter.picture(&look.picture, look.at, Blend::Alpha);
            }
            for key in &look.above {
                self.draw_raised(*key, &mut painter);
            }
        }
    }

    /// A button whose picture cannot be read still works, without a look.
    fn look_of(&mut self, held: &Held) -> Option<PressedLook> {
        let (usual, pressed) = held.pictures?;
        let project = &self.project;
        let record = (project.records.buttons.find(held.key).ok())
            .or_else(|| self.page.strip?.icon(project, held.rect.origin(), held.key));
        Some(PressedLook {
            above: record.map_or_else(Vec::new, |record| record.above.keys(&project.directory)),
            key: held.key,
            picture: self.assets.picture(pressed.unwrap_or(usual)).ok()?,
            at: held.rect.origin(),
            shade: pressed.is_none(),
        })
    }
}
