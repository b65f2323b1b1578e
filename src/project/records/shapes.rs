//! Points, lines and closed shapes.

use crate::gfx::{Cuboid, Cylinder, Grid, Ink, Point, Rect, Shape, Size};
use crate::project::reader::{
    COLOR, FLAG, Fields, LENGTH, LINE_WIDTH, List, Number, POINT, Plain, RADIUS, REACH, SIZE,
    one_or_pair, pair, schema,
};
use crate::protocol::Opcode;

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
}

impl Drawing {
    fn new(fields: &mut Fields<'_, '_>, shape: Shape) -> Self {
        fields.covers(shape.extent());
        Self {
            shape,
            antialias: antialias(fields),
        }
    }
}

/// Reads `antialias`, whose default the project sets.
pub(super) fn antialias(fields: &mut Fields<'_, '_>) -> bool {
    fields
        .optional("antialias", FLAG)
        .unwrap_or(fields.context.antialias)
}

/// `[[point]]`
pub struct Dot {
    /// Around the origin.
    pub drawing: Drawing,
    pub at: Option<Point>,
}

pub(super) fn point(fields: &mut Fields<'_, '_>) -> Dot {
    let rect = Rect::around(Point::ORIGIN, fields.required("radius", Number(0..=255)));
    let ink = Ink::filled(fields.required("color", COLOR));
    let shape = match fields.optional("square", FLAG).unwrap_or(false) || rect.area() == 1 {
        true => Shape::Rectangle {
            rect,
            radii: Size::default(),
            ink,
        },
        false => Shape::Ellipse { rect, ink },
    };
    let drawing = Drawing::new(fields, shape);
    let at = fields.optional("at", POINT);
    fields.extent = at.map(|at| rect.translate(at));
    Dot { drawing, at }
}

pub(super) fn line(fields: &mut Fields<'_, '_>) -> Drawing {
    let shape = Shape::Line {
        from: fields.required("from", POINT),
        to: fields.required("to", POINT),
        color: fields.required("color", COLOR),
        width: fields.optional("width", LINE_WIDTH).unwrap_or(1),
        round: fields.optional("round", FLAG).unwrap_or(false),
    };
    Drawing::new(fields, shape)
}

pub(super) fn circle(fields: &mut Fields<'_, '_>) -> Drawing {
    let rect = Rect::around(
        fields.required("center", POINT),
        fields.required("radius", RADIUS),
    );
    let ink = ink(fields, Opcode::CIRCLE);
    Drawing::new(fields, Shape::Ellipse { rect, ink })
}

pub(super) fn ellipse(fields: &mut Fields<'_, '_>) -> Drawing {
    let rect = oval(fields);
    let ink = ink(fields, Opcode::ELLIPSE);
    Drawing::new(fields, Shape::Ellipse { rect, ink })
}

pub(super) fn rectangle(fields: &mut Fields<'_, '_>) -> Drawing {
    let rect = corners(fields);
    let radii = fields.optional("radius", CORNER_RADII).unwrap_or_default();
    let outline = if fields.has("radius") {
        Opcode::ROUNDED_RECTANGLE
    } else {
        Opcode::RECTANGLE
    };
    let ink = ink(fields, outline);
    Drawing::new(fields, Shape::Rectangle { rect, radii, ink })
}

pub(super) fn polygon(fields: &mut Fields<'_, '_>) -> Drawing {
    let points = fields.required("points", List(POINT, 3..=5));
    let outline = match points.len() {
        4 => Opcode::QUADRILATERAL,
        5 => Opcode::PENTAGON,
        _ => Opcode::TRIANGLE,
    };
    let ink = ink(fields, outline);
    if outline != Opcode::TRIANGLE && fields.has("fill") && fields.has("stroke") {
        fields.opcode = outline;
        fields.refuse(
            "stroke",
            "a polygon of 4 or 5 points cannot have both `stroke` and `fill`",
            "make it two records: the filled one, then the outline",
        );
    }
    Drawing::new(fields, Shape::Polygon { points, ink })
}

pub(super) fn cylinder(fields: &mut Fields<'_, '_>) -> Drawing {
    let fill = fields.required("fill", COLOR);
    let cylinder = Cylinder {
        base: oval(fields),
        height: fields.required("height", LENGTH),
        fill,
        top: fields.optional("top", COLOR).unwrap_or(fill),
        stroke: fields.optional("stroke", COLOR),
        stroke_width: stroke_width(fields),
    };
    Drawing::new(fields, Shape::Cylinder(cylinder))
}

pub(super) fn cuboid(fields: &mut Fields<'_, '_>) -> Drawing {
    let fill = fields.required("fill", COLOR);
    let cuboid = Cuboid {
        front: corners(fields),
        depth: fields.required("depth", POINT),
        fill,
        top: fields.optional("top", COLOR).unwrap_or(fill),
        side: fields.optional("side", COLOR).unwrap_or(fill),
        stroke: fields.optional("stroke", COLOR),
    };
    Drawing::new(fields, Shape::Cuboid(cuboid))
}

pub(super) fn table(fields: &mut Fields<'_, '_>) -> Drawing {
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
    let (center, radii) = (
        fields.required("center", POINT),
        fields.required("radii", RADII),
    );
    let reach = Point::new(radii.width, radii.height);
    Rect::from_corners(center - reach, center + reach)
}

fn stroke_width(fields: &mut Fields<'_, '_>) -> i32 {
    fields.optional("stroke_width", LINE_WIDTH).unwrap_or(1)
}

/// Reads the colours, and sets the opcode that follows from them.
fn ink(fields: &mut Fields<'_, '_>, outline: Opcode) -> Ink {
    let variant = match (fields.has("stroke"), fields.has("fill")) {
        (true, false) => 0,
        (false, true) => 1,
        (true, true) => 2,
        (false, false) => {
            fields.refuse(
                "fill",
                "this shape has no colour",
                "add `stroke`, `fill` or both",
            );
            0
        }
    };
    fields.opcode = Opcode(outline.0 + variant);
    Ink {
        stroke: fields.optional("stroke", COLOR),
        fill: fields.optional("fill", COLOR),
        stroke_width: stroke_width(fields),
    }
}
