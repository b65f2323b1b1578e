//! 94 to 97: straight and round sliders.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::engine::Engine;
use crate::engine::history::Step;
use crate::engine::touch::Grip;
use crate::gfx::{Figure, Ink, Point, Raster, Rect, Shape, center_of, heading};
use crate::project::Project;
use crate::project::records::{Arc, Knob, Slider, Track};
use crate::protocol::{Direction, Event, MAX_VOLUME, RecordKey, Refusal};

/// The value at the far end.
const FULL: i32 = 100;

/// How far beside a ring a finger may land, at the least.
const RING_SLOP: i32 = 8;

/// The bits on the wire of two reports. The other half of the line is left to replies.
const REPORT_BITS: u32 = 200;

/// A slider that is on the page.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Shown {
    pub key: RecordKey,
    corner: Point,
    value: u8,
    /// How far the knob reaches from its middle.
    reach: i32,
}

impl Shown {
    /// Whether its numbers, which come from a snapshot, are in their ranges.
    pub fn is_sound(&self) -> bool {
        i32::from(self.value) <= FULL && (0..=u16::MAX.into()).contains(&self.reach)
    }

    /// Its record, and the rectangle around its track and knob.
    pub fn outline(&self, project: &Project) -> Option<(RecordKey, Rect)> {
        let area = match &project.records.sliders.find(self.key).ok()?.track {
            track @ Track::Straight(bar) => bar.rect.union(track.knob_range(self.reach)),
            Track::Round(ring, _) => ring
                .bounds()
                .grow(RING_SLOP.max(self.reach - ring.width / 2)),
        };
        Some((self.key, area))
    }
}

/// Paces the reports of the slider that is being dragged.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Reports {
    waiting: Option<(RecordKey, u8)>,
    pub quiet_until: Duration,
}

impl Reports {
    pub fn due(&self) -> Option<Duration> {
        self.waiting.as_ref().map(|_| self.quiet_until)
    }
}

impl Track {
    fn corner(&self) -> Point {
        match self {
            Self::Straight(bar) => bar.rect.origin(),
            Self::Round(ring, _) => ring.bounds().origin(),
        }
    }

