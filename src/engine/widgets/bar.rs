//! B0.

use std::ops::Range;

use crate::engine::Engine;
use crate::engine::surface::Reading;
use crate::gfx::{Color, Figure, Ink, Painter, Point, Raster, Rect, Shape, Size};
use crate::project::records::Bar;
use crate::protocol::{Direction, Opcode, RecordKey};

impl Bar {
    /// The length of the track.
    pub fn length(&self) -> i32 {
        if self.direction.is_horizontal() {
            self.rect.width()
        } else {
            self.rect.height()
        }
    }

    /// The part of the track that lies at these distances from its start.
    pub(super) fn part(&self, Range { start, end }: Range<i32>) -> Rect {
        let rect = self.rect;
        match self.direction {
            Direction::Right => Rect {
                left: rect.left + start,
                right: rect.left + end,
                ..rect
            },
            Direction::Left => Rect {
                left: rect.right - end,
                right: rect.right - start,
                ..rect
            },
            Direction::Down => Rect {
                top: rect.top + start,
                bottom: rect.top + end,
                ..rect
            },
            Direction::Up => Rect {
                top: rect.bottom - end,
                bottom: rect.bottom - start,
                ..rect
            },
        }
    }

    /// The whole track as a shape.
    pub(super) fn figure(&self, screen: Rect) -> Figure {
        let radius = self.radius.min(
            self.rect
                .width()
                .min(self.rect.height())
                .unsigned_abs()
                .div_ceil(2) as i32,
        );
        let shape = Shape::Rectangle {
            rect: self.rect,
            radii: Size::new(radius, radius),
            ink: Ink::filled(Color::BLACK),
        };
        // The far end is drawn further back too, so it is needed even if it is off screen.
        let clip = screen.union(screen.translate(self.far_end_from(0)));
        shape.figure(Raster {
            clip,
            antialias: self.antialias,
        })
    }

    /// Around the pixels that differ between two lengths.
    fn change(&self, from: i32, to: i32) -> Rect {
        if from == to {
            return Rect::EMPTY;
        }
        let end = self.radius.min(self.rect.width().min(self.rect.height())) + 1;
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
    pub(super) fn draw(&self, painter: &mut Painter<'_>, figure: &Figure, length: i32) {
        if let Some(track) = self.track {
            figure.draw_in(painter, Point::ORIGIN, track);
        }
        figure.draw_in(
            &mut painter.within(self.part(0..length / 2)),
            Point::ORIGIN,
            self.color,
        );
        let back = Point::ORIGIN - self.far_end_from(length);
        figure.draw_in(
            &mut painter.within(self.part(length / 2..length)),
            back,
            self.color,
        );
    }
}

impl Engine {
    pub(in crate::engine) fn draw_bar(&mut self, id: u8, record: &Bar, value: u16) {
        let (value, track) = (i32::from(value), record.length());
        let length = record
            .max
            .map(i32::from)
            .map_or(value, |max| (value * track + max / 2) / max);
        let (key, length) = (RecordKey::new(Opcode::BAR, id), length.min(track));
        let screen = self.surface.bounds();
        let figure = self.figure(key, || record.figure(screen));
        let areas = match self.surface.gauges.take(key) {
            Some((Reading::Length(earlier), spoiled)) => [record.change(earlier, length), spoiled],
            _ => [record.rect, Rect::EMPTY],
        };
        for area in areas.into_iter().filter(|area| !area.is_empty()) {
            record.draw(&mut self.surface.live(area), &figure, length);
        }
        self.surface
            .gauges
            .add(key, record.rect, Reading::Length(length));
    }
}
