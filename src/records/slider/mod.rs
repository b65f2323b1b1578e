//! Straight and round sliders (opcodes 94 to 97).

mod record;
mod track;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use record::{Slider, ring_slider, slider};

use self::record::Knob;
use self::track::{FULL, Track, filled};
use super::record::{Record, Restored, SavedLayer, Show, Shown};
use crate::gfx::{Figure, Ink, Point, Raster, Rect, Shape};
use crate::layers::{Context, Damaged, Depth, Effect, Layer, LayerId, SectionWriter, Stroke};
use crate::protocol::{MAX_VOLUME, Refusal};

/// The volume that a slider's value stands for.
fn volume_of(value: u8) -> u8 {
    ((i32::from(value) * i32::from(MAX_VOLUME) + FULL / 2) / FULL) as u8
}

impl Record for Slider {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, stack, .. } = show;
        let reach = match self.knob {
            Knob::None => 0,
            Knob::Disc { radius, .. } => radius,
            Knob::Picture(id) => {
                let size = cx.assets.picture(id)?.size();
                size.width.max(size.height) / 2
            }
        };
        stack.erase_at(key, self.track.corner(), cx);
        let stored = |register| cx.values.registers.get(register).min(FULL as u8);
        let mut value = self.register.map_or(self.value, stored);
        // Several values give the same volume, so the one that was dragged to is kept if it fits.
        if self.sets_volume && volume_of(value) != cx.values.volume {
            value = (i32::from(cx.values.volume) * FULL / i32::from(MAX_VOLUME)) as u8;
        }
        let shown = Shown::new(key, self, State { value, reach });
        shown.paint(cx);
        stack.add(shown, cx);
        Ok(())
    }

    fn restore(self: Arc<Self>, saved: SavedLayer<'_>, _: &mut Context) -> Restored {
        let state: State = saved.section.read(1)?;
        Damaged::unless(i32::from(state.value) <= FULL && u16::try_from(state.reach).is_ok())?;
        Ok(Some(Shown::new(saved.key, self, state)))
    }
}

type ShownSlider = Shown<Slider, State>;

#[derive(Serialize, Deserialize)]
struct State {
    value: u8,
    /// How far the knob reaches from its middle.
    reach: i32,
}

impl ShownSlider {
    fn paint(&self, cx: &mut Context) {
        let (key, record, clip) = (self.key, &self.record, cx.surface.bounds());
        let (at, antialias) = (record.track.place(self.state.value), record.antialias);
        let mut knob = Figure::default();
        match record.knob {
            Knob::None => {}
            Knob::Disc { radius, color } => {
                let (rect, ink) = (Rect::around(at, radius), Ink::filled(color));
                Shape::Ellipse { rect, ink }.add_to(&mut knob, Raster { clip, antialias });
            }
            // A knob whose picture has become unreadable is left out.
            Knob::Picture(id) => {
                if let Ok(picture) = cx.assets.picture(id) {
                    let corner = at - picture.size().rect().center();
                    knob.add_picture(picture, corner);
                }
            }
        }
        match &record.track {
            Track::Straight(bar) => {
                let track = cx.surface.figure(key, || bar.figure(clip));
                let area = bar.rect.union(knob.bounds());
                let length = (i32::from(self.state.value) * bar.length() + FULL / 2) / FULL;
                let mut painter = cx.surface.replace_item(key, area, Rect::EMPTY);
                bar.draw(&mut painter, &track, length);
                knob.draw(&mut painter, Point::ORIGIN);
            }
            Track::Round(ring, arc) => {
                let track = cx.surface.figure(key, || ring.arcs(ring.track, clip));
                let mut figure = Figure::clone(&track);
                figure.append(ring.arcs([(ring.color, filled(*arc, self.state.value))], clip));
                figure.append(knob);
                cx.surface.replace_figure(key, figure);
            }
        }
    }

    /// Takes a finger's value, and reports it `at_once` or when the line has room.
    fn slide_to(&mut self, value: u8, at_once: bool, cx: &mut Context) {
        self.set_value(value.into(), cx);
        cx.outputs.slider_reports.waiting = Some((self.key, value));
        cx.report_slider(at_once);
        cx.outputs.request(Effect::Set(self.key, value.into()));
    }
}

impl Layer for ShownSlider {
    fn id(&self) -> LayerId {
        LayerId::of_record(Depth::ITEM, self.key)
    }

    fn save(&self, snapshot: &mut SectionWriter<'_>) {
        snapshot.add_record(self.key, 1, &self.state);
    }

    fn corner(&self) -> Option<Point> {
        Some(self.record.track.corner())
    }

    fn touch_area(&self) -> Option<Rect> {
        Some(self.record.track.bounds(self.state.reach))
    }

    fn press(&mut self, at: Point, cx: &mut Context) -> bool {
        let value = self.record.track.value_of_press(at, self.state.reach);
        value.map(|it| self.slide_to(it, true, cx)).is_some()
    }

    fn drag(&mut self, Stroke { previous, at, .. }: Stroke, cx: &mut Context) -> bool {
        let value = self
            .record
            .track
            .value_of_drag(previous, at, self.state.value);
        if value != self.state.value {
            self.slide_to(value, false, cx);
        }
        false
    }

    fn set_value(&mut self, value: usize, cx: &mut Context) {
        self.state.value = value.min(FULL as usize) as u8;
        if let Some(register) = self.record.register {
            cx.values.registers.set(register, self.state.value);
        }
        if self.record.sets_volume {
            cx.values.volume = volume_of(self.state.value);
        }
        self.paint(cx);
    }
}
