//! Pagers and galleries (opcodes 9C and B4): a strip of pages that follows the finger and
//! settles on one of them.

mod record;

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use record::{gallery, pager};

use self::record::{Strip, StripPage};
use super::above::Above;
use super::animation::FRAME;
use super::button::Button;
use super::record::{Record, Restored, SavedLayer, Show, Shown};
use crate::assets::MAX_SIDE;
use crate::gfx::{Blend, Picture, Point, Rect};
use crate::layers::{
    Context, Damaged, Depth, Effect, Layer, LayerId, SectionWriter, Stroke, Surface, Target,
};
use crate::protocol::{Opcode, RecordKey, Refusal};

/// A finger that moves less than this is tapping.
const TAP_SLOP: i32 = 10;

const SETTLE_TIME: Duration = Duration::from_millis(200);

impl Record for Strip {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, stack, .. } = show;
        let mut window = Rect::EMPTY;
        for page in &self.pages {
            window = window.union(Rect::new(self.at, cx.assets.picture(page.picture)?.size()));
            for icon in &page.icons {
                cx.assets.picture(icon.button.placed.picture)?;
            }
        }
        stack.close(Depth::STRIP, cx);
        if window.covers(cx.surface.bounds()) {
            stack.change_page(cx);
            cx.outputs.request(Effect::CoveredScreen);
        }
        let mut shown = Shown::new(key, self, State::default());
        shown.state.window = window;
        shown.rest_on(0, cx);
        stack.add(shown, cx);
        Ok(())
    }

    fn restore(self: Arc<Self>, saved: SavedLayer<'_>, cx: &mut Context) -> Restored {
        let (state, now): (State, _) = (saved.section.read(1)?, cx.clock.uptime());
        let (from, since) = match state.motion {
            Motion::Resting => (0, now),
            Motion::Dragged(from) | Motion::DraggedPastEnd(from) => (from, now),
            Motion::Settling { from, since, .. } => (from, since),
        };
        let length = self.length(state.window).unsigned_abs();
        let is_near = |offset: i32| offset.unsigned_abs() <= 2 * length;
        Damaged::unless(state.page < self.pages.len() && length <= MAX_SIDE && since <= now)?;
        Damaged::unless(is_near(state.offset) && is_near(from))?;
        Ok(Some(Shown::new(saved.key, self, state)))
    }

    fn above_lists(&self) -> Vec<&Above> {
        let icons = self.pages.iter().flat_map(|page| &page.icons);
        icons.map(|icon| &icon.button.above).collect()
    }
}

/// The pager or gallery that is on the page.
pub type ShownStrip = Shown<Strip, State>;

#[derive(Default, Serialize, Deserialize)]
pub struct State {
    window: Rect,
    page: usize,
    /// How far the page is from its place, towards the right or bottom.
    offset: i32,
    /// The page that was last at rest.
    rested_on: usize,
    motion: Motion,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Motion {
    #[default]
    Resting,
    /// Holds the offset at which the finger came down.
    Dragged(i32),
    Settling {
        from: i32,
        since: Duration,
        due: Duration,
    },
    /// As `Dragged`, and far enough to turn a page that is not there. Only with `report_ends`.
    DraggedPastEnd(i32),
}

impl Layer for ShownStrip {
    fn id(&self) -> LayerId {
        LayerId::of_record(Depth::STRIP, self.key)
    }

    fn save(&self, snapshot: &mut SectionWriter<'_>) {
        snapshot.add_record(self.key, 1, &self.state);
    }

    fn deadline(&self) -> Option<Duration> {
        match self.state.motion {
            Motion::Settling { due, .. } => Some(due),
            Motion::Resting | Motion::Dragged(_) | Motion::DraggedPastEnd(_) => None,
        }
    }

    fn advance(&mut self, cx: &mut Context) {
        let Motion::Settling { from, since, .. } = self.state.motion else {
            return;
        };
        let (now, end, page) = (cx.clock.uptime(), since + SETTLE_TIME, self.state.page);
        let [whole, left] =
            [SETTLE_TIME, end.saturating_sub(now)].map(|time| time.as_millis() as i32);
        if left == 0 {
            if self.key.opcode == Opcode::PAGER && page != self.state.rested_on {
                cx.outputs.emit(self.record.event(page));
            }
            self.rest_on(page, cx);
            cx.outputs.request(Effect::Set(self.key, page));
        } else {
            // It slows down as it arrives.
            self.state.offset = from * left * left / (whole * whole);
            let due = (now + FRAME).min(end);
            self.state.motion = Motion::Settling { from, since, due };
            self.paint(cx);
        }
    }

    fn touch_area(&self) -> Option<Rect> {
        Some(self.state.window)
    }

    fn press(&mut self, at: Point, _: &mut Context) -> bool {
        let is_hit = self.state.window.contains(at);
        if is_hit && let Motion::Settling { .. } = self.state.motion {
            self.state.motion = Motion::Dragged(self.state.offset);
        }
        is_hit
    }

