//! B1, and the hands of a clock.

use std::sync::Arc;

use crate::engine::Engine;
use crate::gfx::{Figure, Ink, Point, Pointer, Raster, Rect, Shape};
use crate::project::records::{Dial, Hand, Needle};
use crate::protocol::{Opcode, RecordKey, Refusal};

impl Dial {
    /// The disc on top of the hands, if there is one.
    pub(super) fn hub_figure(&self, clip: Rect) -> Figure {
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
}

impl Engine {
    pub(in crate::engine) fn draw_needle(
        &mut self,
        id: u8,
        record: &Needle,
        angle: u16,
    ) -> Result<(), Refusal> {
        let (key, screen) = (RecordKey::new(Opcode::NEEDLE, id), self.surface.bounds());
        let mut figure = self.hands(&record.dial, [(&record.hand, f32::from(angle % 360))])?;
        figure.append(Figure::clone(
            &self.figure(key, || record.dial.hub_figure(screen)),
        ));
        self.replace_figure(key, figure);
        Ok(())
    }

    /// Hands at their angles.
    pub(super) fn hands<'a>(
        &mut self,
        dial: &Dial,
        hands: impl IntoIterator<Item = (&'a Hand, f32)>,
    ) -> Result<Figure, Refusal> {
        let raster = Raster {
            clip: self.surface.bounds(),
            antialias: dial.antialias,
        };
        let mut figure = Figure::default();
        for (hand, degrees) in hands {
            match *hand {
                Hand::Drawn {
                    length,
                    width,
                    tail,
                    color,
                } => {
                    let center = dial.center;
                    let pointer = Pointer {
                        center,
                        length,
                        tail,
                        width,
                    };
                    figure.add(pointer.at(degrees, raster), color);
                }
                Hand::Picture {
                    picture,
                    pivot,
                    tail,
                } => {
                    let picture = self.assets.picture(picture)?;
                    let pivot = pivot.unwrap_or(Point::new(
                        picture.size().width / 2,
                        picture.size().height - 1 - tail,
                    ));
                    let (turned, at) = picture.turned(pivot, dial.center, degrees, raster.clip);
                    figure.add_picture(Arc::new(turned), at);
                }
            }
        }
        Ok(figure)
    }
}
