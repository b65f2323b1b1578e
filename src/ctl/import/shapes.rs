//! The fields of the lines that define shapes.

use super::fields::{Fields, Read};
use super::ini::MAX_PIXELS;
use super::notes::NoteKind;
use super::record::list;
use crate::protocol::Opcode;

const CORNERS: [[&str; 2]; 5] = [
    ["x1", "y1"],
    ["x2", "y2"],
    ["x3", "y3"],
    ["x4", "y4"],
    ["x5", "y5"],
];

/// A ring (DC).
pub fn ring(fields: &mut Fields<'_>) -> Read {
    fields.point_into("center")?;
    radius(fields, MAX_PIXELS)?;
    let width = fields.positive("width", 0xFF)?;
    fields.set("width", width);
    fields.color_into("color", "colour")?;
    if fields.number("speed", 0..=0xFFFF)? != 0 {
        let text = "the speed is ignored: an arc appears at once";
        fields.note(NoteKind::Differs, text);
    }
    Ok(())
}

/// A point (DF).
pub fn point(fields: &mut Fields<'_>) -> Read {
    if fields.number("shape (0 is a disc)", 0..=0xFF)? != 0 {
        fields.set("square", true);
    }
    radius(fields, 0xFF)?;
    fields.color_into("color", "colour")
}

/// A line (E0).
pub fn line(fields: &mut Fields<'_>) -> Read {
    ends(fields)?;
    fields.color_into("color", "colour")?;
    let width = fields.positive("width", 0xFF)?;
    fields.set("width", width);
    Ok(())
}

/// A circle (E1 to E3).
pub fn circle(fields: &mut Fields<'_>) -> Read {
    fields.point_into("center")?;
    radius(fields, MAX_PIXELS)?;
    colors(fields, Opcode::CIRCLE)
}

/// An ellipse (E4 to E6).
pub fn ellipse(fields: &mut Fields<'_>) -> Read {
    fields.point_into("center")?;
    radii(fields, "radii")?;
    colors(fields, Opcode::ELLIPSE)
}

/// A rectangle, square-cornered or rounded (E7 to EC).
pub fn rectangle(fields: &mut Fields<'_>) -> Read {
    ends(fields)?;
    if fields.opcode < Opcode::ROUNDED_RECTANGLE {
        return colors(fields, Opcode::RECTANGLE);
    }
    radii(fields, "radius")?;
    colors(fields, Opcode::ROUNDED_RECTANGLE)
}

/// A triangle, quadrilateral or pentagon (ED to F3).
pub fn polygon(fields: &mut Fields<'_>) -> Read {
    let (outline, count) = match fields.opcode {
        opcode if opcode < Opcode::QUADRILATERAL => (Opcode::TRIANGLE, 3),
        opcode if opcode < Opcode::PENTAGON => (Opcode::QUADRILATERAL, 4),
        _ => (Opcode::PENTAGON, 5),
    };
    let mut points = Vec::new();
    for names in CORNERS.into_iter().take(count) {
        points.push(format!("{:?}", fields.point(names)?));
    }
    fields.set("points", list(&points));
    colors(fields, outline)
}

fn ends(fields: &mut Fields<'_>) -> Read {
    for (key, names) in ["from", "to"].into_iter().zip(CORNERS) {
        let point = fields.point(names)?;
        fields.set(key, format!("{point:?}"));
    }
    Ok(())
}

fn radius(fields: &mut Fields<'_>, most: i32) -> Read {
    let radius = fields.number("radius", 0..=most)?;
    fields.set("radius", radius);
    Ok(())
}

fn radii(fields: &mut Fields<'_>, key: &'static str) -> Read {
    let x = fields.number("x radius", 0..=MAX_PIXELS)?;
    let y = fields.number("y radius", 0..=MAX_PIXELS)?;
    fields.set(key, format!("[{x}, {y}]"));
    Ok(())
}

/// The colours. The opcode after `outline` is the filled shape, and the next the framed one.
fn colors(fields: &mut Fields<'_>, outline: Opcode) -> Read {
    // The host sends this opcode, however the shape is styled later.
    fields.set_opcode(None);
    match fields.opcode.0 - outline.0 {
        0 => fields.color_into("stroke", "colour"),
        1 => fields.color_into("fill", "colour"),
        _ => {
            fields.color_into("stroke", "frame colour")?;
            fields.color_into("fill", "fill")?;
            if outline != Opcode::TRIANGLE {
                let width = fields.positive("frame width", 0xFF)?;
                fields.set("stroke_width", width);
            }
            Ok(())
        }
    }
}
