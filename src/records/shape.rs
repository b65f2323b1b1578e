//! Points, lines and closed shapes (opcodes DF to F6).

use std::sync::Arc;

use super::common::{antialias, to_point};
use super::record::{Record, Show};
use crate::gfx::{Color, Cuboid, Cylinder, Grid, Ink, Point, Raster, Rect, Shape, Size};
use crate::layers::Context;
use crate::protocol::{Kind, Opcode, Refusal, Value};
use crate::reader::{
    COLOR, FLAG, Fields, LENGTH, LINE_WIDTH, List, Number, POINT, Plain, RADIUS, REACH, SIZE,
    one_or_pair, pair, schema,
};

const RADII: Plain<Size> = Plain {
    wanted: "[x radius, y radius], whole numbers from 0 to 8192",
    schema: || schema::pair(0..=REACH),
    parse: |value| pair(value, 0..=REACH).map(|(x, y)| Size::new(x, y)),
};

const CORNER_RADII: Plain<Size> = Plain {
    wanted: "a whole number from 0 to 8192, or [x radius, y radius]",
    schema: || schema::one_or_pair(0..=REACH),
    parse: |value| one_or_pair(value, 0..=REACH),
};

/// A record of any of the shape tables.
pub struct Drawing {
    pub shape: Shape,
    pub antialias: bool,
    /// Whether its opcode follows from its colours and corners, so that styling it changes that.
    pub style_sets_opcode: bool,
}

impl Drawing {
    /// Whether it is a rectangle that, with its frame, reaches every edge of `screen`.
    pub fn spans(&self, screen: Rect) -> bool {
        let Shape::Rectangle { rect, ink, .. } = self.shape else {
            return false;
        };
        let has_frame = ink.fill.is_some() && ink.stroke.is_some();
        let frame = if has_frame { ink.stroke_width } else { 0 };
        rect.grow(frame).covers(screen)
    }

    /// A shape that has several opcodes. `opcode` may pin one of them, whatever its style.
    fn closed(fields: &mut Fields<'_, '_>, shape: Shape, kind: Kind) -> Self {
        fields.choose_opcode(kind.row().opcodes);
        Self {
            style_sets_opcode: !fields.has("opcode"),
            ..Self::new(fields, shape)
        }
    }

    fn new(fields: &mut Fields<'_, '_>, shape: Shape) -> Self {
        fields.covers(shape.extent());
        Self {
            shape,
            antialias: antialias(fields),
            style_sets_opcode: false,
        }
    }
}

impl Record for Drawing {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let (key, clip, antialias) = (show.key, cx.surface.bounds(), self.antialias);
        let is_page = key.opcode == Opcode::FILLED_RECTANGLE && self.spans(clip);
        if is_page {
            show.stack.change_page(cx);
            if let Some(color) = plain_color(&self.shape, clip) {
                cx.surface.fill_page(color);
                return Ok(());
            }
        }
        let figure = cx
            .surface
            .figure(key, || self.shape.figure(Raster { clip, antialias }));
        match is_page {
            true => cx.surface.figure_page(&figure, cx.screen.background),
            false => cx.surface.paint_figure(&figure, Point::ORIGIN),
        }
        Ok(())
    }
}

/// The one colour that a shape gives all of `area`, if it is a square-cornered fill.
fn plain_color(shape: &Shape, area: Rect) -> Option<Color> {
    match *shape {
        Shape::Rectangle { rect, radii, ink } if radii.area() == 0 && rect.covers(area) => ink.fill,
        _ => None,
    }
}

/// `[[point]]`
pub struct Dot {
    /// Around the origin.
    pub drawing: Drawing,
    pub at: Option<Point>,
}

pub fn point(fields: &mut Fields<'_, '_>) -> Dot {
    let rect = Rect::around(Point::ORIGIN, fields.required("radius", Number(0..=255)));
    let ink = Ink::filled(fields.required("color", COLOR));
    let shape = match fields.or("square", FLAG, false) || rect.area() == 1 {
        true => Shape::Rectangle {
            rect,
            radii: Size::default(),
            ink,
        },
        false => Shape::Ellipse { rect, ink },
    };
    let drawing = Drawing::new(fields, shape);
    let at = fields.optional("at", POINT);
    fields.state.extent = at.map(|at| rect.translate(at));
    Dot { drawing, at }
}

impl Record for Dot {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, value, .. } = show;
        let at = match value {
            Value::Place(at) => to_point(at),
            _ => self.at.ok_or_else(|| {
                Refusal::Invalid(format!(
                    "{key} has no `at`, so the command must give x and y"
                ))
            })?,
        };
        let (shape, antialias) = (&self.drawing.shape, self.drawing.antialias);
        let figure = cx.surface.figure(key, || {
            let clip = shape.extent();
            shape.figure(Raster { clip, antialias })
        });
        cx.surface.paint_figure(&figure, at);
        Ok(())
    }
}

pub fn line(fields: &mut Fields<'_, '_>) -> Drawing {
    let shape = Shape::Line {
        from: fields.required("from", POINT),
        to: fields.required("to", POINT),
        color: fields.required("color", COLOR),
        width: fields.or("width", LINE_WIDTH, 1),
        round: fields.or("round", FLAG, false),
    };
    Drawing::new(fields, shape)
}

