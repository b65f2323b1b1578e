//! Pictures that move through a window: slide-ins and scrolls (opcodes D8, D9 and DB).

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::animation::{Animation, NextFrame, Running, steps};
use super::common::corner;
use crate::assets::{MAX_SIDE, PictureId};
use crate::gfx::{Blend, Point, Rect, Size};
use crate::layers::{Context, Damaged};
use crate::protocol::{Direction, Opcode, RecordKey, Refusal};
use crate::reader::{DIRECTION, Fields, INTERVAL, List, SIZE};

/// How far a slide-in moves in a step. A scroll moves one pixel.
const SLIDE_STEP: u64 = 4;

/// `[[slide_in]]` and `[[scroll]]`
pub struct Slide {
    pictures: Vec<PictureId>,
    at: Point,
    /// Of the window, where that is not the first picture's.
    size: Option<Size>,
    /// The way that the pictures move.
    direction: Direction,
    interval: Duration,
}

impl Slide {
    fn read(fields: &mut Fields<'_, '_>, pictures: Vec<PictureId>, size: Option<Size>) -> Self {
        Self {
            pictures,
            at: corner(fields),
            size,
            direction: fields.required("direction", DIRECTION),
            interval: fields.required("interval_ms", INTERVAL),
        }
    }
}

pub fn slide_in(fields: &mut Fields<'_, '_>) -> Slide {
    let files = fields.pictures();
    let picture = fields.required("file", files);
    Slide::read(fields, vec![picture], None)
}

pub fn scroll(fields: &mut Fields<'_, '_>) -> Slide {
    let files = fields.pictures();
    let pictures = fields.required("files", List(files, 1..=256));
    let size = fields.optional("size", SIZE);
    Slide::read(fields, pictures, size)
}

/// The sizes as they were at the start. Those of `media:` pictures may change.
#[derive(Serialize, Deserialize)]
pub struct Sizes {
    window: Rect,
    /// Of each picture, along the way that they move.
    lengths: Vec<i32>,
}

/// The corner of a picture of `length` whose leading edge is `behind` the window's.
fn place(window: Rect, direction: Direction, behind: i32, length: i32) -> Point {
    match direction {
        Direction::Left => Point::new(window.left + behind, window.top),
        Direction::Up => Point::new(window.left, window.top + behind),
        Direction::Right => Point::new(window.right - behind - length, window.top),
        Direction::Down => Point::new(window.left, window.bottom - behind - length),
    }
}

impl Animation for Slide {
    type State = Sizes;

    const RESTARTS: bool = false;

    fn corner(&self) -> Point {
        self.at
    }

    fn start(&self, _: RecordKey, cx: &mut Context) -> Result<Sizes, Refusal> {
        let size_of = |id: &PictureId| cx.assets.picture(*id).map(|picture| picture.size());
        let sizes: Vec<_> = Result::from_iter(self.pictures.iter().map(size_of))?;
        let size = self.size.or(sizes.first().copied()).unwrap_or_default();
        let lengths = Vec::from_iter(sizes.iter().map(|size| self.direction.length_of(*size)));
        let window = Rect::new(self.at, size);
        Ok(Sizes { window, lengths })
    }

    fn draw(running: &mut Running<Self>, elapsed: Duration, cx: &mut Context) -> NextFrame {
        let (record, Sizes { window, lengths }) = (&running.record, &running.state);
        let (count, next) = steps(elapsed, record.interval);
        let room = record.direction.length_of(window.size());
        let is_scroll = running.key.opcode == Opcode::SCROLL;
        let mut behind = if is_scroll {
            -((count % lengths.iter().sum::<i32>() as u64) as i32)
        } else {
            (room as u64).saturating_sub(count * SLIDE_STEP) as i32
        };
        let goes_on = is_scroll || behind > 0;
        // Those in sight may overflow the cache, and would then be decoded again for every frame.
        let (mut visible, mut earlier) = (Vec::new(), std::mem::take(&mut running.pictures));
        for (id, &length) in record.pictures.iter().zip(lengths).cycle() {
            if behind >= room {
                break;
            }
            if behind + length > 0 {
                let at = place(*window, record.direction, behind, length);
                let held = running.pictures.get(id).cloned().or(earlier.remove(id));
                let picture = held.map_or_else(|| cx.assets.picture(*id), Ok)?;
                running.pictures.insert(*id, picture.clone());
                visible.push((picture, at));
            }
            behind += length;
        }
        // They never overlap, so their areas add up.
        let solid = visible.iter().filter(|it| it.0.alphas().is_none());
        let rects = solid.map(|(picture, at)| Rect::new(*at, picture.size()));
        let filled: usize = rects.map(|rect| rect.intersect(*window).area()).sum();
        let opaque = Some(*window)
            .filter(|_| filled == window.area())
            .unwrap_or_default();
        let mut painter = cx.surface.replace_item(running.key, *window, opaque);
        for (picture, at) in visible {
            painter.picture(&picture, at, Blend::Alpha);
        }
        running.pictures.retain(|_, _| goes_on);
        Ok(goes_on.then_some(next))
    }

    fn resume(running: &mut Running<Self>, _: &Context) -> Result<(), Damaged> {
        let Sizes { window, lengths } = &running.state;
        let is_side = |side: &i32| (1..=MAX_SIDE as i32).contains(side);
        let sides = [window.width(), window.height()];
        Damaged::unless(lengths.len() == running.record.pictures.len())?;
        Damaged::unless(lengths.iter().chain(&sides).all(is_side))
    }
}
