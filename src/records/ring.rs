//! Progress rings (opcode DC).

use std::sync::Arc;

use super::common::antialias;
use super::record::{Record, Show};
use crate::gfx::{Band, Color, Damage, Figure, Point, Raster, Rect};
use crate::layers::{Context, Footprint, Reading};
use crate::protocol::{Refusal, Value};
use crate::reader::{COLOR, Fields, LINE_WIDTH, Number, POINT, RADIUS};

/// A part of a circle, in degrees clockwise from twelve o'clock.
#[derive(Clone, Copy, Debug)]
pub struct Sector {
    pub start: f32,
    pub sweep: f32,
}

impl Sector {
    pub const START: Number<i16> = Number(-360..=360);
    pub const SWEEP: Number<i16> = Number(1..=360);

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

/// `[[ring]]`
pub struct Ring {
    pub center: Point,
    /// The inner one.
    pub radius: i32,
    pub width: i32,
    pub color: Color,
    pub track: Option<(Color, Sector)>,
    pub antialias: bool,
}

impl Ring {
    pub fn bounds(&self) -> Rect {
        Rect::around(self.center, self.radius + self.width)
    }

    pub fn read(fields: &mut Fields<'_, '_>, track: Option<(Color, Sector)>) -> Self {
        let ring = Self {
            center: fields.required("center", POINT),
            radius: fields.required("radius", RADIUS),
            width: fields.required("width", LINE_WIDTH),
            color: fields.required("color", COLOR),
            track,
            antialias: antialias(fields),
        };
        fields.covers(ring.bounds());
        ring
    }

    pub fn middle_radius(&self) -> f32 {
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
    pub fn arcs(&self, arcs: impl IntoIterator<Item = (Color, Sector)>, clip: Rect) -> Figure {
        let antialias = self.antialias;
        let mut figure = Figure::default();
        for (color, Sector { start, sweep }) in arcs {
            let raster = Raster { clip, antialias };
            figure.add(self.band().arc(start, sweep, raster), color);
        }
        figure
    }

    /// Around the pixels that differ between two arcs.
    fn change(&self, from: Sector, to: Sector) -> Damage {
        let mut damage = Damage::default();
        let end = |arc: Sector| arc.start + arc.sweep;
        for (from, to) in [(from.start, to.start), (end(from), end(to))] {
            if from != to {
                damage.add(self.band().bounds(from.min(to), from.max(to)));
            }
        }
        damage
    }
}

pub fn ring(fields: &mut Fields<'_, '_>) -> Ring {
    let whole = Sector {
        start: fields.or("track_start", Sector::START, 0).into(),
        sweep: fields.or("track_sweep", Sector::SWEEP, 360).into(),
    };
    let track = fields.optional("track", COLOR).map(|color| (color, whole));
    Ring::read(fields, track)
}

impl Record for Ring {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, value, .. } = show;
        let Value::Arc { start, sweep } = value else {
            return Err(Refusal::WrongValue);
        };
        let (screen, surface) = (cx.surface.bounds(), &mut cx.surface);
        let value = (self.color, Sector::from_wire(start, sweep));
        let Some(track) = self.track else {
            surface.paint_figure(&self.arcs([value], screen), Point::ORIGIN);
            return Ok(());
        };
        let footprints = &mut surface.items.footprints;
        let earlier = match footprints.insert(key, Footprint::Arc(start, sweep)) {
            Some(Footprint::Arc(start, sweep)) => Some(Sector::from_wire(start, sweep)),
            _ => None,
        };
        let areas = match surface.readings.take(key).zip(earlier) {
            Some(((_, overdrawn), earlier)) => {
                let mut areas = self.change(earlier, value.1);
                areas.add(overdrawn);
                areas
            }
            None => self.bounds().into(),
        };
        for clip in areas.rects().iter().map(|area| area.intersect(screen)) {
            if let Some(earlier) = earlier.filter(|earlier| !track.1.holds(*earlier)) {
                surface.live_under(&self.arcs([(self.color, earlier)], clip));
            }
            let figure = self.arcs([track, value], clip);
            figure.draw(&mut surface.live_under(&figure), Point::ORIGIN);
        }
        surface.readings.add(key, self.bounds(), Reading::Arc);
        Ok(())
    }

    fn full_value(&self) -> Value<'static> {
        self.track
            .map_or(Value::Number(360), |(_, track)| Value::Arc {
                start: track.start.rem_euclid(360.0) as u16,
                sweep: track.sweep as u16,
            })
    }
}