pub fn circle(fields: &mut Fields<'_, '_>) -> Drawing {
    let center = fields.required("center", POINT);
    let rect = Rect::around(center, fields.required("radius", RADIUS));
    let ink = ink(fields, Opcode::CIRCLE);
    Drawing::closed(fields, Shape::Ellipse { rect, ink }, Kind::Circle)
}

pub fn ellipse(fields: &mut Fields<'_, '_>) -> Drawing {
    let rect = oval(fields);
    let ink = ink(fields, Opcode::ELLIPSE);
    Drawing::closed(fields, Shape::Ellipse { rect, ink }, Kind::Ellipse)
}

pub fn rectangle(fields: &mut Fields<'_, '_>) -> Drawing {
    let rect = corners(fields);
    let radii = fields.or_default("radius", CORNER_RADII);
    let outline = if fields.has("radius") {
        Opcode::ROUNDED_RECTANGLE
    } else {
        Opcode::RECTANGLE
    };
    let ink = ink(fields, outline);
    let drawing = Drawing::closed(
        fields,
        Shape::Rectangle { rect, radii, ink },
        Kind::Rectangle,
    );
    let (screen, opcode) = (fields.context.screen.rect(), fields.state.opcode);
    let looks_like_page = !screen.is_empty() && ink.fill.is_some() && drawing.spans(screen);
    if looks_like_page && drawing.style_sets_opcode && opcode != Opcode::FILLED_RECTANGLE {
        let key = if fields.has("stroke") {
            "stroke"
        } else {
            "radius"
        };
        fields.warn(
            key,
            format!("this rectangle covers the screen but is no page, since `{key}` makes its opcode {opcode}; controls beneath it stay active"),
            format!("add `opcode = 0xE8` to make it a page, or `opcode = 0x{opcode}` to keep it as it is"),
        );
    }
    drawing
}

pub fn polygon(fields: &mut Fields<'_, '_>) -> Drawing {
    let points = fields.required("points", List(POINT, 3..=5));
    let outline = match points.len() {
        4 => Opcode::QUADRILATERAL,
        5 => Opcode::PENTAGON,
        _ => Opcode::TRIANGLE,
    };
    let ink = ink(fields, outline);
    let is_framed = fields.has("fill") && fields.has("stroke");
    if outline != Opcode::TRIANGLE && is_framed && !fields.has("opcode") {
        fields.state.opcode = Opcode(outline.0 + 1);
        fields.refuse(
            "stroke",
            "no opcode stands for a polygon of 4 or 5 points with both `stroke` and `fill`",
            format!(
                "add `opcode = 0x{}`, which is that of the filled one",
                fields.state.opcode
            ),
        );
    }
    Drawing::closed(fields, Shape::Polygon { points, ink }, Kind::Polygon)
}

pub fn cylinder(fields: &mut Fields<'_, '_>) -> Drawing {
    let fill = fields.required("fill", COLOR);
    let cylinder = Cylinder {
        base: oval(fields),
        height: fields.required("height", LENGTH),
        fill,
        top: fields.or("top", COLOR, fill),
        stroke: fields.optional("stroke", COLOR),
        stroke_width: stroke_width(fields),
    };
    Drawing::new(fields, Shape::Cylinder(cylinder))
}

pub fn cuboid(fields: &mut Fields<'_, '_>) -> Drawing {
    let fill = fields.required("fill", COLOR);
    let cuboid = Cuboid {
        front: corners(fields),
        depth: fields.required("depth", POINT),
        fill,
        top: fields.or("top", COLOR, fill),
        side: fields.or("side", COLOR, fill),
        stroke: fields.optional("stroke", COLOR),
    };
    Drawing::new(fields, Shape::Cuboid(cuboid))
}

pub fn table(fields: &mut Fields<'_, '_>) -> Drawing {
    let grid = Grid {
        at: fields.required("at", POINT),
        cell: fields.required("cell", SIZE),
        columns: fields.required("columns", Number(1..=255)),
        rows: fields.required("rows", Number(1..=255)),
        stroke: fields.required("stroke", COLOR),
        stroke_width: stroke_width(fields),
        fill: fields.optional("fill", COLOR),
        header_row: fields.optional("header_row", COLOR),
        header_column: fields.optional("header_column", COLOR),
    };
    Drawing::new(fields, Shape::Grid(grid))
}

fn corners(fields: &mut Fields<'_, '_>) -> Rect {
    Rect::from_corners(fields.required("from", POINT), fields.required("to", POINT))
}

fn oval(fields: &mut Fields<'_, '_>) -> Rect {
    let center = fields.required("center", POINT);
    let radii = fields.required("radii", RADII);
    let reach = Point::new(radii.width, radii.height);
    Rect::from_corners(center - reach, center + reach)
}

fn stroke_width(fields: &mut Fields<'_, '_>) -> i32 {
    fields.or("stroke_width", LINE_WIDTH, 1)
}

/// Reads the colours, and sets the opcode that follows from them.
fn ink(fields: &mut Fields<'_, '_>, outline: Opcode) -> Ink {
    let variant = match (fields.has("stroke"), fields.has("fill")) {
        (true, false) => 0,
        (false, true) => 1,
        (true, true) => 2,
        (false, false) => {
            let cure = "add `stroke`, `fill` or both";
            fields.refuse("fill", "this shape has no colour", cure);
            0
        }
    };
    fields.state.opcode = Opcode(outline.0 + variant);
    Ink {
        stroke: fields.optional("stroke", COLOR),
        fill: fields.optional("fill", COLOR),
        stroke_width: stroke_width(fields),
    }
}
