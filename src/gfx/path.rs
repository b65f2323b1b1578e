//! Outlines, and their scan conversion.
//!
//! Floats place the few points of an outline; the scan conversion is fixed-point.

use zeno::{Cap, Command, Fill, Join, Mask, PathBuilder, Stroke, Style, Vector};

use super::{Coverage, Point, Rect};

/// How far a cubic's control points lie along the tangents of a quarter circle.
const KAPPA: f32 = 0.552_284_8;

/// The scan converter loses precision along a longer slanted edge, so those are cut up.
const LONGEST_EDGE: f32 = 512.0;

/// The middle of a pixel.
pub fn center_of(pixel: Point) -> Vector {
    Vector::new(pixel.x as f32 + 0.5, pixel.y as f32 + 0.5)
}

/// The unit vector for an angle in degrees, clockwise from twelve o'clock.
pub fn heading(degrees: f32) -> Vector {
    let (sin, cos) = degrees.to_radians().sin_cos();
    Vector::new(sin, -cos)
}

/// Closed outlines, all drawn clockwise, so that overlapping ones unite.
#[derive(Clone, Debug, Default)]
pub struct Path {
    commands: Vec<Command>,
}

impl Path {
    /// A rectangle whose corners are quarters of an ellipse with these radii.
    pub fn rounded(self, rect: Rect, radii: (f32, f32)) -> Self {
        if rect.is_empty() {
            return self;
        }
        let edges = [rect.left, rect.top, rect.right, rect.bottom];
        self.round_box(edges.map(|edge| edge as f32), radii)
    }

    fn round_box(mut self, [left, top, right, bottom]: [f32; 4], radii: (f32, f32)) -> Self {
        let rx = radii.0.clamp(0.0, (right - left) / 2.0);
        let ry = radii.1.clamp(0.0, (bottom - top) / 2.0);
        let corners = [
            ((right, top), (-rx, 0.0), (0.0, ry)),
            ((right, bottom), (0.0, -ry), (-rx, 0.0)),
            ((left, bottom), (rx, 0.0), (0.0, -ry)),
            ((left, top), (0.0, ry), (rx, 0.0)),
        ];
        self.commands.move_to((left + rx, top));
        for (corner, before, after) in corners {
            let [corner, before, after] = [corner, before, after].map(Vector::from);
            self.commands.line_to(corner + before).curve_to(
                corner + before * (1.0 - KAPPA),
                corner + after * (1.0 - KAPPA),
                corner + after,
            );
        }
        self.commands.close();
        self
    }

    /// The ellipse that fills `rect`.
    pub fn ellipse(self, rect: Rect) -> Self {
        self.rounded(rect, (f32::MAX, f32::MAX))
    }

    pub fn disc(self, center: Vector, radius: f32) -> Self {
        let Vector { x, y } = center;
        let edges = [x - radius, y - radius, x + radius, y + radius];
        self.round_box(edges, (radius, radius))
    }

    pub fn polygon(mut self, points: impl IntoIterator<Item = Vector>) -> Self {
        let mut points = points.into_iter();
        if let Some(first) = points.next() {
            self.commands.move_to(first);
            let mut from = first;
            for to in points.chain([first]) {
                let pieces = (from.distance_to(to) / LONGEST_EDGE) as u16 + 1;
                for piece in 1..pieces {
                    self.commands
                        .line_to(from + (to - from) * (f32::from(piece) / f32::from(pieces)));
                }
                self.commands.line_to(to);
                from = to;
            }
            self.commands.close();
        }
        self
    }

    /// An open line through `points`, for [`Path::round_stroke`].
    pub fn polyline(mut self, points: impl IntoIterator<Item = Vector>) -> Self {
        let mut points = points.into_iter();
        self.commands.extend(points.next().map(Command::MoveTo));
        self.commands.extend(points.map(Command::LineTo));
        self
    }

    /// A straight line that includes both of its end pixels.
    pub fn line(self, from: Vector, to: Vector, width: f32) -> Self {
        let along = if from == to {
            Vector::new(1.0, 0.0)
        } else {
            (to - from).normalize()
        };
        let side = Vector::new(along.y, -along.x) * (width / 2.0);
        let (from, to) = (from - along * 0.5, to + along * 0.5);
        self.polygon([from + side, to + side, to - side, from - side])
    }

    /// Everything inside any of the outlines.
    pub fn fill(&self, raster: Raster) -> Coverage {
        raster.convert(&self.commands, Fill::NonZero.into())
    }

    /// What lies between an outer and an inner outline.
    pub fn fill_between(&self, raster: Raster) -> Coverage {
        raster.convert(&self.commands, Fill::EvenOdd.into())
    }

    /// A line of this width along the outlines.
    pub fn stroke(&self, width: f32, raster: Raster) -> Coverage {
        raster.convert(&self.commands, Stroke::new(width).join(Join::Miter).into())
    }

    /// As [`Path::stroke`], with round corners and ends.
    pub fn round_stroke(&self, width: f32, raster: Raster) -> Coverage {
        let mut stroke = Stroke::new(width);
        stroke.join(Join::Round).cap(Cap::Round);
        raster.convert(&self.commands, stroke.into())
    }
}

/// How outlines become pixels.
#[derive(Clone, Copy, Debug)]
pub struct Raster {
    /// Nothing outside is converted, so a huge shape costs no more than the screen.
    pub clip: Rect,
    pub antialias: bool,
}

impl Raster {
    pub(super) fn convert(self, commands: &[Command], style: Style<'_>) -> Coverage {
        let bounds = zeno::bounds(commands, style, None);
        // The clamp keeps the outline of a damaged font within what a rectangle can hold.
        let edge = |value: f32| value.clamp(-1e6, 1e6) as i32;
        let (min, max) = (bounds.min.floor(), bounds.max.ceil());
        let area = Rect::from_edges(edge(min.x), edge(min.y), edge(max.x), edge(max.y));
        let area = area.intersect(self.clip);
        if area.is_empty() {
            return Coverage::default();
        }
        let mut mask = vec![0; area.area()];
        Mask::new(commands)
            .style(style)
            .offset((-area.left as f32, -area.top as f32))
            .size(area.width() as u32, area.height() as u32)
            .render_into(&mut mask, None);
        self.apply_threshold(&mut mask);
        Coverage::from_mask(area, &mask)
    }

    /// Rounds each alpha to clear or solid, unless anti-aliasing is on.
    pub(super) fn apply_threshold(self, alphas: &mut [u8]) {
        if !self.antialias {
            for alpha in alphas {
                *alpha = if *alpha >= 127 { u8::MAX } else { 0 };
            }
        }
    }
}
