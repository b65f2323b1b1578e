//! 92, 93 and 9D: the clocks, which keep running.

use std::rc::Rc;
use std::time::Duration;

use jiff::ZonedDateTime;

use crate::engine::Engine;
use crate::engine::animation::{Animation, Progress};
use crate::gfx::{Blend, Figure, Path, Point, Raster, Rect, center_of, heading};
use crate::project::records::{AnalogClock, DigitalClock, Weekday};
use crate::protocol::{Opcode, RecordKey, Refusal};

/// From `elapsed` on to the start of the next second or minute.
fn next_tick(time: &ZonedDateTime, seconds: bool, elapsed: Duration) -> Option<Duration> {
    let whole = if seconds {
        1
    } else {
        60 - time.second() as u64
    };
    Some(
        elapsed + Duration::from_secs(whole)
            - Duration::from_nanos(time.subsec_nanosecond() as u64),
    )
}

struct Digits(u8);

impl Animation for Digits {
    fn show(
        &mut self,
        engine: &mut Engine,
        elapsed: Duration,
    ) -> Result<Option<Duration>, Refusal> {
        let (project, time) = (engine.project.clone(), engine.local_time());
        let record = project.records.digital_clocks.get(self.0)?;
        let text = record
            .format
            .apply(&time)
            .map_err(|error| Refusal::Invalid(error.to_string()))?;
        engine.draw_text(
            RecordKey::new(Opcode::DIGITAL_CLOCK, self.0),
            &record.text,
            &text,
        );
        Ok(next_tick(&time, record.format.has_seconds, elapsed))
    }
}

struct Hands(u8);

impl Hands {
    fn figure(record: &AnalogClock, engine: &mut Engine) -> Result<Figure, Refusal> {
        let time = engine.local_time();
        let second = if record.second.is_some() {
            f32::from(time.second())
        } else {
            0.0
        };
        let minute = f32::from(time.minute()) + second / 60.0;
        let hour = f32::from(time.hour() % 12) + minute / 60.0;
        let second = record.second.as_ref().map(|hand| (hand, second * 6.0));
        engine.hands(
            &record.dial,
            [(&record.hour, hour * 30.0), (&record.minute, minute * 6.0)]
                .into_iter()
                .chain(second),
        )
    }
}

impl Animation for Hands {
    fn show(
        &mut self,
        engine: &mut Engine,
        elapsed: Duration,
    ) -> Result<Option<Duration>, Refusal> {
        let project = engine.project.clone();
        let record = project.records.analog_clocks.get(self.0)?;
        let hands = Self::figure(record, engine)?;
        let key = RecordKey::new(Opcode::ANALOG_CLOCK, self.0);
        let mut figure = Figure::clone(&*engine.clock_face(key, record)?);
        figure.append(hands);
        figure.append(record.dial.hub_figure(engine.surface.bounds()));
        engine.replace_figure(key, figure);
        Ok(next_tick(
            &engine.local_time(),
            record.second.is_some(),
            elapsed,
        ))
    }
}

struct Day {
    id: u8,
    shown: Option<usize>,
}

impl Animation for Day {
    fn show(
        &mut self,
        engine: &mut Engine,
        elapsed: Duration,
    ) -> Result<Option<Duration>, Refusal> {
        let (project, time) = (engine.project.clone(), engine.local_time());
        let record = project.records.weekdays.get(self.id)?;
        let day = time.weekday().to_monday_zero_offset() as usize;
        if self.shown.replace(day) != Some(day) {
            let picture = engine.assets.picture(record.pictures[day])?;
            let (key, area) = (
                RecordKey::new(Opcode::WEEKDAY, self.id),
                Rect::new(record.at, picture.size()),
            );
            engine
                .replace_live(key, area)
                .picture(&picture, record.at, Blend::Alpha);
        }
        // Not only at midnight: the system's clock may be set meanwhile.
        Ok(next_tick(&time, false, elapsed))
    }

    fn progress(&self) -> Progress {
        Progress::Shown(self.shown)
    }

    fn recall(&mut self, progress: Progress) {
        if let Progress::Shown(shown) = progress {
            self.shown = shown;
        }
    }
}

impl Engine {
    pub(in crate::engine) fn start_digital_clock(&mut self, id: u8, record: &DigitalClock) {
        self.start_animation(
            RecordKey::new(Opcode::DIGITAL_CLOCK, id),
            record.text.frame.at,
            Digits(id),
        );
    }

    pub(in crate::engine) fn start_analog_clock(
        &mut self,
        id: u8,
        record: &AnalogClock,
    ) -> Result<(), Refusal> {
        let key = RecordKey::new(Opcode::ANALOG_CLOCK, id);
        self.clock_face(key, record)?;
        Hands::figure(record, self)?;
        self.start_animation(
            key,
            Rect::around(record.dial.center, record.radius).origin(),
            Hands(id),
        );
        Ok(())
    }

    pub(in crate::engine) fn start_weekday(
        &mut self,
        id: u8,
        record: &Weekday,
    ) -> Result<(), Refusal> {
        for picture in &record.pictures {
            self.assets.picture(*picture)?;
        }
        self.start_animation(
            RecordKey::new(Opcode::WEEKDAY, id),
            record.at,
            Day { id, shown: None },
        );
        Ok(())
    }

    /// The record's picture, or else a mark for each hour.
    fn clock_face(&mut self, key: RecordKey, record: &AnalogClock) -> Result<Rc<Figure>, Refusal> {
        let (mut face, center): (_, Point) = (Figure::default(), record.dial.center);
        // A picture is not kept as a figure, since one under the media folder may change.
        if let Some(id) = record.face {
            let picture = self.assets.picture(id)?;
            let at = center - picture.size().rect().center();
            face.add_picture(picture, at);
            return Ok(Rc::new(face));
        }
        let raster = Raster {
            clip: self.surface.bounds(),
            antialias: record.dial.antialias,
        };
        Ok(self.figure(key, || {
            let radius = record.radius as f32;
            let marks = (0..12u8).fold(Path::default(), |path, hour| {
                let (along, inner) = (
                    heading(f32::from(hour) * 30.0),
                    if hour % 3 == 0 { 0.84 } else { 0.91 },
                );
                let place = |distance: f32| center_of(center) + along * distance;
                path.line(
                    place(radius * inner),
                    place(radius - 1.0),
                    (radius / 32.0).max(1.0),
                )
            });
            face.add(marks.fill(raster), record.marks);
            face
        }))
    }
}
