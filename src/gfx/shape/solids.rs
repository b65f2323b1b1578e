//! The shapes that are put together from others: cylinder, box and table.

use super::ink::{Ink, add_ellipse, add_polygon};
use crate::gfx::{Color, Figure, Point, Raster, Rect, Size};

/// An upright cylinder, seen from a little above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cylinder {
    /// The rectangle that its base ellipse fills.
    pub base: Rect,
    pub height: i32,
    pub fill: Color,
    pub top: Color,
    pub stroke: Option<Color>,
    pub stroke_width: i32,
}

impl Cylinder {
    fn lid(self) -> Rect {
        self.base.translate(Point::new(0, -self.height))
    }

    pub(super) fn extent(self) -> Rect {
        self.base.union(self.lid())
    }

    pub(super) fn add_to(self, figure: &mut Figure, raster: Raster) {
        let ink = |fill| Ink {
            fill: Some(fill),
            stroke: self.stroke,
            stroke_width: self.stroke_width,
        };
        let wall = Rect {
            top: self.lid().center().y,
            bottom: self.base.center().y + 1,
            ..self.base
        };
        add_ellipse(figure, self.base, ink(self.fill), raster);
        if let Some(color) = self.stroke {
            let by = self.stroke_width;
            let framed = Rect::from_edges(wall.left - by, wall.top, wall.right + by, wall.bottom);
            figure.add_rect(framed, color);
        }
        figure.add_rect(wall, self.fill);
        add_ellipse(figure, self.lid(), ink(self.top), raster);
    }
}

/// A box in oblique projection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cuboid {
    pub front: Rect,
    /// From the front face to the back face.
    pub depth: Point,
    pub fill: Color,
    /// The colour of the top face, or the bottom one if that is in sight.
    pub top: Color,
    pub side: Color,
    pub stroke: Option<Color>,
}

impl Cuboid {
    pub(super) fn extent(self) -> Rect {
        self.front.union(self.front.translate(self.depth))
    }

    pub(super) fn add_to(self, figure: &mut Figure, raster: Raster) {
        let Rect { left, top, .. } = self.front;
        let (right, bottom) = (self.front.right - 1, self.front.bottom - 1);
        let x = if self.depth.x < 0 { left } else { right };
        let y = if self.depth.y > 0 { bottom } else { top };
        let receding = |a: Point, b: Point| [a, b, b + self.depth, a + self.depth];
        let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
        let top_face = receding(Point::new(left, y), Point::new(right, y));
        let side_face = receding(Point::new(x, top), Point::new(x, bottom));
        let front_face = corners.map(|(x, y)| Point::new(x, y));
        let faces = [top_face, side_face, front_face];
        let edges = Ink {
            fill: None,
            stroke: self.stroke,
            stroke_width: 1,
        };
        for (points, color) in faces.iter().zip([self.top, self.side, self.fill]) {
            add_polygon(figure, points, Ink::filled(color), raster);
            add_polygon(figure, points, edges, raster);
        }
    }
}

/// An empty table: equal cells with lines between and around them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub at: Point,
    /// The inside of one cell.
    pub cell: Size,
    pub columns: i32,
    pub rows: i32,
    pub stroke: Color,
    pub stroke_width: i32,
    pub fill: Option<Color>,
    pub header_row: Option<Color>,
    pub header_column: Option<Color>,
}

impl Grid {
    fn pitch(self) -> Size {
        let Size { width, height } = self.cell;
        Size::new(width + self.stroke_width, height + self.stroke_width)
    }

    pub(super) fn extent(self) -> Rect {
        let width = self.columns * self.pitch().width + self.stroke_width;
        let height = self.rows * self.pitch().height + self.stroke_width;
        Rect::new(self.at, Size::new(width, height))
    }

    pub(super) fn add_to(self, figure: &mut Figure) {
        let (all, pitch) = (self.extent(), self.pitch());
        let column = |left, width| Rect::from_edges(left, all.top, left + width, all.bottom);
        let row = |top, height| Rect::from_edges(all.left, top, all.right, top + height);
        let backgrounds = [
            (all, self.fill),
            (column(all.left, pitch.width), self.header_column),
            (row(all.top, pitch.height), self.header_row),
        ];
        for (rect, color) in backgrounds {
            if let Some(color) = color {
                figure.add_rect(rect, color);
            }
        }
        for left in (0..=self.columns).map(|index| all.left + index * pitch.width) {
            figure.add_rect(column(left, self.stroke_width), self.stroke);
        }
        for top in (0..=self.rows).map(|index| all.top + index * pitch.height) {
            figure.add_rect(row(top, self.stroke_width), self.stroke);
        }
    }
}
