//! Where a slider's knob is at each value, and which value is under a finger.

use crate::gfx::{Point, Rect, center_of, heading};
use crate::protocol::Direction;
use crate::records::bar::Bar;
use crate::records::ring::{Ring, Sector};

/// The value at the far end.
pub const FULL: i32 = 100;

/// How far beside a ring a finger may land, at the least.
const RING_SLOP: i32 = 8;

/// What a slider's knob runs along.
pub enum Track {
    Straight(Bar),
    Round(Ring, Sector),
}

impl Track {
    pub fn corner(&self) -> Point {
        match self {
            Self::Straight(bar) => bar.rect.origin(),
            Self::Round(ring, _) => ring.bounds().origin(),
        }
    }

    /// Where the knob's middle is at `value`.
    pub fn place(&self, value: u8) -> Point {
        match self {
            Self::Straight(bar) => {
                let distance = (i32::from(value) * (bar.length() - 1) + FULL / 2) / FULL;
                bar.part(distance..distance + 1).center()
            }
            Self::Round(ring, arc) => {
                let point = center_of(ring.center)
                    + heading(arc.start + filled(*arc, value).sweep) * ring.middle_radius();
                Point::new(point.x.floor() as i32, point.y.floor() as i32)
            }
        }
    }

    /// The value under a finger. Beyond the ends of a ring it is `None`.
    fn value_at(&self, at: Point) -> Option<u8> {
        match self {
            Self::Straight(bar) => {
                let (rect, last) = (bar.rect, (bar.length() - 1).max(1));
                let distance = match bar.direction {
                    Direction::Right => at.x - rect.left,
                    Direction::Left => rect.right - 1 - at.x,
                    Direction::Down => at.y - rect.top,
                    Direction::Up => rect.bottom - 1 - at.y,
                };
                Some(((distance.clamp(0, last) * FULL + last / 2) / last) as u8)
            }
            Self::Round(ring, arc) => {
                let Point { x, y } = at - ring.center;
                let angle =
                    ((x as f32).atan2(-y as f32).to_degrees() - arc.start).rem_euclid(360.0);
                (angle <= arc.sweep).then(|| (angle * FULL as f32 / arc.sweep).round() as u8)
            }
        }
    }

    /// In a ring's gap the knob goes to the end that is nearer the finger, and then stays there.
    fn value_in_gap(&self, at: Point, earlier: u8) -> u8 {
        let distance = |end| center_of(self.place(end)).distance_to(center_of(at));
        match i32::from(earlier) {
            0 | FULL => earlier,
            _ if distance(0) < distance(FULL as u8) => 0,
            _ => FULL as u8,
        }
    }

    /// Whether a short move changed the value so much that the finger must have gone
    /// round past an end. A heater's dial must not leap from its lowest to its highest.
    fn has_wrapped(&self, from: Point, to: Point, change: u8) -> bool {
        let step = center_of(from).distance_to(center_of(to));
        matches!(self, Self::Round(ring, _) if step < ring.middle_radius() && i32::from(change) > FULL / 2)
    }

    /// The rectangle around the knob at both ends.
    fn knob_range(&self, reach: i32) -> Rect {
        Rect::around(self.place(0), reach).union(Rect::around(self.place(FULL as u8), reach))
    }

    /// Around the track and a knob that reaches so far from its middle.
    pub fn bounds(&self, reach: i32) -> Rect {
        match self {
            Self::Straight(bar) => bar.rect.union(self.knob_range(reach)),
            Self::Round(ring, _) => ring.bounds().grow(RING_SLOP.max(reach - ring.width / 2)),
        }
    }

    /// The value after a finger has moved on from where it set the `earlier` one.
    pub fn value_of_drag(&self, from: Point, at: Point, earlier: u8) -> u8 {
        match self.value_at(at) {
            Some(value) if !self.has_wrapped(from, at, value.abs_diff(earlier)) => value,
            Some(value) if value < earlier => FULL as u8,
            Some(_) => 0,
            None => self.value_in_gap(at, earlier),
        }
    }

    /// The value that a press sets, if it is on the slider.
    pub fn value_of_press(&self, at: Point, reach: i32) -> Option<u8> {
        match self {
            Self::Straight(_) => self
                .value_at(at)
                .filter(|_| self.bounds(reach).contains(at)),
            Self::Round(ring, _) => {
                let slop = (ring.width / 2 + RING_SLOP).max(reach) as f32;
                let distance = |from: Point| center_of(from).distance_to(center_of(at));
                let on_cap = || {
                    [0, FULL as u8]
                        .into_iter()
                        .find(|end| distance(self.place(*end)) <= slop)
                };
                let on_circle = (distance(ring.center) - ring.middle_radius()).abs() <= slop;
                self.value_at(at).filter(|_| on_circle).or_else(on_cap)
            }
        }
    }
}

/// The part of a round track that `value` fills.
pub fn filled(track: Sector, value: u8) -> Sector {
    let sweep = track.sweep * f32::from(value) / FULL as f32;
    Sector { sweep, ..track }
}
