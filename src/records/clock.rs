//! Digital and analogue clocks and the weekday (opcodes 92, 93 and 9D). They keep running.

use std::rc::Rc;
use std::time::Duration;

use jiff::ZonedDateTime;
use jiff::fmt::strtime;
use jiff::tz::TimeZone;

use super::animation::{Animation, NextFrame, Running};
use super::common::corner;
use super::needle::{Dial, Hand};
use super::text::Text;
use crate::assets::PictureId;
use crate::gfx::{Blend, Color, Figure, Path, Point, Raster, Rect, center_of, heading};
use crate::layers::Context;
use crate::protocol::{RecordKey, Refusal};
use crate::reader::{COLOR, FLAG, Fields, LENGTH, List, Nested, Plain, schema};

/// The longest text that a clock's format may give, in bytes.
const MAX_CLOCK_TEXT: usize = 256;

/// From `elapsed` on to the start of the next second or minute.
fn next_tick(time: &ZonedDateTime, seconds: bool, elapsed: Duration) -> Option<Duration> {
    let whole = if seconds { 1 } else { 60 - time.second() };
    let past = Duration::from_nanos(time.subsec_nanosecond() as u64);
    Some(elapsed + Duration::from_secs(whole as u64) - past)
}

/// `[[analog_clock]]`
pub struct AnalogClock {
    dial: Dial,
    radius: i32,
    /// Centred on the dial, in place of the hour marks.
    face: Option<PictureId>,
    marks: Color,
    hour: Hand,
    minute: Hand,
    second: Option<Hand>,
}

pub fn analog_clock(fields: &mut Fields<'_, '_>) -> AnalogClock {
    const SECOND_COLOR: Color = Color::from_hex(0xF0_48_38);
    let radius = fields.required("radius", LENGTH);
    let color = fields.or("color", COLOR, Color::WHITE);
    let mut hand = |key, percent: i32, thinness: i32, tail: i32, color| {
        let length = (radius * percent / 100).max(1);
        let usual = Hand::drawn(length, (radius / thinness).clamp(1, 255), tail, color);
        let read = |hand: &mut Fields<'_, '_>| usual.read(hand);
        fields.or(key, Nested("a clock's hand", read), usual)
    };
    let hour = hand("hour", 52, 13, 0, color);
    let minute = hand("minute", 78, 20, 0, color);
    let second = hand("second", 86, 50, radius / 6, SECOND_COLOR);
    let files = fields.pictures();
    let clock = AnalogClock {
        dial: Dial::read(fields, (radius / 18).min(255), color),
        radius,
        face: fields.optional("face", files),
        marks: fields.or("marks", COLOR, color),
        hour,
        minute,
        second: fields.or("seconds", FLAG, true).then_some(second),
    };
    fields.covers(Rect::around(clock.dial.center, radius));
    clock
}

impl AnalogClock {
    fn hands(&self, cx: &mut Context) -> Result<Figure, Refusal> {
        let time = cx.clock.local_time();
        let second = self.second.map_or(0.0, |_| f32::from(time.second()));
        let minute = f32::from(time.minute()) + second / 60.0;
        let hour = f32::from(time.hour() % 12) + minute / 60.0;
        let hands = [(&self.hour, hour * 30.0), (&self.minute, minute * 6.0)];
        let second = self.second.as_ref().map(|hand| (hand, second * 6.0));
        self.dial.hands(hands.into_iter().chain(second), cx)
    }

    /// The record's picture, or else a mark for each hour.
    fn face(&self, key: RecordKey, cx: &mut Context) -> Result<Rc<Figure>, Refusal> {
        let (mut face, center) = (Figure::default(), self.dial.center);
        // A picture is not kept as a figure, since one under the media folder may change.
        if let Some(id) = self.face {
            let picture = cx.assets.picture(id)?;
            let at = center - picture.size().rect().center();
            face.add_picture(picture, at);
            return Ok(Rc::new(face));
        }
        let (clip, antialias) = (cx.surface.bounds(), self.dial.antialias);
        Ok(cx.surface.figure(key, || {
            let radius = self.radius as f32;
            let marks = (0..12u8).fold(Path::default(), |path, hour| {
                let along = heading(f32::from(hour) * 30.0);
                let inner = if hour % 3 == 0 { 0.84 } else { 0.91 };
                let place = |distance: f32| center_of(center) + along * distance;
                let width = (radius / 32.0).max(1.0);
                path.line(place(radius * inner), place(radius - 1.0), width)
            });
            face.add(marks.fill(Raster { clip, antialias }), self.marks);
            face
        }))
    }
}

