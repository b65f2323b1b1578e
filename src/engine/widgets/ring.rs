//! DC.

use super::Footprint;
use crate::engine::Engine;
use crate::engine::surface::Reading;
use crate::gfx::{Band, Color, Damage, Figure, Point, Raster, Rect};
use crate::project::records::{Arc, Ring};
use crate::protocol::{Opcode, RecordKey};

impl Ring {
    pub(super) fn middle_radius(&self) -> f32 {
        self.radius as f32 + self.width as f32 / 2.0
    }

    fn band(&self) -> Band {
        Band {
            center: self.center,
            radius: self.radius,
            width: self.width,
        }
    }

    /// What lies within `clip` of some arcs, each over the one before.
    fn arcs(&self, arcs: impl IntoIterator<Item = (Color, Arc)>, clip: Rect) -> Figure {
        let antialias = self.antialias;
        let mut figure = Figure::default();
        for (color, Arc { start, sweep }) in arcs {
            let raster = Raster { clip, antialias };
            figure.add(self.band().arc(start, sweep, raster), color);
        }
        figure
    }

    /// Around the pixels that differ between two arcs.
    fn change(&self, from: Arc, to: Arc) -> Damage {
        let mut damage = Damage::default();
        let end = |arc: Arc| arc.start + arc.sweep;
        for (from, to) in [(from.start, to.start), (end(from), end(to))] {
            if from != to {
                damage.add(self.band().bounds(from.min(to), from.max(to)));
            }
        }
        damage
    }
}

impl Arc {
    fn from_wire(start: u16, sweep: u16) -> Self {
        Self {
            start: f32::from(start % 360),
            sweep: f32::from(sweep.min(360)),
        }
    }

    fn holds(self, other: Self) -> bool {
        let offset = (other.start - self.start).rem_euclid(360.0);
        self.sweep >= 360.0 || offset + other.sweep <= self.sweep
    }
}

impl Engine {
    pub(in crate::engine) fn draw_ring(&mut self, id: u8, record: &Ring, start: u16, sweep: u16) {
        let (key, screen) = (RecordKey::new(Opcode::RING, id), self.surface.bounds());
        let value = (record.color, Arc::from_wire(start, sweep));
        let Some(track) = record.track else {
            return self.paint_figure(&record.arcs([value], screen), Point::ORIGIN);
        };
        let earlier = match self
            .page
            .footprints
            .insert(key, Footprint::Arc(start, sweep))
        {
            Some(Footprint::Arc(start, sweep)) => Some(Arc::from_wire(start, sweep)),
            // An older release saved the screen.
            Some(Footprint::Figure(figure)) => {
                self.surface.live_under(&figure);
                None
            }
            _ => None,
        };
        let areas = match self.surface.gauges.take(key).zip(earlier) {
            Some(((_, spoiled), earlier)) => {
                let mut areas = record.change(earlier, value.1);
                areas.add(spoiled);
                areas
            }
            None => record.bounds().into(),
        };
        for clip in areas.rects().iter().map(|area| area.intersect(screen)) {
            if let Some(earlier) = earlier.filter(|earlier| !track.1.holds(*earlier)) {
                (self.surface).live_under(&record.arcs([(record.color, earlier)], clip));
            }
            let figure = record.arcs([track, value], clip);
            figure.draw(&mut self.surface.live_under(&figure), Point::ORIGIN);
        }
        self.surface.gauges.add(key, record.bounds(), Reading::Arc);
    }

    /// An arc over the ring's track.
    pub(super) fn ring_figure(&mut self, key: RecordKey, record: &Ring, arc: Arc) -> Figure {
        let screen = self.surface.bounds();
        let mut figure = Figure::clone(&self.figure(key, || record.arcs(record.track, screen)));
        figure.append(record.arcs([(record.color, arc)], screen));
        figure
    }
}
