//! Shares the screen between the display and the simulator's viewers.
//!
//! A viewer is only told that it is behind. It fetches the pixels when it is ready for them, so
//! a slow viewer costs no memory but its merged damage.

use std::sync::Arc;

use tokio::sync::Notify;

use super::state::State;
use crate::engine::Engine;
use crate::gfx::{Canvas, Color, Damage, Rect, Size};
use crate::protocol::RecordKey;

/// Names a viewer for as long as it is connected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ViewerId(u32);

/// All that a viewer shows, except the pixels.
#[derive(Clone, Default, PartialEq)]
pub struct Scene {
    pub state: State,
    /// The size of what is in sight, which may be the test pattern.
    pub size: Size,
    pub backlight: u8,
    pub touch_areas: Vec<(RecordKey, Rect)>,
    /// It changes with each load of a project, whether or not that succeeds.
    pub loads: u32,
}

struct Viewer {
    id: ViewerId,
    damage: Damage,
    changed: Arc<Notify>,
}

/// The damage that the display and each viewer have yet to see.
#[derive(Default)]
pub struct Mirror {
    /// Taken from the engine for the viewers while the display was not ready.
    display_damage: Damage,
    viewers: Vec<Viewer>,
    last_id: u32,
    scene: Scene,
    /// Where pixels are composed. It exists only while there is a viewer.
    canvas: Option<Canvas>,
}

impl Mirror {
    /// Whether anything has changed that the display has yet to show.
    pub fn has_display_damage(&self, engine: &Engine) -> bool {
        engine.has_damage() || !self.display_damage.is_empty()
    }

    /// Takes those changes. Call [`Mirror::update`] first, or the viewers miss them.
    pub fn take_display_damage(&mut self, engine: &mut Engine) -> Damage {
        let mut damage = engine.take_damage();
        merge(&mut damage, &std::mem::take(&mut self.display_damage));
        damage
    }

    /// Wakes the viewers if their pixels or their [`Scene`] have changed.
    pub fn update(&mut self, engine: &mut Engine, state: &State, loads: u32) {
        if self.viewers.is_empty() {
            return;
        }
        let scene = Scene {
            state: state.clone(),
            size: engine.view_size(),
            backlight: engine.backlight(),
            touch_areas: engine.touch_areas(),
            loads,
        };
        let mut damage = engine.take_damage();
        merge(&mut self.display_damage, &damage);
        if scene.size != self.scene.size {
            damage = scene.size.rect().into();
        }
        if damage.is_empty() && scene == self.scene {
            return;
        }
        self.scene = scene;
        for viewer in &mut self.viewers {
            merge(&mut viewer.damage, &damage);
            viewer.changed.notify_one();
        }
    }

    /// Adds a viewer that lacks a whole screen of `size`, unless there are `limit` already.
    pub fn add(&mut self, changed: Arc<Notify>, limit: usize, size: Size) -> Option<ViewerId> {
        if self.viewers.len() >= limit {
            return None;
        }
        self.last_id = self.last_id.wrapping_add(1);
        let (id, damage) = (ViewerId(self.last_id), size.rect().into());
        changed.notify_one();
        self.viewers.push(Viewer {
            id,
            damage,
            changed,
        });
        Some(id)
    }

    pub fn remove(&mut self, id: ViewerId) {
        self.viewers.retain(|viewer| viewer.id != id);
        self.canvas.take_if(|_| self.viewers.is_empty());
    }

    /// Brings a viewer up to date. `send` gets each area that it lacks, on a canvas.
    pub fn catch_up(
        &mut self,
        id: ViewerId,
        engine: &Engine,
        mut send: impl FnMut(Rect, &Canvas),
    ) -> Scene {
        let size = self.scene.size;
        let viewer = self.viewers.iter_mut().find(|viewer| viewer.id == id);
        let mut damage = viewer.map_or_else(Damage::default, |it| std::mem::take(&mut it.damage));
        // Areas may overlap, and the whole screen is then less to send.
        if damage.rects().iter().map(|area| area.area()).sum::<usize>() > size.area() {
            damage = size.rect().into();
        }
        self.canvas.take_if(|canvas| canvas.size() != size);
        let new_canvas = || Canvas::new(size, Color::BLACK);
        let canvas = self.canvas.get_or_insert_with(new_canvas);
        for area in damage.rects() {
            let area = area.intersect(size.rect());
            if !area.is_empty() {
                engine.compose(area, canvas);
                send(area, canvas);
            }
        }
        self.scene.clone()
    }
}

fn merge(damage: &mut Damage, more: &Damage) {
    more.rects().iter().for_each(|area| damage.add(*area));
}
