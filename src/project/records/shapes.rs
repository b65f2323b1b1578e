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

const CIRCLES: [Opcode; 3] = opcodes_from(Opcode::CIRCLE);
const ELLIPSES: [Opcode; 3] = opcodes_from(Opcode::ELLIPSE);
const RECTANGLES: [Opcode; 6] = opcodes_from(Opcode::RECTANGLE);
const POLYGONS: [Opcode; 7] = opcodes_from(Opcode::TRIANGLE);

const fn opcodes_from<const N: usize>(first: Opcode) -> [Opcode; N] {
    let (mut opcodes, mut index) = ([first; N], 0);
    while index < N {
        opcodes[index].0 += index as u8;
        index += 1;
    }
    opcodes
}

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
        (rect.grow(if has_frame { ink.stroke_width } else { 0 })).covers(screen)
    }

    /// A shape that has several opcodes. `opcode` may pin one of them, whatever its style.
    fn closed(fields: &mut Fields<'_, '_>, shape: Shape, opcodes: &'static [Opcode]) -> Self {
        fields.choose_opcode(opcodes);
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
    Drawing::closed(fields, Shape::Ellipse { rect, ink }, &CIRCLES)
}

pub(super) fn ellipse(fields: &mut Fields<'_, '_>) -> Drawing {
    let rect = oval(fields);
    let ink = ink(fields, Opcode::ELLIPSE);
    Drawing::closed(fields, Shape::Ellipse { rect, ink }, &ELLIPSES)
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
    let drawing = Drawing::closed(fields, Shape::Rectangle { rect, radii, ink }, &RECTANGLES);
    let (screen, opcode) = (fields.context.screen.rect(), fields.opcode);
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

pub(super) fn polygon(fields: &mut Fields<'_, '_>) -> Drawing {
    let points = fields.required("points", List(POINT, 3..=5));
    let outline = match points.len() {
        4 => Opcode::QUADRILATERAL,
        5 => Opcode::PENTAGON,
        _ => Opcode::TRIANGLE,
    };
    let ink = ink(fields, outline);
    let is_framed = fields.has("fill") && fields.has("stroke");
    if outline != Opcode::TRIANGLE && is_framed && !fields.has("opcode") {
        fields.opcode = Opcode(outline.0 + 1);
        fields.refuse(
            "stroke",
            "no opcode stands for a polygon of 4 or 5 points with both `stroke` and `fill`",
            format!(
                "add `opcode = 0x{}`, which is that of the filled one",
                fields.opcode
            ),
        );
    }
    Drawing::closed(fields, Shape::Polygon { points, ink }, &POLYGONS)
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
