//! Shares the screen between the display and the simulator's viewers.
//!
//! A viewer is only told that it is behind. It fetches the pixels when it is ready for them, so
//! all that a slow one piles up is its merged damage.

use std::sync::Arc;

use tokio::sync::Notify;

use super::{Panel, TouchOrigin};
use crate::daemon::state::State;
use crate::engine::Touch;
use crate::gfx::{Canvas, Color, Damage, Rect, Size};
use crate::project::Report;
use crate::protocol::RecordKey;

/// Names a viewer for as long as it looks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ViewerId(u32);

/// All that a viewer shows but the pixels.
#[derive(Clone, Default, PartialEq)]
pub struct Scene {
    pub state: State,
    /// That of what is in sight, which may be the test pattern.
    pub size: Size,
    pub backlight: u8,
    pub touch_areas: Vec<(RecordKey, Rect)>,
    /// It changes whenever the records or the [`Verdict`] may have.
    pub edition: u32,
}

/// How the last load ended: with warnings, or with mistakes.
pub type Verdict = Result<Report, Report>;

struct Viewer {
    id: ViewerId,
    damage: Damage,
    behind: Arc<Notify>,
}

/// Who has yet to see what.
#[derive(Default)]
pub(super) struct Mirror {
    /// Taken from the engine for the viewers while the display was not ready.
    display_damage: Damage,
    viewers: Vec<Viewer>,
    joined: u32,
    scene: Scene,
    /// Where pixels are composed. It exists only while somebody looks.
    canvas: Option<Canvas>,
    verdict: Option<Verdict>,
    edition: u32,
}

impl Mirror {
    pub fn note_load(&mut self, verdict: Verdict) {
        self.verdict = Some(verdict);
        self.edition = self.edition.wrapping_add(1);
    }
}

impl Panel {
    /// Passes the engine's damage on to the viewers, and to the display if that is ready.
    pub(super) fn present(&mut self) {
        self.tell_viewers();
        let is_owed = self.engine.has_damage() || !self.mirror.display_damage.is_empty();
        if self.presenter.is_ready() && (self.presenter.wants_repaint() || is_owed) {
            let mut damage = self.engine.take_damage();
            merge(
                &mut damage,
                &std::mem::take(&mut self.mirror.display_damage),
            );
            let (size, finished) = (self.engine.view_size(), self.engine.finished_screen());
            self.presenter
                .present(size, damage, finished, |area, canvas| {
                    self.engine.compose(area, canvas)
                });
        }
    }

    fn tell_viewers(&mut self) {
        if self.mirror.viewers.is_empty() {
            return;
        }
        let scene = Scene {
            state: self.state(),
            size: self.engine.view_size(),
            backlight: self.engine.backlight(),
            touch_areas: self.engine.touch_areas(),
            edition: self.mirror.edition,
        };
        let mut damage = self.engine.take_damage();
        merge(&mut self.mirror.display_damage, &damage);
        if scene.size != self.mirror.scene.size {
            damage = scene.size.rect().into();
        }
        if damage.is_empty() && scene == self.mirror.scene {
            return;
        }
        self.mirror.scene = scene;
        for viewer in &mut self.mirror.viewers {
            merge(&mut viewer.damage, &damage);
            viewer.behind.notify_one();
        }
    }

    /// Adds a viewer, unless there are `most` already. It is notified whenever it falls behind.
    pub fn add_viewer(&mut self, behind: Arc<Notify>, most: usize) -> Option<ViewerId> {
        if self.mirror.viewers.len() >= most {
            return None;
        }
        self.survey();
        self.mirror.joined = self.mirror.joined.wrapping_add(1);
        let id = ViewerId(self.mirror.joined);
        let damage = self.engine.view_size().rect().into();
        behind.notify_one();
        self.mirror.viewers.push(Viewer { id, damage, behind });
        Some(id)
    }

    /// Forgets a viewer, and calls off its touch.
    pub fn remove_viewer(&mut self, id: ViewerId) {
        self.touch(TouchOrigin::Viewer(id), Touch::Cancel);
        self.mirror.viewers.retain(|viewer| viewer.id != id);
        if self.mirror.viewers.is_empty() {
            self.mirror.canvas = None;
        }
    }

    /// Brings a viewer up to date. `send` gets each area that it lacks, on a canvas.
    pub fn catch_up(&mut self, id: ViewerId, mut send: impl FnMut(Rect, &Canvas)) -> Scene {
        self.tell_viewers();
        let Mirror {
            viewers,
            canvas,
            scene,
            ..
        } = &mut self.mirror;
        let viewer = viewers.iter_mut().find(|viewer| viewer.id == id);
        let mut damage =
            (viewer.map(|viewer| std::mem::take(&mut viewer.damage))).unwrap_or_default();
        // Areas may overlap.
        if damage.rects().iter().map(|area| area.area()).sum::<usize>() > scene.size.area() {
            damage = scene.size.rect().into();
        }
        canvas.take_if(|canvas| canvas.size() != scene.size);
        let canvas = canvas.get_or_insert_with(|| Canvas::new(scene.size, Color::BLACK));
        let areas = (damage.rects().iter()).map(|area| area.intersect(scene.size.rect()));
        for area in areas.filter(|area| !area.is_empty()) {
            self.engine.compose(area, canvas);
            send(area, canvas);
        }
        scene.clone()
    }

    /// How the last load ended.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.mirror.verdict.as_ref()
    }
}

fn merge(damage: &mut Damage, more: &Damage) {
    more.rects().iter().for_each(|area| damage.add(*area));
}
