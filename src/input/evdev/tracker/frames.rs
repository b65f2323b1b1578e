//! Multitouch type A, in which every report lists all fingers anew and in any order.

use std::mem;

use evdev::AbsoluteAxisCode as Axis;

use super::slot::TouchSlot;
use crate::gfx::Point;

/// Further fingers are ignored.
const MAX_FINGERS: usize = 10;

/// The report that is arriving.
#[derive(Default)]
pub(super) struct Frame {
    places: Vec<Point>,
    x: Option<i32>,
    y: Option<i32>,
    /// Some drivers list a finger once more as it lifts, with no size or pressure.
    is_lifting: Option<bool>,
    /// `BTN_TOUCH` went up.
    pub is_released: bool,
}

impl Frame {
    /// Takes a value of the finger that is being listed.
    pub fn axis(&mut self, axis: Axis, value: i32) {
        match axis {
            Axis::ABS_MT_POSITION_X => self.x = Some(value),
            Axis::ABS_MT_POSITION_Y => self.y = Some(value),
            Axis::ABS_MT_TOUCH_MAJOR | Axis::ABS_MT_PRESSURE => {
                *self.is_lifting.get_or_insert(true) &= value == 0;
            }
            _ => {}
        }
    }

    /// `SYN_MT_REPORT`.
    pub fn end_finger(&mut self) {
        let finger = (self.x.take(), self.y.take(), self.is_lifting.take());
        if let (Some(x), Some(y), None | Some(false)) = finger
            && self.places.len() < MAX_FINGERS
        {
            self.places.push(Point::new(x, y));
        }
    }

    /// `SYN_REPORT`. Each slot keeps the finger nearest to it, the closest pairs first.
    pub fn assign_to_slots(&mut self, slots: &mut [TouchSlot]) {
        let frame = mem::take(self);
        let mut places = frame.places;
        places.retain(|_| !frame.is_released);
        let (mut held, free): (Vec<_>, Vec<_>) = slots.iter_mut().partition(|s| s.is_touching);
        while let Some((slot, place)) = closest(&held, &places) {
            held.remove(slot).at = places.remove(place);
        }
        held.into_iter().for_each(|slot| slot.set_touching(false));
        for (slot, at) in free.into_iter().zip(places) {
            slot.at = at;
            slot.set_touching(true);
        }
    }
}

/// The indices of the slot and the place that are closest to each other.
fn closest(slots: &[&mut TouchSlot], places: &[Point]) -> Option<(usize, usize)> {
    let pairs = (0..slots.len()).flat_map(|slot| (0..places.len()).map(move |at| (slot, at)));
    pairs.min_by_key(|&(slot, place)| {
        let (from, to) = (slots[slot].at, places[place]);
        from.x.abs_diff(to.x).saturating_add(from.y.abs_diff(to.y))
    })
}
