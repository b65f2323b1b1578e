//! Which gauges are still on the screen as they were drawn, so that only their change need be.

use crate::gfx::Rect;
use crate::protocol::RecordKey;

/// Each drawing checks them all. A further gauge is drawn whole every time.
const MAX_GAUGES: usize = 32;

/// A gauge as it was last drawn.
#[derive(Clone, Copy)]
pub struct Drawn {
    /// A bar's length. A ring's angles are in its footprint.
    pub length: i32,
    /// Around all that has been drawn over it since.
    pub spoiled: Rect,
}

/// It is in no snapshot: forgetting a gauge changes no pixel.
#[derive(Default)]
pub struct Gauges(Vec<(RecordKey, Rect, Drawn)>);

impl Gauges {
    /// Notes that a gauge has just been drawn within `area`.
    pub fn add(&mut self, key: RecordKey, area: Rect, length: i32) {
        if self.0.len() < MAX_GAUGES {
            let spoiled = Rect::EMPTY;
            self.0.push((key, area, Drawn { length, spoiled }));
        }
    }

    /// Forgets a gauge that is about to be drawn, and gives what was known of it.
    pub fn take(&mut self, key: RecordKey) -> Option<Drawn> {
        let index = self.0.iter().position(|(held, ..)| *held == key)?;
        Some(self.0.swap_remove(index).2)
    }

    pub(super) fn spoil(&mut self, changed: Rect) {
        for (_, area, drawn) in &mut self.0 {
            drawn.spoiled = drawn.spoiled.union(area.intersect(changed));
        }
    }
}
