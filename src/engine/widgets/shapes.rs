//! DF to F6.

use std::rc::Rc;

use crate::engine::Engine;
use crate::gfx::{Color, Figure, Point, Raster, Rect, Shape};
use crate::project::records::{Dot, Drawing};
use crate::protocol::{Opcode, RecordKey, Refusal};

impl Engine {
    pub(in crate::engine) fn draw_shape(&mut self, key: RecordKey, record: &Drawing) {
        let clip = self.surface.bounds();
        let is_page = key.opcode == Opcode::FILLED_RECTANGLE && record.spans(clip);
        if is_page {
            self.change_page();
            if let Some(color) = plain_color(&record.shape, clip) {
                return self.surface.fill_page(color);
            }
        }
        let figure = self.figure(key, || {
            record.shape.figure(Raster {
                clip,
                antialias: record.antialias,
            })
        });
        match is_page {
            true => (self.surface).figure_page(&figure, self.project.screen.background),
            false => self.paint_figure(&figure, Point::ORIGIN),
        }
    }

    pub(in crate::engine) fn draw_point(
        &mut self,
        id: u8,
        record: &Dot,
        at: Option<(u16, u16)>,
    ) -> Result<(), Refusal> {
        let key = RecordKey::new(Opcode::POINT, id);
        let at = at.map(super::point).or(record.at);
        let at = at.ok_or_else(|| {
            Refusal::Invalid(format!(
                "{key} has no `at`, so the command must give x and y"
            ))
        })?;
        let Drawing {
            shape, antialias, ..
        } = &record.drawing;
        let figure = self.figure(key, || {
            shape.figure(Raster {
                clip: shape.extent(),
                antialias: *antialias,
            })
        });
        self.paint_figure(&figure, at);
        Ok(())
    }

    /// The record's figure, which `make` is asked for only once.
    pub(super) fn figure(&mut self, key: RecordKey, make: impl FnOnce() -> Figure) -> Rc<Figure> {
        self.figures.get(&key).unwrap_or_else(|| {
            let figure = Rc::new(make());
            self.figures.insert(key, figure.clone(), figure.bytes());
            figure
        })
    }

    pub(super) fn paint_figure(&mut self, figure: &Figure, offset: Point) {
        self.surface
            .paint(figure.bounds().translate(offset), |painter| {
                figure.draw(painter, offset)
            });
    }
}

/// The one colour that a shape gives all of `area`, if it is a square-cornered fill.
fn plain_color(shape: &Shape, area: Rect) -> Option<Color> {
    match *shape {
        Shape::Rectangle { rect, radii, ink } if radii.area() == 0 && rect.covers(area) => ink.fill,
        _ => None,
    }
}
