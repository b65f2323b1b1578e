//! DC.

use crate::engine::Engine;
use crate::gfx::{Color, Figure, Path, Point, Raster, Rect, center_of};
use crate::project::records::{Arc, Ring};
use crate::protocol::{Opcode, RecordKey};

impl Ring {
    pub(super) fn middle_radius(&self) -> f32 {
        self.radius as f32 + self.width as f32 / 2.0
    }

    fn add_arc(&self, figure: &mut Figure, arc: Arc, color: Color, clip: Rect) {
        if arc.sweep > 0.0 {
            let path = Path::default().band(
                center_of(self.center),
                self.middle_radius(),
                self.width as f32,
                arc.start,
                arc.sweep,
            );
            figure.add(
                path.fill(Raster {
                    clip,
                    antialias: self.antialias,
                }),
                color,
            );
        }
    }
}

impl Engine {
    pub(in crate::engine) fn draw_ring(&mut self, id: u8, record: &Ring, start: u16, sweep: u16) {
        let key = RecordKey::new(Opcode::RING, id);
        let arc = Arc {
            start: f32::from(start % 360),
            sweep: f32::from(sweep.min(360)),
        };
        let figure = self.ring_figure(key, record, arc);
        if record.track.is_some() {
            self.replace_figure(key, figure);
        } else {
            self.paint_figure(&figure, Point::ORIGIN);
        }
    }

    /// An arc over the ring's track.
    pub(super) fn ring_figure(&mut self, key: RecordKey, record: &Ring, arc: Arc) -> Figure {
        let screen = self.surface.bounds();
        let mut figure = Figure::default();
        if let Some((color, whole)) = record.track {
            let track = self.figure(key, || {
                let mut track = Figure::default();
                record.add_arc(&mut track, whole, color, screen);
                track
            });
            figure.append(Figure::clone(&track));
        }
        record.add_arc(&mut figure, arc, record.color, screen);
        figure
    }
}
