//! The fixed shapes, from their geometry to a [`Figure`].

mod ink;
mod solids;
#[cfg(test)]
mod tests;

pub use ink::Ink;
pub use solids::{Cuboid, Cylinder, Grid};

use self::ink::{add_curved, add_ellipse, add_polygon, add_rectangle};
use super::{Color, Figure, Path, Point, Raster, Rect, Size, Vector, center_of};

/// A shape with its place and colours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Line {
        from: Point,
        to: Point,
        width: i32,
        round: bool,
        color: Color,
    },
    /// The ellipse, or circle, that fills a rectangle.
    Ellipse {
        rect: Rect,
        ink: Ink,
    },
    /// `radii` are those of the corners; zero leaves them square.
    Rectangle {
        rect: Rect,
        radii: Size,
        ink: Ink,
    },
    Polygon {
        points: Vec<Point>,
        ink: Ink,
    },
    Cylinder(Cylinder),
    Cuboid(Cuboid),
    Grid(Grid),
}

impl Shape {
    /// A rectangle around the geometry; a frame or a thick line may reach further.
    pub fn extent(&self) -> Rect {
        match self {
            Self::Line { from, to, .. } => Rect::from_corners(*from, *to),
            Self::Ellipse { rect, .. } | Self::Rectangle { rect, .. } => *rect,
            Self::Polygon { points, .. } => points
                .iter()
                .fold(Rect::EMPTY, |all, point| all.union(Rect::around(*point, 0))),
            Self::Cylinder(cylinder) => cylinder.extent(),
            Self::Cuboid(cuboid) => cuboid.extent(),
            Self::Grid(grid) => grid.extent(),
        }
    }

    pub fn figure(&self, raster: Raster) -> Figure {
        let mut figure = Figure::default();
        self.add_to(&mut figure, raster);
        figure
    }

    /// Puts the shape on top of what `figure` holds.
    pub fn add_to(&self, figure: &mut Figure, raster: Raster) {
        match *self {
            Self::Line {
                from,
                to,
                width,
                round,
                color,
            } => {
                figure.add(line(from, to, width, round).fill(raster), color);
            }
            Self::Ellipse { rect, ink } => add_ellipse(figure, rect, ink, raster),
            Self::Rectangle { rect, radii, ink } if radii.area() == 0 => {
                add_rectangle(figure, rect, ink)
            }
            Self::Rectangle { rect, radii, ink } => {
                add_curved(figure, ink, raster, |path, by| {
                    let radii = ((radii.width + by) as f32, (radii.height + by) as f32);
                    path.rounded(rect.grow(by), radii)
                });
            }
            Self::Polygon { ref points, ink } => add_polygon(figure, points, ink, raster),
            Self::Cylinder(cylinder) => cylinder.add_to(figure, raster),
            Self::Cuboid(cuboid) => cuboid.add_to(figure, raster),
            Self::Grid(grid) => grid.add_to(figure),
        }
    }
}

fn line(from: Point, to: Point, width: i32, round: bool) -> Path {
    // An even width has no middle pixel. A shift of half a pixel keeps lines along an axis sharp.
    let shift = if width % 2 == 0 { 0.5 } else { 0.0 };
    let aside = match (from.x == to.x, from.y == to.y) {
        (_, true) => Vector::new(0.0, shift),
        (true, false) => Vector::new(shift, 0.0),
        (false, false) => Vector::ZERO,
    };
    let (from, to, width) = (center_of(from) + aside, center_of(to) + aside, width as f32);
    let path = Path::default().line(from, to, width);
    if round {
        path.disc(from, width / 2.0).disc(to, width / 2.0)
    } else {
        path
    }
}
