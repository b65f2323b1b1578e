//! B1, and the hands of a clock.

use std::sync::Arc;

use crate::engine::Engine;
use crate::gfx::{Figure, Ink, Path, Point, Raster, Rect, Shape, Vector, center_of, heading};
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
                    let (center, along) = (center_of(dial.center), heading(degrees));
                    let side = Vector::new(along.y, -along.x) * (width as f32 / 2.0);
                    // The ends are round, and reach just as far as the record says.
                    let cap = (width as f32 / 2.0).min(length as f32);
                    let tip = center + along * (length as f32 + 0.5 - cap);
                    let end = center - along * (tail as f32 + 0.5 - cap).max(0.0);
                    let shaft =
                        Path::default().polygon([end + side, tip + side, tip - side, end - side]);
                    figure.add(shaft.disc(tip, cap).disc(end, cap).fill(raster), color);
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
            Shape::Ellipse {
                rect: Rect::around(dial.center, radius),
                ink: Ink::filled(color),
            }
            .add_to(&mut figure, raster);
        }
        Ok(figure)
    }
}
