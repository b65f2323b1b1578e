//! What the user sees: the surface under its overlays, unless the display is held.

use std::sync::Arc;

use super::Engine;
use crate::gfx::{Canvas, Color, Damage, Painter, Rect, Size};
use crate::project::HoldMode;

/// The picture that stays up while drawing goes on unseen.
pub(super) struct Hold {
    pub picture: Canvas,
    /// What had changed before the hold began and is still to be shown.
    pub damage: Damage,
}

impl Engine {
    /// Whether anything in sight has changed since [`Engine::take_damage`].
    pub fn has_damage(&self) -> bool {
        if let Some(pattern) = &self.test_pattern {
            return !pattern.damage.is_empty();
        }
        !self
            .hold
            .as_ref()
            .map_or(&self.surface.damage, |hold| &hold.damage)
            .is_empty()
    }

    pub fn take_damage(&mut self) -> Damage {
        std::mem::take(match &mut self.test_pattern {
            Some(pattern) => &mut pattern.damage,
            None => self.project_damage(),
        })
    }

    /// The damage to what is in sight when no test pattern is.
    pub(super) fn project_damage(&mut self) -> &mut Damage {
        self.hold
            .as_mut()
            .map_or(&mut self.surface.damage, |hold| &mut hold.damage)
    }

    pub(super) fn damage_view(&mut self) {
        *self.project_damage() = self.surface.bounds().into();
    }

    /// The size of what is in sight: the project's, or the test pattern's.
    pub fn view_size(&self) -> Size {
        self.test_pattern
            .as_ref()
            .map_or(self.size(), |pattern| pattern.size())
    }

    /// What is in sight, if that is the screen itself with nothing over it.
    pub fn finished_screen(&self) -> Option<Arc<Canvas>> {
        let is_bare = self.test_pattern.is_none()
            && self.update_card.is_none()
            && self.hold.is_none()
            && !self.viewers.any()
            && self.pressed_looks.is_empty()
            && self.page.keys.is_none()
            && self.calibrating.is_none();
        is_bare.then(|| self.surface.screen().clone())
    }

    /// Draws `area` of what is in sight on a canvas of [`Engine::view_size`].
    pub fn compose(&self, area: Rect, canvas: &mut Canvas) {
        if let Some(pattern) = &self.test_pattern {
            return pattern.draw(&mut Painter::new(canvas, area));
        }
        self.compose_project(area, canvas);
        if let Some(card) = &self.update_card {
            card.draw(&mut Painter::new(canvas, area));
        }
    }

    fn compose_project(&self, area: Rect, canvas: &mut Canvas) {
        let mut painter = Painter::new(canvas, area);
        if let Some(hold) = &self.hold {
            return painter.copy(&hold.picture);
        }
        if !self.is_behind_video(area) {
            painter.copy(self.surface.screen());
        }
        self.draw_viewers(&mut painter);
        self.draw_pressed_looks(&mut painter);
        if let Some(keys) = &self.page.keys {
            keys.draw(&mut painter);
        }
        if let Some(calibrating) = &self.calibrating {
            calibrating.draw(&mut painter, self.surface.bounds());
        }
    }

    pub fn screenshot(&self) -> Canvas {
        let mut canvas = Canvas::new(self.view_size(), Color::BLACK);
        self.compose(canvas.bounds(), &mut canvas);
        canvas
    }

    /// 8E, whose `flag` the project gives a meaning.
    pub(super) fn switch_hold(&mut self, flag: bool) {
        match self.project.screen.hold {
            HoldMode::Off => {}
            HoldMode::Freeze => self.set_hold(flag),
            HoldMode::Buffer if flag => self.set_hold(false),
            HoldMode::Buffer => {
                self.set_hold(true);
                self.surface.erase(self.surface.bounds());
            }
        }
    }

    /// Freezes what is in sight, or shows what has been drawn since.
    pub(super) fn set_hold(&mut self, on: bool) {
        if on && self.hold.is_none() {
            // A replay has neither a video's frame nor, for certain, the same pressed look.
            if self.viewers.any() || !self.pressed_looks.is_empty() {
                self.note_gap();
            }
            let mut picture = Canvas::new(self.size(), Color::BLACK);
            self.compose_project(picture.bounds(), &mut picture);
            let damage = std::mem::take(&mut self.surface.damage);
            self.hold = Some(Hold { picture, damage });
        } else if !on && let Some(hold) = self.hold.take() {
            for rect in hold.damage.rects() {
                self.surface.touch(*rect);
            }
        }
    }
}
