//! Which readings are still on the screen as they were drawn, so that only their change need be.

use crate::gfx::{Rect, TextBlock};
use crate::protocol::RecordKey;

/// Each drawing checks them all. The one that was drawn longest ago makes room.
const MAX_GAUGES: usize = 32;

/// What a gauge showed.
pub enum Reading {
    /// A bar's length.
    Length(i32),
    /// A ring's angles are in its footprint.
    Arc,
    Text(TextBlock),
}

struct Gauge {
    key: RecordKey,
    area: Rect,
    reading: Reading,
    /// Around all that has been drawn over it since.
    overdrawn: Rect,
}

/// It is in no snapshot: forgetting a gauge changes no pixel.
#[derive(Default)]
pub struct Readings(Vec<Gauge>);

impl Readings {
    /// Notes that a gauge has just been drawn within `area`.
    pub fn add(&mut self, key: RecordKey, area: Rect, reading: Reading) {
        if self.0.len() == MAX_GAUGES {
            self.0.remove(0);
        }
        let overdrawn = Rect::EMPTY;
        self.0.push(Gauge {
            key,
            area,
            reading,
            overdrawn,
        });
    }

    /// Forgets a gauge that is about to be drawn. Gives what it showed, and where it no longer does.
    pub fn take(&mut self, key: RecordKey) -> Option<(Reading, Rect)> {
        let index = self.0.iter().position(|gauge| gauge.key == key)?;
        let gauge = self.0.remove(index);
        Some((gauge.reading, gauge.overdrawn))
    }

    pub(super) fn mark_overdrawn(&mut self, changed: Rect) {
        for gauge in &mut self.0 {
            gauge.overdrawn = gauge.overdrawn.union(gauge.area.intersect(changed));
        }
    }
}
