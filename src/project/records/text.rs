//! Text and fonts.

use crate::gfx::{Color, Face, Rect, Rotation, Size, TextFrame, TextStyle};
use crate::project::reader::{
    ALIGN, COLOR, FLAG, Fields, LENGTH, Number, POINT, Plain, REACH, VALIGN, integer, one_or_pair,
    schema,
};
use crate::protocol::{Align, Opcode};

/// The largest em in pixels, after `scale`.
const MAX_EM: i32 = 1024;

const SCALE: Plain<Size> = Plain {
    wanted: "a whole number from 1 to 8, or [x, y] of them",
    schema: || schema::one_or_pair(1..=8),
    parse: |value| one_or_pair(value, 1..=8),
};

const ROTATION: Plain<Rotation> = Plain {
    wanted: "0, 90, 180 or 270",
    schema: || schema::json!({ "enum": [0, 90, 180, 270] }),
    parse: |value| Rotation::try_from(integer(value)?).ok(),
};

/// `[[text]]`
pub struct Text {
    pub style: TextStyle,
    pub frame: TextFrame,
}

pub(super) fn text(fields: &mut Fields<'_, '_>) -> Text {
    fields.choose_opcode(&Opcode::TEXTS);
    Text::read(fields, None)
}

impl Text {
    /// Without a `usual` colour the table must give one.
    pub(super) fn read(fields: &mut Fields<'_, '_>, usual: Option<Color>) -> Self {
        let frame = TextFrame {
            at: fields.required("at", POINT),
            width: fields.optional("width", LENGTH),
            height: fields.optional("height", LENGTH),
            align: fields.optional("align", ALIGN).unwrap_or_default(),
            valign: fields.optional("valign", VALIGN).unwrap_or_default(),
        };
        let size = fields.required("size", Number(1..=MAX_EM));
        let scale = fields.optional("scale", SCALE).unwrap_or(Size::new(1, 1));
        let em = Size::new(size * scale.width, size * scale.height);
        if !Size::new(MAX_EM, MAX_EM).holds(em) {
            let message = format!("`size` times `scale` is over the limit of {MAX_EM} px");
            fields.refuse("scale", message, "lower one of them");
        }
        let cells = fields.optional("cells", FLAG).unwrap_or(false);
        let style = TextStyle {
            face: face(fields, cells),
            em,
            cells,
            rotation: fields.optional("rotate", ROTATION).unwrap_or_default(),
            color: match usual {
                Some(usual) => fields.optional("color", COLOR).unwrap_or(usual),
                None => fields.required("color", COLOR),
            },
            background: fields.optional("background", COLOR),
            highlight: fields.optional("highlight", COLOR),
        };
        if (style.rotation, frame.align, frame.valign)
            == (Rotation::Deg0, Align::Start, Align::Start)
        {
            let most = |side: Option<i32>| side.unwrap_or(2 * REACH);
            fields.covers(Rect::new(
                frame.at,
                Size::new(most(frame.width), most(frame.height)),
            ));
        }
        Self { style, frame }
    }
}

/// Reads `font`, `font_index` and `bold`.
pub(super) fn face(fields: &mut Fields<'_, '_>, fixed_width: bool) -> Face {
    let fonts = fields.fonts();
    let bold = fields.optional("bold", FLAG).unwrap_or(false);
    if bold && fields.has("font") {
        fields.refuse(
            "bold",
            "`bold` applies only to the built-in face",
            "name the bold font's file in `font`",
        );
    }
    fields
        .optional("font", fonts)
        .unwrap_or_else(|| Face::built_in(bold, fixed_width))
}

/// `[[font]]`
pub(super) fn font(fields: &mut Fields<'_, '_>) -> Face {
    let fonts = fields.fonts();
    fields.required("file", fonts)
}
