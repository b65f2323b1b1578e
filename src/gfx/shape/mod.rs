//! The fixed shapes, from their geometry to a [`Figure`].

mod solids;
#[cfg(test)]
mod tests;

pub use solids::{Cuboid, Cylinder, Grid};

use super::{Color, Figure, Path, Point, Raster, Rect, Size, Vector, center_of};

/// The colours of a closed shape.
///
/// A stroke alone is an outline on the outermost pixels of the stated size.
/// With a fill it is a frame, which lies outside the stated size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ink {
    pub fill: Option<Color>,
    pub stroke: Option<Color>,
    pub stroke_width: i32,
}

impl Ink {
    pub fn filled(color: Color) -> Self {
        Self {
            fill: Some(color),
            ..Self::default()
        }
    }
}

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
            Self::Ellipse { rect, ink } => {
                add_curved(figure, ink, raster, |path, by| path.ellipse(rect.grow(by)));
            }
            Self::Rectangle { rect, radii, ink } if radii.area() == 0 => {
                add_square(figure, rect, ink)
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
    // An even width has no middle pixel. Half a pixel aside, level and upright lines stay sharp.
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

fn add_square(figure: &mut Figure, rect: Rect, ink: Ink) {
    if let Some(color) = ink.stroke {
        let outside = if ink.fill.is_some() {
            ink.stroke_width
        } else {
            0
        };
        figure.add_border(rect.grow(outside), ink.stroke_width, color);
    }
    if let Some(color) = ink.fill {
        figure.add_rect(rect, color);
    }
}

/// `outline` appends the shape to a path, grown by so many pixels.
fn add_curved(figure: &mut Figure, ink: Ink, raster: Raster, outline: impl Fn(Path, i32) -> Path) {
    if let Some(color) = ink.stroke {
        // A frame reaches a little under the fill, so that no seam shows between them.
        let (outer, inner) = match ink.fill {
            Some(_) => (ink.stroke_width, -2),
            None => (0, -ink.stroke_width),
        };
        let band = outline(outline(Path::default(), outer), inner);
        figure.add(band.fill_between(raster), color);
    }
    if let Some(color) = ink.fill {
        figure.add(outline(Path::default(), 0).fill(raster), color);
    }
}

fn add_polygon(figure: &mut Figure, points: &[Point], ink: Ink, raster: Raster) {
    let corners = || points.iter().copied().map(center_of);
    let inside = Path::default().polygon(corners());
    let edges = || {
        let sides = corners().zip(corners().cycle().skip(1));
        sides.fold(Path::default(), |path, (from, to)| path.line(from, to, 1.0))
    };
    if let Some(color) = ink.stroke {
        let band = match (ink.fill, ink.stroke_width) {
            (Some(_), width) => inside.stroke((2 * width + 1) as f32, raster),
            (None, 1) => edges().fill(raster),
            (None, width) => inside.stroke(width as f32, raster),
        };
        figure.add(band, color);
    }
    if let Some(color) = ink.fill {
        // The outline runs through pixel centres, and the pixels on it belong to the shape.
        figure.add(inside.fill(raster), color);
        figure.add(edges().fill(raster), color);
    }
}