    fn drag(&mut self, stroke: Stroke, cx: &mut Context) -> bool {
        let (record, state) = (&self.record, &mut self.state);
        let drag = record.along(stroke.at - stroke.start);
        let from = match state.motion {
            Motion::Dragged(from) | Motion::DraggedPastEnd(from) => from,
            _ if drag.abs() < TAP_SLOP => return false,
            _ => 0,
        };
        let length = record.length(state.window);
        let offset = (from + drag).clamp(-length, length);
        let is_at_end = record.neighbour(state.page, offset).is_none();
        state.offset = if is_at_end { 0 } else { offset };
        let is_reported = is_at_end && record.report_ends && record.is_turn(state.window, offset);
        state.motion = match is_reported {
            true => Motion::DraggedPastEnd(from),
            false => Motion::Dragged(from),
        };
        cx.targets.remove_all(Opcode::ICON);
        self.paint(cx);
        true
    }

    fn release(&mut self, _: Stroke, lifted: bool, cx: &mut Context) {
        let (record, state) = (&self.record, &mut self.state);
        let from = match state.motion {
            Motion::Dragged(from) => from,
            Motion::DraggedPastEnd(_) => {
                if lifted {
                    cx.outputs.emit(record.event(state.page));
                    state.rested_on = state.page;
                }
                state.offset
            }
            Motion::Resting | Motion::Settling { .. } => return,
        };
        let (length, drag) = (record.length(state.window), state.offset - from);
        let is_turn = lifted && record.is_turn(state.window, drag);
        if is_turn && let Some(page) = record.neighbour(state.page, drag) {
            state.page = page;
            state.offset -= length * drag.signum();
        }
        let now = cx.clock.uptime();
        state.motion = Motion::Settling {
            from: state.offset,
            since: now,
            due: now + FRAME,
        };
    }

    fn set_value(&mut self, page: usize, cx: &mut Context) {
        if page < self.record.pages.len() {
            self.rest_on(page, cx);
        }
    }

    fn close(&self, cx: &mut Context) {
        cx.targets.remove_all(Opcode::ICON);
    }
}

impl ShownStrip {
    /// The record of an icon on its page.
    pub fn icon(&self, target: &Target) -> Option<&Button> {
        let mut icons = self.record.pages[self.state.page].icons.iter();
        let icon = icons.find(|icon| {
            u16::from(icon.id) == target.key.id && icon.button.placed.at == target.rect.origin()
        });
        icon.map(|icon| &icon.button)
    }

    /// Puts a page in its place, with its icons live.
    fn rest_on(&mut self, page: usize, cx: &mut Context) {
        let state = &mut self.state;
        (state.page, state.rested_on) = (page, page);
        (state.offset, state.motion) = (0, Motion::Resting);
        let (page, at) = (&self.record.pages[page], self.record.at);
        if let Ok(picture) = cx.assets.picture(page.picture)
            && Rect::new(at, picture.size()).covers(cx.surface.bounds())
        {
            cx.surface
                .picture_page(page.picture, &picture, at, Blend::Copy);
        }
        self.paint(cx);
        cx.targets.remove_all(Opcode::ICON);
        for icon in &page.icons {
            if let Ok(picture) = cx.assets.picture(icon.button.placed.picture) {
                let key = RecordKey::new(Opcode::ICON, icon.id);
                let target = icon.button.target(key, picture.size());
                cx.targets.buttons.push(target);
            }
        }
        // They may show the pager again, so they must not run in the middle of showing it.
        cx.outputs.after_input = page.actions;
    }

    /// Draws the pages that are in sight, under the buttons that are on the screen.
    fn paint(&self, cx: &mut Context) {
        let (record, state) = (&self.record, &self.state);
        let length = record.length(state.window);
        let beside = |&(page, offset): &(usize, i32)| {
            let page = record.neighbour(page, state.offset)?;
            Some((page, offset - length * state.offset.signum()))
        };
        // After two quick flicks the page that was turned to is still out of sight.
        let in_sight = std::iter::successors(Some((state.page, state.offset)), beside)
            .take(3)
            .filter(|(_, offset)| offset.abs() < length);
        for (page, offset) in in_sight {
            if let Err(refusal) = self.paint_page(&record.pages[page], record.shift(offset), cx) {
                cx.outputs.refuse(self.key, refusal);
            }
        }
        for button in &cx.targets.buttons {
            if let (Opcode::BUTTON, Some((usual, _))) = (button.key.opcode, button.pictures)
                && let Ok(picture) = cx.assets.picture(usual)
            {
                let clip = button.rect.intersect(state.window);
                paint_within(clip, &picture, button.rect.origin(), &mut cx.surface);
            }
        }
    }
    fn paint_page(&self, page: &StripPage, shift: Point, cx: &mut Context) -> Result<(), Refusal> {
        let (window, background) = (self.state.window, cx.screen.background);
        let (place, surface) = (window.translate(shift), &mut cx.surface);
        let (clip, picture) = (place.intersect(window), cx.assets.picture(page.picture)?);
        if !Blend::Alpha.is_opaque(&picture) || picture.size() != window.size() {
            surface.paint(clip, |painter| painter.fill(clip, background));
        }
        paint_within(clip, &picture, place.origin(), surface);
        for placed in page.icons.iter().map(|icon| icon.button.placed) {
            let (picture, at) = (cx.assets.picture(placed.picture)?, placed.at + shift);
            let area = Rect::new(at, picture.size()).intersect(clip);
            paint_within(area, &picture, at, surface);
        }
        Ok(())
    }
}

fn paint_within(clip: Rect, picture: &Picture, at: Point, surface: &mut Surface) {
    surface.paint(clip, |painter| painter.picture(picture, at, Blend::Alpha));
}
