//! A shape that is ready to draw.

use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Blend, Canvas, Color, Coverage, Painter, Picture, Point, Rect};

/// Layers, drawn in order. A clone shares their pixels.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Figure {
    layers: Vec<Layer>,
    bounds: Rect,
}

#[derive(Clone, Serialize, Deserialize)]
enum Layer {
    Rect(Rect, Color),
    Coverage(Rc<Coverage>, Color),
    Picture(Arc<Picture>, Point),
}

impl Figure {
    fn push(&mut self, bounds: Rect, layer: Layer) {
        self.bounds = self.bounds.union(bounds);
        self.layers.push(layer);
    }

    pub fn add_rect(&mut self, rect: Rect, color: Color) {
        self.push(rect, Layer::Rect(rect, color));
    }

    /// The outermost `width` pixels of `rect`.
    pub fn add_border(&mut self, rect: Rect, width: i32, color: Color) {
        let inner = rect.grow(-width);
        if inner.is_empty() {
            return self.add_rect(rect, color);
        }
        for side in rect.strips_around(inner) {
            self.add_rect(side, color);
        }
    }

    pub fn add(&mut self, coverage: Coverage, color: Color) {
        self.push(coverage.bounds(), Layer::Coverage(Rc::new(coverage), color));
    }

    pub fn add_picture(&mut self, picture: Arc<Picture>, at: Point) {
        self.push(Rect::new(at, picture.size()), Layer::Picture(picture, at));
    }

    /// Puts another figure on top.
    pub fn append(&mut self, other: Self) {
        self.bounds = self.bounds.union(other.bounds);
        self.layers.extend(other.layers);
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        let pixels = self.layers.iter().map(|layer| match layer {
            Layer::Rect(..) => 0,
            Layer::Coverage(coverage, _) => coverage.bytes(),
            Layer::Picture(picture, _) => picture.bytes(),
        });
        size_of_val(self.layers.as_slice()) + pixels.sum::<usize>()
    }

    /// Draws it, moved by `offset`.
    pub fn draw(&self, painter: &mut Painter<'_>, offset: Point) {
        for layer in &self.layers {
            match layer {
                Layer::Rect(rect, color) => painter.fill(rect.translate(offset), *color),
                Layer::Coverage(coverage, color) => painter.coverage(coverage, offset, *color),
                Layer::Picture(picture, at) => painter.picture(picture, *at + offset, Blend::Alpha),
            }
        }
    }

    /// As [`Figure::draw`], but all in one colour.
    pub fn draw_in(&self, painter: &mut Painter<'_>, offset: Point, color: Color) {
        for layer in &self.layers {
            match layer {
                Layer::Rect(rect, _) => painter.fill(rect.translate(offset), color),
                Layer::Coverage(coverage, _) => painter.coverage(coverage, offset, color),
                Layer::Picture(picture, at) => {
                    painter.silhouette(picture, *at + offset, color, u8::MAX)
                }
            }
        }
    }

    /// Copies from `source` just the pixels that drawing it would touch.
    pub fn restore(&self, painter: &mut Painter<'_>, source: &Canvas) {
        for layer in &self.layers {
            match layer {
                Layer::Rect(rect, _) => painter.within(*rect).copy(source),
                Layer::Coverage(coverage, _) => painter.copy_under(coverage, source),
                Layer::Picture(picture, at) => painter.copy_under_picture(picture, *at, source),
            }
        }
    }
}
