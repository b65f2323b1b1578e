//! Needles (opcode B1), and the hands of a clock.

use std::sync::Arc;

use super::common::antialias;
use super::record::{Record, Show};
use crate::assets::PictureId;
use crate::gfx::{Color, Figure, Ink, Point, Pointer, Raster, Rect, Shape};
use crate::layers::Context;
use crate::protocol::{Refusal, Value};
use crate::reader::{COLOR, Fields, LENGTH, LINE_WIDTH, Number, POINT, RADIUS};

/// What hands turn around.
pub struct Dial {
    pub center: Point,
    /// The radius and colour of a disc on top of the hands.
    pub hub: Option<(i32, Color)>,
    pub antialias: bool,
}

impl Dial {
    pub fn read(fields: &mut Fields<'_, '_>, hub: i32, color: Color) -> Self {
        let hub = fields.or("hub", Number(0..=255), hub);
        let color = fields.or("hub_color", COLOR, color);
        Self {
            center: fields.required("center", POINT),
            hub: (hub > 0).then_some((hub, color)),
            antialias: antialias(fields),
        }
    }

    /// The disc on top of the hands, if there is one.
    pub fn hub_figure(&self, clip: Rect) -> Figure {
        let (mut figure, antialias) = (Figure::default(), self.antialias);
        if let Some((radius, color)) = self.hub {
            let hub = Shape::Ellipse {
                rect: Rect::around(self.center, radius),
                ink: Ink::filled(color),
            };
            hub.add_to(&mut figure, Raster { clip, antialias });
        }
        figure
    }

    /// Hands at their angles.
    pub fn hands<'a>(
        &self,
        hands: impl IntoIterator<Item = (&'a Hand, f32)>,
        cx: &mut Context,
    ) -> Result<Figure, Refusal> {
        let (clip, antialias) = (cx.surface.bounds(), self.antialias);
        let (mut figure, center) = (Figure::default(), self.center);
        for (hand, degrees) in hands {
            let (length, width, tail) = (hand.length, hand.width, hand.tail);
            if let Some((picture, pivot)) = hand.picture {
                let picture = cx.assets.picture(picture)?;
                let size = picture.size();
                let pivot = pivot.unwrap_or(Point::new(size.width / 2, size.height - 1 - tail));
                let (turned, at) = picture.turned(pivot, center, degrees, clip);
                figure.add_picture(Arc::new(turned), at);
            } else {
                let pointer = Pointer {
                    center,
                    length,
                    tail,
                    width,
                };
                figure.add(pointer.at(degrees, Raster { clip, antialias }), hand.color);
            }
        }
        Ok(figure)
    }
}

/// A needle, or a hand of a clock.
#[derive(Clone, Copy)]
pub struct Hand {
    length: i32,
    width: i32,
    tail: i32,
    color: Color,
    /// A picture that points up, in place of the drawn hand, and its pivot. Without a pivot it
    /// turns `tail` above the middle of its bottom edge.
    picture: Option<(PictureId, Option<Point>)>,
}

impl Hand {
    pub fn drawn(length: i32, width: i32, tail: i32, color: Color) -> Self {
        Self {
            length,
            width,
            tail,
            color,
            picture: None,
        }
    }

    /// Reads a table. Where that is silent, a drawn hand is like this one.
    pub fn read(self, fields: &mut Fields<'_, '_>) -> Self {
        let (files, pivot) = (fields.pictures(), fields.optional("pivot", POINT));
        let tail = fields.optional("tail", RADIUS);
        Self {
            length: fields.or("length", LENGTH, self.length),
            width: fields.or("width", LINE_WIDTH, self.width),
            tail: tail.unwrap_or(if fields.has("file") { 0 } else { self.tail }),
            color: fields.or("color", COLOR, self.color),
            picture: fields.optional("file", files).map(|id| (id, pivot)),
        }
    }
}

/// `[[needle]]`
pub struct Needle {
    dial: Dial,
    hand: Hand,
}

pub fn needle(fields: &mut Fields<'_, '_>) -> Needle {
    let hand = Hand::drawn(1, 1, 0, Color::WHITE).read(fields);
    if !fields.has("file") {
        fields.refuse_if_missing("length", &LENGTH);
        fields.refuse_if_missing("width", &LINE_WIDTH);
        fields.refuse_if_missing("color", &COLOR);
    }
    let dial = Dial::read(fields, 0, hand.picture.map_or(hand.color, |_| Color::WHITE));
    if hand.picture.is_none() {
        fields.covers(Rect::around(dial.center, hand.length.max(hand.tail)));
    }
    Needle { dial, hand }
}

impl Record for Needle {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, value, .. } = show;
        let (angle, screen) = (f32::from(value.number()? % 360), cx.surface.bounds());
        let mut figure = self.dial.hands([(&self.hand, angle)], cx)?;
        let hub = cx.surface.figure(key, || self.dial.hub_figure(screen));
        figure.append(Figure::clone(&hub));
        cx.surface.replace_figure(key, figure);
        Ok(())
    }

    fn full_value(&self) -> Value<'static> {
        Value::Number(359)
    }
}
