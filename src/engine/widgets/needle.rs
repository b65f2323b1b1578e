//! B1, and the hands of a clock.

use std::sync::Arc;

use crate::engine::Engine;
use crate::gfx::{Figure, Point, Pointer, Raster};
use crate::project::records::{Dial, Hand, Needle};
use crate::protocol::{Opcode, RecordKey, Refusal};

impl Engine {
    pub(in crate::engine) fn draw_needle(
        &mut self,
        id: u8,
        record: &Needle,
        angle: u16,
    ) -> Result<(), Refusal> {
        let figure = self.hands(&record.dial, [(&record.hand, f32::from(angle % 360))])?;
        self.replace_figure(RecordKey::new(Opcode::NEEDLE, id), figure);
        Ok(())
    }

    /// Hands at their angles, under the dial's hub.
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
        if let Some((radius, color)) = dial.hub {
            // A disc is a stroke that is as wide as it is long.
            let hub = Pointer {
                center: dial.center,
                length: radius,
                tail: radius,
                width: 2 * radius + 1,
            };
            figure.add(hub.at(0.0, raster), color);
        }
        Ok(figure)
    }
}
