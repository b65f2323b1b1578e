//! 9C and B4: a row of pages that follows the finger and settles on one of them.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::buttons::Target;
use crate::engine::Engine;
use crate::engine::animation::FRAME;
use crate::engine::history::Step;
use crate::engine::touch::Grip;
use crate::gfx::{Blend, Point, Rect};
use crate::project::records::{Button, Strip, StripPage};
use crate::project::{Actions, MAX_SIDE, Project};
use crate::protocol::{Event, Opcode, RecordKey, Refusal};

/// A finger that moves less than this is tapping.
const TAP_SLOP: i32 = 10;

/// A drag this long, or of a quarter of the window if that is less, turns the page.
const TURNING_DRAG: i32 = 50;

const SETTLE_TIME: Duration = Duration::from_millis(200);

/// The pager or gallery that is on the page.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Shown {
    pub key: RecordKey,
    window: Rect,
    page: usize,
    /// How far the page is from its place, towards the right or bottom.
    offset: i32,
    /// The page that was last at rest.
    rested_on: usize,
    motion: Motion,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Motion {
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

impl Shown {
    /// Whether a strip of `project` could have been like this at `now`.
    pub fn is_sound(&self, project: &Project, now: Duration) -> bool {
        let (from, since) = match self.motion {
            Motion::Resting => (0, now),
            Motion::Dragged(from) | Motion::DraggedPastEnd(from) => (from, now),
            Motion::Settling { from, since, .. } => (from, since),
        };
        project.records.strips.find(self.key).is_ok_and(|record| {
            let length = record.length(self.window).unsigned_abs();
            let is_near = |offset: i32| offset.unsigned_abs() <= 2 * length;
            self.page < record.pages.len()
                && length <= MAX_SIDE
                && is_near(self.offset)
                && is_near(from)
                && since <= now
        })
    }

    /// Its record and its window.
    pub fn outline(&self) -> (RecordKey, Rect) {
        (self.key, self.window)
    }

    /// The record of the icon with this place and key on its page.
    pub fn icon(self, project: &Project, at: Point, key: RecordKey) -> Option<&Button> {
        let page = project
            .records
            .strips
            .find(self.key)
            .ok()?
            .pages
            .get(self.page)?;
        let mut icons = page.icons.iter();
        let icon =
            icons.find(|icon| u16::from(icon.id) == key.id && icon.button.placed.at == at)?;
        Some(&icon.button)
    }

    pub fn due(&self) -> Option<Duration> {
        match self.motion {
            Motion::Settling { due, .. } => Some(due),
            Motion::Resting | Motion::Dragged(_) | Motion::DraggedPastEnd(_) => None,
        }
    }
}

impl Strip {
    fn along(&self, point: Point) -> i32 {
        if self.vertical { point.y } else { point.x }
    }

    fn shift(&self, by: i32) -> Point {
        if self.vertical {
            Point::new(0, by)
        } else {
            Point::new(by, 0)
        }
    }

    fn length(&self, window: Rect) -> i32 {
        self.along(Point::new(window.width(), window.height()))
    }

    /// Whether a drag is long enough to turn a page.
    fn is_turn(&self, window: Rect, drag: i32) -> bool {
        drag.abs() >= TURNING_DRAG.min(self.length(window) / 4)
    }

    /// The event for coming to rest on `page`.
    fn event(&self, page: usize) -> Event {
        Event::Paged {
            page: (page + usize::from(self.first_page)) as u8,
        }
    }

    /// The page that shows when `page` is moved by `offset`.
    fn neighbour(&self, page: usize, offset: i32) -> Option<usize> {
        let count = self.pages.len();
        match offset.signum() {
            -1 => Some(page + 1)
                .filter(|next| *next < count)
                .or(self.wrap.then_some(0)),
            1 => page.checked_sub(1).or(self.wrap.then_some(count - 1)),
            _ => None,
        }
    }
}

impl Engine {
    pub(in crate::engine) fn show_strip(
        &mut self,
        key: RecordKey,
        record: &Strip,
    ) -> Result<(), Refusal> {
        let mut window = Rect::EMPTY;
        for page in &record.pages {
            window = window.union(Rect::new(
                record.at,
                self.assets.picture(page.picture)?.size(),
            ));
            for icon in &page.icons {
                self.assets.picture(icon.button.placed.picture)?;
            }
        }
        if window.covers(self.surface.bounds()) {
            self.change_page();
            self.forget_screen();
        }
        let shown = Shown {
            key,
            window,
            page: 0,
            offset: 0,
            rested_on: 0,
            motion: Motion::Resting,
        };
        self.rest(shown, record);
        Ok(())
    }

    /// Stops following the finger, and leaves the pixels as they are.
    pub(in crate::engine) fn stop_strip(&mut self) {
        self.page.strip = None;
        self.remove_icons();
    }

    fn remove_icons(&mut self) {
        self.page
            .buttons
            .retain(|button| button.key.opcode != Opcode::ICON);
    }

    /// Runs `work` on the strip that is shown, if there is one.
    fn with_strip<T>(&mut self, work: impl FnOnce(&mut Self, Shown, &Strip) -> T) -> Option<T> {
        let (shown, project) = (self.page.strip?, self.project.clone());
        Some(work(
            self,
            shown,
            project.records.strips.find(shown.key).ok()?,
        ))
    }

    pub(in crate::engine) fn grab_strip(&mut self, at: Point) -> Option<Grip> {
        let shown = self
            .page
            .strip
            .as_mut()
            .filter(|shown| shown.window.contains(at))?;
        if let Motion::Settling { .. } = shown.motion {
            shown.motion = Motion::Dragged(shown.offset);
        }
        Some(Grip::Strip)
    }

    /// Follows a finger that has moved by `drag`. False while that may still be a tap.
    pub(in crate::engine) fn drag_strip(&mut self, drag: Point) -> bool {
        let follow = |engine: &mut Self, mut shown: Shown, record: &Strip| {
            let drag = record.along(drag);
            let from = match shown.motion {
                Motion::Dragged(from) | Motion::DraggedPastEnd(from) => from,
                _ if drag.abs() < TAP_SLOP => return false,
                _ => 0,
            };
            let length = record.length(shown.window);
            let offset = (from + drag).clamp(-length, length);
            let is_at_end = record.neighbour(shown.page, offset).is_none();
            shown.offset = if is_at_end { 0 } else { offset };
            let is_reported =
                is_at_end && record.report_ends && record.is_turn(shown.window, offset);
            shown.motion = match is_reported {
                true => Motion::DraggedPastEnd(from),
                false => Motion::Dragged(from),
            };
            engine.remove_icons();
            engine.draw_strip(shown, record);
            true
        };
        self.with_strip(follow).unwrap_or(false)
    }

    /// Lets a dragged strip settle. Unless the finger `lifted`, the drag turns no page.
    pub(in crate::engine) fn drop_strip(&mut self, lifted: bool) {
        self.with_strip(|engine, mut shown, record| {
            let from = match shown.motion {
                Motion::Dragged(from) => from,
                Motion::DraggedPastEnd(_) => {
                    if lifted {
                        engine.emit(record.event(shown.page));
                        shown.rested_on = shown.page;
                    }
                    shown.offset
                }
                Motion::Resting | Motion::Settling { .. } => return,
            };
            let (length, drag) = (record.length(shown.window), shown.offset - from);
            let is_turn = lifted && record.is_turn(shown.window, drag);
            if is_turn && let Some(page) = record.neighbour(shown.page, drag) {
                shown.page = page;
                shown.offset -= length * drag.signum();
            }
            let now = engine.now.uptime;
            shown.motion = Motion::Settling {
                from: shown.offset,
                since: now,
                due: now + FRAME,
            };
            engine.page.strip = Some(shown);
        });
    }

    pub(in crate::engine) fn settle_strip(&mut self) {
        let now = self.now.uptime;
        self.with_strip(|engine, mut shown, record| {
            let Motion::Settling { from, since, due } = shown.motion else {
                return;
            };
            let (whole, left) = (
                SETTLE_TIME.as_millis() as i32,
                (since + SETTLE_TIME).saturating_sub(now).as_millis() as i32,
            );
            if left == 0 {
                if shown.key.opcode == Opcode::PAGER && shown.page != shown.rested_on {
                    engine.emit(record.event(shown.page));
                }
                engine.rest(shown, record);
                engine.remember(Some(Step::Turned(shown.key, shown.page)));
            } else if due <= now {
                // It slows down as it arrives.
                shown.offset = from * left * left / (whole * whole);
                shown.motion = Motion::Settling {
                    from,
                    since,
                    due: (now + FRAME).min(since + SETTLE_TIME),
                };
                engine.draw_strip(shown, record);
            }
        });
    }

    /// Goes straight to a page, if that strip is shown and has it.
    pub(in crate::engine) fn turn_strip(&mut self, key: RecordKey, page: usize) {
        self.with_strip(|engine, shown, record| {
            if shown.key == key && page < record.pages.len() {
                engine.rest(Shown { page, ..shown }, record);
            }
        });
    }

    /// Puts the page in its place, with its icons live.
    fn rest(&mut self, shown: Shown, record: &Strip) {
        let page = &record.pages[shown.page];
        if let Ok(picture) = self.assets.picture(page.picture)
            && Rect::new(record.at, picture.size()).covers(self.surface.bounds())
        {
            self.surface
                .picture_page(page.picture, &picture, record.at, Blend::Copy);
        }
        self.draw_strip(
            Shown {
                offset: 0,
                rested_on: shown.page,
                motion: Motion::Resting,
                ..shown
            },
            record,
        );
        self.remove_icons();
        for icon in &page.icons {
            if let Ok(picture) = self.assets.picture(icon.button.placed.picture) {
                let key = RecordKey::new(Opcode::ICON, icon.id);
                self.page
                    .buttons
                    .push(Target::button(key, &icon.button, picture.size()));
            }
        }
        self.page.arrival = page.actions;
    }

    /// Runs the actions of a page that has come to rest. They run after the command
    /// that showed it, and only once, since they may show the pager again.
    pub(in crate::engine) fn run_arrival(&mut self) {
        let actions = std::mem::take(&mut self.page.arrival);
        if !self.project.steps(actions).is_empty() {
            self.run_actions(actions);
            self.page.arrival = Actions::default();
        }
    }

    /// Keeps `shown`, and draws it under the buttons that are on the page.
    fn draw_strip(&mut self, shown: Shown, record: &Strip) {
        self.page.strip = Some(shown);
        let length = record.length(shown.window);
        let beside = |&(page, offset): &(usize, i32)| {
            let page = record.neighbour(page, shown.offset)?;
            Some((page, offset - length * shown.offset.signum()))
        };
        // After two quick flicks the page that was turned to is still out of sight.
        let in_sight = std::iter::successors(Some((shown.page, shown.offset)), beside)
            .take(3)
            .filter(|(_, offset)| offset.abs() < length);
        for (page, offset) in in_sight {
            if let Err(refusal) =
                self.draw_strip_page(&record.pages[page], shown.window, record.shift(offset))
            {
                self.refuse_step(&[shown.key.opcode.0, shown.key.id as u8], refusal);
            }
        }
        self.repaint_buttons(shown.window);
    }

    fn draw_strip_page(
        &mut self,
        page: &StripPage,
        window: Rect,
        shift: Point,
    ) -> Result<(), Refusal> {
        let place = window.translate(shift);
        let clip = place.intersect(window);
        let picture = self.assets.picture(page.picture)?;
        if !Blend::Alpha.is_opaque(&picture) || picture.size() != window.size() {
            let background = self.project.screen.background;
            self.surface
                .paint(clip, |painter| painter.fill(clip, background));
        }
        self.surface.paint(clip, |painter| {
            painter.picture(&picture, place.origin(), Blend::Alpha)
        });
        for placed in page.icons.iter().map(|icon| icon.button.placed) {
            let (picture, at) = (self.assets.picture(placed.picture)?, placed.at + shift);
            let area = Rect::new(at, picture.size()).intersect(clip);
            self.surface
                .paint(area, |painter| painter.picture(&picture, at, Blend::Alpha));
        }
        Ok(())
    }
}
