//! A shape that is ready to draw.

use super::{Color, Coverage, Painter, Point, Rect};

/// Coloured layers, drawn in order.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    layers: Vec<(Layer, Color)>,
    bounds: Rect,
}

#[derive(Clone, Debug)]
enum Layer {
    Rect(Rect),
    Coverage(Coverage),
}

impl Figure {
    pub fn add_rect(&mut self, rect: Rect, color: Color) {
        self.bounds = self.bounds.union(rect);
        self.layers.push((Layer::Rect(rect), color));
    }

    /// The outermost `width` pixels of `rect`.
    pub fn add_border(&mut self, rect: Rect, width: i32, color: Color) {
        let inner = rect.grow(-width);
        if inner.is_empty() {
            return self.add_rect(rect, color);
        }
        for side in [
            Rect {
                bottom: inner.top,
                ..rect
            },
            Rect {
                top: inner.bottom,
                ..rect
            },
            Rect {
                left: rect.left,
                right: inner.left,
                ..inner
            },
            Rect {
                left: inner.right,
                right: rect.right,
                ..inner
            },
        ] {
            self.add_rect(side, color);
        }
    }

    pub fn add(&mut self, coverage: Coverage, color: Color) {
        self.bounds = self.bounds.union(coverage.bounds());
        self.layers.push((Layer::Coverage(coverage), color));
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        let runs = self.layers.iter().map(|(layer, _)| match layer {
            Layer::Rect(_) => 0,
            Layer::Coverage(coverage) => coverage.bytes(),
        });
        size_of_val(self.layers.as_slice()) + runs.sum::<usize>()
    }

    /// Draws it, moved by `offset`.
    pub fn draw(&self, painter: &mut Painter<'_>, offset: Point) {
        for (layer, color) in &self.layers {
            layer.draw(painter, offset, *color);
        }
    }

    /// As [`Figure::draw`], but all in one colour.
    pub fn draw_in(&self, painter: &mut Painter<'_>, offset: Point, color: Color) {
        for (layer, _) in &self.layers {
            layer.draw(painter, offset, color);
        }
    }
}

impl Layer {
    fn draw(&self, painter: &mut Painter<'_>, offset: Point, color: Color) {
        match self {
            Self::Rect(rect) => painter.fill(rect.translate(offset), color),
            Self::Coverage(coverage) => painter.coverage(coverage, offset, color),
        }
    }
}
