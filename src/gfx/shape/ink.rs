//! Filling and outlining a closed shape.

use crate::gfx::{Color, Figure, Path, Point, Raster, Rect, center_of};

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

pub fn add_rectangle(figure: &mut Figure, rect: Rect, ink: Ink) {
    if let Some(color) = ink.stroke {
        let outside = ink.fill.map_or(0, |_| ink.stroke_width);
        figure.add_border(rect.grow(outside), ink.stroke_width, color);
    }
    if let Some(color) = ink.fill {
        figure.add_rect(rect, color);
    }
}

/// `outline` appends the shape to a path, grown by so many pixels.
pub fn add_curved(
    figure: &mut Figure,
    ink: Ink,
    raster: Raster,
    outline: impl Fn(Path, i32) -> Path,
) {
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

pub fn add_polygon(figure: &mut Figure, points: &[Point], ink: Ink, raster: Raster) {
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

/// Adds the ellipse that fills `rect`.
pub fn add_ellipse(figure: &mut Figure, rect: Rect, ink: Ink, raster: Raster) {
    add_curved(figure, ink, raster, |path, by| path.ellipse(rect.grow(by)));
}
