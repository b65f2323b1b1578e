//! Progress bars (opcode B0).

use std::ops::Range;
use std::sync::Arc;

use super::common::{antialias, rect};
use super::record::{Record, Show};
use crate::gfx::{Color, Figure, Ink, Painter, Point, Raster, Rect, Shape, Size};
use crate::layers::{Context, Reading};
use crate::protocol::{Direction, Refusal, Value};
use crate::reader::{COLOR, DIRECTION, Fields, Number, RADIUS};

/// `[[bar]]`
pub struct Bar {
    pub rect: Rect,
    /// The way that it grows.
    pub direction: Direction,
    pub color: Color,
    pub track: Option<Color>,
    /// The value of a full bar. Without it a value is a length in pixels.
    pub max: Option<u16>,
    pub radius: i32,
    pub antialias: bool,
}

pub fn bar(fields: &mut Fields<'_, '_>) -> Bar {
    Bar {
        rect: rect(fields),
        direction: fields.required("direction", DIRECTION),
        color: fields.required("color", COLOR),
        track: fields.optional("track", COLOR),
        max: fields.optional("max", Number(1..=u16::MAX)),
        radius: fields.or("radius", RADIUS, 0),
        antialias: antialias(fields),
    }
}

impl Bar {
    /// The length of the track.
    pub fn length(&self) -> i32 {
        self.direction.length_of(self.rect.size())
    }

    pub fn thickness(&self) -> i32 {
        self.rect.width().min(self.rect.height())
    }

    /// The part of the track that lies at these distances from its start.
    pub fn part(&self, Range { start, end }: Range<i32>) -> Rect {
        let mut part = self.rect;
        match self.direction {
            Direction::Right => (part.left, part.right) = (part.left + start, part.left + end),
            Direction::Left => (part.left, part.right) = (part.right - end, part.right - start),
            Direction::Down => (part.top, part.bottom) = (part.top + start, part.top + end),
            Direction::Up => (part.top, part.bottom) = (part.bottom - end, part.bottom - start),
        }
        part
    }

    /// The whole track as a shape.
    pub fn figure(&self, screen: Rect) -> Figure {
        let radius = self.radius.min((self.thickness() + 1) / 2);
        let shape = Shape::Rectangle {
            rect: self.rect,
            radii: Size::new(radius, radius),
            ink: Ink::filled(Color::BLACK),
        };
        // The far end is drawn further back too, so it is needed even if it is off screen.
        let clip = screen.union(screen.translate(self.far_end_from(0)));
        let antialias = self.antialias;
        shape.figure(Raster { clip, antialias })
    }

    /// Around the pixels that differ between two lengths.
    fn change(&self, from: i32, to: i32) -> Rect {
        if from == to {
            return Rect::EMPTY;
        }
        let end = self.radius.min(self.thickness()) + 1;
        // In a short bar the two rounded ends cut each other off.
        let start = Some(from.min(to) - end).filter(|start| *start > end);
        self.part(start.unwrap_or(0)..from.max(to))
    }

    /// From where the bar ends at this length to where the track ends.
    fn far_end_from(&self, length: i32) -> Point {
        self.part(self.length()..self.length()).origin() - self.part(length..length).origin()
    }

    /// Draws the track, filled for `length` pixels. The rounded end of the filled
    /// part is the track's own far end moved back, so no value needs a new shape.
    pub fn draw(&self, painter: &mut Painter<'_>, figure: &Figure, length: i32) {
        if let Some(track) = self.track {
            figure.draw_in(painter, Point::ORIGIN, track);
        }
        let back = Point::ORIGIN - self.far_end_from(length);
        for (half, offset) in [(0..length / 2, Point::ORIGIN), (length / 2..length, back)] {
            figure.draw_in(&mut painter.within(self.part(half)), offset, self.color);
        }
    }
}

impl Record for Bar {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, value, .. } = show;
        let (value, track) = (i32::from(value.number()?), self.length());
        let max = self.max.map(i32::from);
        let length = max.map_or(value, |max| (value * track + max / 2) / max);
        let (surface, length) = (&mut cx.surface, length.min(track));
        let screen = surface.bounds();
        let figure = surface.figure(key, || self.figure(screen));
        let areas = match surface.readings.take(key) {
            Some((Reading::Length(earlier), overdrawn)) => {
                [self.change(earlier, length), overdrawn]
            }
            _ => [self.rect, Rect::EMPTY],
        };
        for area in areas.into_iter().filter(|area| !area.is_empty()) {
            self.draw(&mut surface.live(area), &figure, length);
        }
        let reading = Reading::Length(length);
        surface.readings.add(key, self.rect, reading);
        Ok(())
    }

    fn full_value(&self) -> Value<'static> {
        Value::Number(self.max.unwrap_or(self.length() as u16))
    }
}
