//! The fields of the lines that define shapes.

use super::fields::{Fields, REACH, Read};
use super::notes::Doubt;
use super::record::list;
use crate::protocol::Opcode;

const CORNERS: [[&str; 2]; 5] = [
    ["x1", "y1"],
    ["x2", "y2"],
    ["x3", "y3"],
    ["x4", "y4"],
    ["x5", "y5"],
];

/// DC
pub fn ring(fields: &mut Fields<'_>) -> Read {
    fields.place("center")?;
    radius(fields, REACH)?;
    let width = fields.positive("width", 0xFF)?;
    fields.set("width", width);
    fields.paint("color", "colour")?;
    if fields.number("speed", 0..=0xFFFF)? != 0 {
        fields.note(
            Doubt::Differs,
            "the speed is ignored: an arc appears at once",
        );
    }
    Ok(())
}

/// DF
pub fn point(fields: &mut Fields<'_>) -> Read {
    if fields.number("shape (0 is a disc)", 0..=0xFF)? != 0 {
        fields.set("square", true);
    }
    radius(fields, 0xFF)?;
    fields.paint("color", "colour")
}

/// E0
pub fn line(fields: &mut Fields<'_>) -> Read {
    ends(fields)?;
    fields.paint("color", "colour")?;
    let width = fields.positive("width", 0xFF)?;
    fields.set("width", width);
    Ok(())
}

/// E1 to E3
pub fn circle(fields: &mut Fields<'_>) -> Read {
    fields.place("center")?;
    radius(fields, REACH)?;
    ink(fields, Opcode::CIRCLE)
}

/// E4 to E6
pub fn ellipse(fields: &mut Fields<'_>) -> Read {
    fields.place("center")?;
    radii(fields, "radii")?;
    ink(fields, Opcode::ELLIPSE)
}

/// E7 to EC
pub fn rectangle(fields: &mut Fields<'_>) -> Read {
    ends(fields)?;
    if fields.opcode < Opcode::ROUNDED_RECTANGLE {
        return ink(fields, Opcode::RECTANGLE);
    }
    radii(fields, "radius")?;
    ink(fields, Opcode::ROUNDED_RECTANGLE)
}

/// ED to F3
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
    ink(fields, outline)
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
    let radii = [
        fields.number("x radius", 0..=REACH)?,
        fields.number("y radius", 0..=REACH)?,
    ];
    fields.set(key, format!("{radii:?}"));
    Ok(())
}

/// The colours. The opcode after `outline` is the filled shape, and the next the framed one.
fn ink(fields: &mut Fields<'_>, outline: Opcode) -> Read {
    // The host sends this opcode, however the shape is styled later.
    fields.set_opcode(None);
    match fields.opcode.0 - outline.0 {
        0 => fields.paint("stroke", "colour"),
        1 => fields.paint("fill", "colour"),
        _ => {
            fields.paint("stroke", "frame colour")?;
            fields.paint("fill", "fill")?;
            if outline != Opcode::TRIANGLE {
                let width = fields.positive("frame width", 0xFF)?;
                fields.set("stroke_width", width);
            }
            Ok(())
        }
    }
}