impl Animation for AnalogClock {
    type State = ();

    const SHOWS_CLOCK: bool = true;

    fn corner(&self) -> Point {
        Rect::around(self.dial.center, self.radius).origin()
    }

    fn start(&self, key: RecordKey, cx: &mut Context) -> Result<(), Refusal> {
        self.face(key, cx)?;
        self.hands(cx).map(drop)
    }

    fn draw(running: &mut Running<Self>, elapsed: Duration, cx: &mut Context) -> NextFrame {
        let (key, clock) = (running.key, &running.record);
        let hands = clock.hands(cx)?;
        let mut figure = Figure::clone(&*clock.face(key, cx)?);
        figure.append(hands);
        figure.append(clock.dial.hub_figure(cx.surface.bounds()));
        cx.surface.replace_figure(key, figure);
        let time = cx.clock.local_time();
        Ok(next_tick(&time, clock.second.is_some(), elapsed))
    }
}

/// A `strftime` format that is known to work.
#[derive(Default)]
struct TimeFormat {
    pattern: String,
    /// Whether its text changes within a minute.
    has_seconds: bool,
}

impl TimeFormat {
    fn new(pattern: &str) -> Option<Self> {
        let text = |second| {
            let time = jiff::Timestamp::from_second(second).ok()?;
            let text = strtime::format(pattern, &time.to_zoned_datetime(TimeZone::UTC));
            text.ok().filter(|text| text.len() <= MAX_CLOCK_TEXT)
        };
        (pattern.len() <= MAX_CLOCK_TEXT).then_some(())?;
        Some(Self {
            has_seconds: text(0)? != text(1)?,
            pattern: pattern.to_owned(),
        })
    }
}

/// `[[digital_clock]]`
pub struct DigitalClock {
    text: Text,
    format: TimeFormat,
}

pub fn digital_clock(fields: &mut Fields<'_, '_>) -> DigitalClock {
    const FORMAT: Plain<TimeFormat> = Plain {
        wanted: "a strftime format such as \"%H:%M\", for a text of at most 256 bytes",
        schema: || schema::text_of(0..=MAX_CLOCK_TEXT),
        parse: |value| TimeFormat::new(value.get_ref().as_str()?),
    };
    DigitalClock {
        text: Text::read(fields, None),
        format: fields.required("format", FORMAT),
    }
}

impl Animation for DigitalClock {
    type State = ();

    const SHOWS_CLOCK: bool = true;

    fn corner(&self) -> Point {
        self.text.frame.at
    }

    fn start(&self, _: RecordKey, _: &mut Context) -> Result<(), Refusal> {
        Ok(())
    }

    fn draw(running: &mut Running<Self>, elapsed: Duration, cx: &mut Context) -> NextFrame {
        let (clock, time) = (&running.record, cx.clock.local_time());
        let text = strtime::format(&clock.format.pattern, &time)
            .map_err(|error| Refusal::Invalid(error.to_string()))?;
        clock.text.draw(running.key, &text, cx);
        Ok(next_tick(&time, clock.format.has_seconds, elapsed))
    }
}

/// `[[weekday]]`
pub struct Weekday {
    at: Point,
    /// Seven, from Monday.
    pictures: Vec<PictureId>,
}

pub fn weekday(fields: &mut Fields<'_, '_>) -> Weekday {
    let files = fields.pictures();
    Weekday {
        at: corner(fields),
        pictures: fields.required("files", List(files, 7..=7)),
    }
}

impl Animation for Weekday {
    /// The day that is on the screen.
    type State = Option<usize>;

    const SHOWS_CLOCK: bool = true;

    fn corner(&self) -> Point {
        self.at
    }

    fn start(&self, _: RecordKey, cx: &mut Context) -> Result<Self::State, Refusal> {
        for picture in &self.pictures {
            cx.assets.picture(*picture)?;
        }
        Ok(None)
    }

    fn draw(running: &mut Running<Self>, elapsed: Duration, cx: &mut Context) -> NextFrame {
        let (record, time) = (&running.record, cx.clock.local_time());
        let day = time.weekday().to_monday_zero_offset() as usize;
        if running.state.replace(day) != Some(day) {
            let picture = cx.assets.picture(record.pictures[day])?;
            let area = Rect::new(record.at, picture.size());
            let mut painter = cx.surface.replace_item(running.key, area, Rect::EMPTY);
            painter.picture(&picture, record.at, Blend::Alpha);
        }
        // Not only at midnight: the system's clock may be set meanwhile.
        Ok(next_tick(&time, false, elapsed))
    }
}