    /// Where the knob's middle is at `value`.
    fn place(&self, value: u8) -> Point {
        match self {
            Self::Straight(bar) => {
                let distance = (i32::from(value) * (bar.length() - 1) + FULL / 2) / FULL;
                bar.part(distance..distance + 1).center()
            }
            Self::Round(ring, arc) => {
                let point = center_of(ring.center)
                    + heading(arc.start + arc.part(value).sweep) * ring.middle_radius();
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

    /// The value that a press sets, if it is on the slider.
    fn value_of_press(&self, at: Point, reach: i32) -> Option<u8> {
        match self {
            Self::Straight(bar) => {
                let knobs = self.knob_range(reach);
                self.value_at(at)
                    .filter(|_| bar.rect.union(knobs).contains(at))
            }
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

impl Arc {
    fn part(self, value: u8) -> Self {
        Self {
            sweep: self.sweep * f32::from(value) / FULL as f32,
            ..self
        }
    }
}

/// The volume that a slider's value stands for.
fn volume_of(value: u8) -> u8 {
    ((i32::from(value) * i32::from(MAX_VOLUME) + FULL / 2) / FULL) as u8
}

impl Engine {
    pub(in crate::engine) fn show_slider(
        &mut self,
        key: RecordKey,
        record: &Slider,
    ) -> Result<(), Refusal> {
        let reach = match record.knob {
            Knob::None => 0,
            Knob::Disc { radius, .. } => radius,
            Knob::Picture(id) => self
                .assets
                .picture(id)
                .map(|knob| knob.size().width.max(knob.size().height) / 2)?,
        };
        let corner = record.track.corner();
        self.remove_sliders(|old| {
            old.key == key || (old.key.opcode == key.opcode && old.corner == corner)
        });
        let mut value = record.register.map_or(record.value, |register| {
            self.registers.get(register).min(FULL as u8)
        });
        // Several values give the same volume, so the one that was dragged to is kept if it fits.
        if record.sets_volume && volume_of(value) != self.volume {
            value = (i32::from(self.volume) * FULL / i32::from(MAX_VOLUME)) as u8;
        }
        self.page.sliders.push(Shown {
            key,
            corner,
            value,
            reach,
        });
        self.draw_slider(key, record, value);
        Ok(())
    }

    pub(in crate::engine) fn remove_sliders(&mut self, which: impl Fn(&Shown) -> bool) {
        let removed: Vec<_> = self
            .page
            .sliders
            .extract_if(.., |shown| which(shown))
            .collect();
        for shown in removed {
            self.erase_live(shown.key);
        }
    }

    fn draw_slider(&mut self, key: RecordKey, record: &Slider, value: u8) {
        let screen = self.surface.bounds();
        let raster = Raster {
            clip: screen,
            antialias: record.antialias,
        };
        let at = record.track.place(value);
        let mut knob = Figure::default();
        match record.knob {
            Knob::None => {}
            Knob::Disc { radius, color } => Shape::Ellipse {
                rect: Rect::around(at, radius),
                ink: Ink::filled(color),
            }
            .add_to(&mut knob, raster),
            // A knob whose picture has become unreadable is left out.
            Knob::Picture(id) => {
                if let Ok(picture) = self.assets.picture(id) {
                    let corner = at - picture.size().rect().center();
                    knob.add_picture(picture, corner);
                }
            }
        }
        match &record.track {
            Track::Straight(bar) => {
                let track = self.figure(key, || bar.figure(screen));
                let mut painter = self.replace_live(key, bar.rect.union(knob.bounds()));
                bar.draw(
                    &mut painter,
                    &track,
                    (i32::from(value) * bar.length() + FULL / 2) / FULL,
                );
                knob.draw(&mut painter, Point::ORIGIN);
            }
            Track::Round(ring, arc) => {
                let mut figure = self.ring_figure(key, ring, arc.part(value));
                figure.append(knob);
                self.replace_figure(key, figure);
            }
        }
    }

    pub(in crate::engine) fn grab_slider(&mut self, at: Point) -> Option<Grip> {
        let sliders = &self.project.records.sliders;
        let (key, value) = self.page.sliders.iter().find_map(|shown| {
            Some((
                shown.key,
                sliders
                    .find(shown.key)
                    .ok()?
                    .track
                    .value_of_press(at, shown.reach)?,
            ))
        })?;
        self.move_slider(key, value);
        self.flush_slider();
        Some(Grip::Slider(key))
    }

    pub(in crate::engine) fn drag_slider(&mut self, key: RecordKey, from: Point, at: Point) {
        let shown = self.page.sliders.iter().find(|shown| shown.key == key);
        let Some((shown, record)) = shown.zip(self.project.records.sliders.find(key).ok()) else {
            return;
        };
        let value =
            match record.track.value_at(at) {
                Some(value)
                    if record
                        .track
                        .has_wrapped(from, at, value.abs_diff(shown.value)) =>
                {
                    if value < shown.value { FULL as u8 } else { 0 }
                }
                Some(value) => value,
                None => record.track.value_in_gap(at, shown.value),
            };
        if value != shown.value {
            self.move_slider(key, value);
            self.report_slider();
        }
    }

    /// Moves one that is shown, and reports that when the line has room.
    fn move_slider(&mut self, key: RecordKey, value: u8) {
        self.place_slider(key, value);
        self.remember(Some(Step::Slid(key, value)));
        self.slider_reports.waiting = Some((key, value));
    }

    /// Gives a slider a value, if it is shown.
    pub(in crate::engine) fn place_slider(&mut self, key: RecordKey, value: u8) {
        let project = self.project.clone();
        let shown = self.page.sliders.iter_mut().find(|shown| shown.key == key);
        let Some((shown, record)) = shown.zip(project.records.sliders.find(key).ok()) else {
            return;
        };
        shown.value = value;
        if let Some(register) = record.register {
            self.registers.set(register, value);
        }
        if record.sets_volume {
            self.volume = volume_of(value);
        }
        self.draw_slider(key, record, value);
    }

    /// Sends the newest value, if the line has had time for the last one.
    pub(in crate::engine) fn report_slider(&mut self) {
        if self.slider_reports.quiet_until <= self.now.uptime {
            self.flush_slider();
        }
    }

    /// Sends the newest value now, unless it has been sent.
    pub(in crate::engine) fn flush_slider(&mut self) {
        if let Some((key, value)) = self.slider_reports.waiting.take() {
            let pace = Duration::from_secs(REPORT_BITS.into()) / self.settings.baud.max(1);
            self.slider_reports.quiet_until = self.now.uptime + pace;
            self.emit(Event::Slid {
                opcode: key.opcode,
                id: key.id as u8,
                value,
            });
        }
    }
}
