//! D8, D9 and DB: pictures that move through a window.

use std::collections::hash_map::Entry;
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;

use crate::engine::Engine;
use crate::engine::animation::{Animation, Progress, steps};
use crate::gfx::{Blend, Picture, Point, Rect, Size};
use crate::project::records::Slide;
use crate::project::{MAX_SIDE, PictureId};
use crate::protocol::{Direction, Opcode, RecordKey, Refusal};

/// How far a slide-in moves in a step. A scroll moves one pixel.
const SLIDE_STEP: u64 = 4;

struct Moving {
    key: RecordKey,
    record: Slide,
    window: Rect,
    /// Of each picture, along the way that they move.
    lengths: Vec<i32>,
    /// Whether any is under the media folder, so that its size may differ after a resume.
    has_media: bool,
    /// Those in sight may overflow the cache, and would then be decoded again for every frame.
    in_sight: HashMap<PictureId, Arc<Picture>>,
}

impl Moving {
    /// The corner of a picture of `length` whose leading edge is `behind` the window's.
    fn corner(&self, behind: i32, length: i32) -> Point {
        let window = self.window;
        match self.record.direction {
            Direction::Left => Point::new(window.left + behind, window.top),
            Direction::Up => Point::new(window.left, window.top + behind),
            Direction::Right => Point::new(window.right - behind - length, window.top),
            Direction::Down => Point::new(window.left, window.bottom - behind - length),
        }
    }
}

fn length(size: Size, direction: Direction) -> i32 {
    if direction.is_horizontal() {
        size.width
    } else {
        size.height
    }
}

impl Animation for Moving {
    fn show(
        &mut self,
        engine: &mut Engine,
        elapsed: Duration,
    ) -> Result<Option<Duration>, Refusal> {
        let (count, next) = steps(elapsed, self.record.interval);
        let room = length(self.window.size(), self.record.direction);
        let is_scroll = self.key.opcode == Opcode::SCROLL;
        let mut behind = if is_scroll {
            -((count % self.lengths.iter().sum::<i32>() as u64) as i32)
        } else {
            (room as u64).saturating_sub(count * SLIDE_STEP) as i32
        };
        let goes_on = is_scroll || behind > 0;
        let (mut visible, mut earlier) = (Vec::new(), std::mem::take(&mut self.in_sight));
        for (id, &length) in self.record.pictures.iter().zip(&self.lengths).cycle() {
            if behind >= room {
                break;
            }
            if behind + length > 0 {
                let at = self.corner(behind, length);
                let picture = match self.in_sight.entry(*id) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(
                        earlier
                            .remove(id)
                            .map_or_else(|| engine.assets.picture(*id), Ok)?,
                    ),
                };
                visible.push((picture.clone(), at));
            }
            behind += length;
        }
        // They never overlap, so their areas add up.
        let rects = (visible.iter()).map(|(picture, at)| Rect::new(*at, picture.size()));
        let filled = rects
            .map(|rect| rect.intersect(self.window).area())
            .sum::<usize>();
        let is_solid = visible
            .iter()
            .all(|(picture, _)| picture.alphas().is_none());
        let opaque = Some(self.window).filter(|window| is_solid && filled == window.area());
        let mut painter =
            engine.replace_live_with(self.key, self.window, opaque.unwrap_or_default());
        for (picture, at) in visible {
            painter.picture(&picture, at, Blend::Alpha);
        }
        self.in_sight.retain(|_, _| goes_on);
        Ok(goes_on.then_some(next))
    }

    fn progress(&self) -> Progress {
        match self.has_media {
            true => Progress::Sizes(self.window, self.lengths.clone()),
            false => Progress::None,
        }
    }

    fn recall(&mut self, progress: Progress) {
        self.in_sight.clear();
        let is_side = |side: &i32| (1..=MAX_SIDE as i32).contains(side);
        if let Progress::Sizes(window, lengths) = progress
            && lengths.len() == self.lengths.len()
            && lengths
                .iter()
                .chain(&[window.width(), window.height()])
                .all(is_side)
        {
            (self.window, self.lengths) = (window, lengths);
        }
    }

    fn pictures(&self) -> Vec<(PictureId, Arc<Picture>)> {
        self.in_sight.clone().into_iter().collect()
    }

    fn recall_picture(&mut self, id: PictureId, picture: Arc<Picture>) {
        self.in_sight.insert(id, picture);
    }
}

impl Engine {
    pub(in crate::engine) fn start_slide(
        &mut self,
        key: RecordKey,
        record: &Slide,
    ) -> Result<(), Refusal> {
        if self.is_running(key) {
            return Ok(());
        }
        let sizes = record
            .pictures
            .iter()
            .map(|id| Ok(self.assets.picture(*id)?.size()));
        let sizes = sizes.collect::<Result<Vec<_>, Refusal>>()?;
        let moving = Moving {
            key,
            record: record.clone(),
            window: Rect::new(
                record.at,
                record.size.or(sizes.first().copied()).unwrap_or_default(),
            ),
            lengths: sizes
                .iter()
                .map(|size| length(*size, record.direction))
                .collect(),
            has_media: record.pictures.iter().any(|id| self.assets.is_media(*id)),
            in_sight: HashMap::default(),
        };
        self.start_animation(key, record.at, moving);
        Ok(())
    }
}
