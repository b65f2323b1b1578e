//! Text in a font (opcodes C0 to C3, D0 to D3 and FC), and the text box (opcode FD).

use std::sync::Arc;

use super::common::to_point;
use super::record::{Record, Show};
use crate::gfx::{Align, Color, Face, Rect, Rotation, Size, TextFrame, TextStyle};
use crate::layers::{Context, Raised, Reading};
use crate::protocol::{Kind, RecordKey, Refusal, Value};
use crate::reader::{
    ALIGN, COLOR, FLAG, Fields, LENGTH, Number, POINT, Plain, REACH, VALIGN, integer, one_or_pair,
    schema,
};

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

pub fn text(fields: &mut Fields<'_, '_>) -> Text {
    fields.choose_opcode(Kind::Text.row().opcodes);
    Text::read(fields, None)
}

impl Text {
    /// Without a `usual` colour the table must give one.
    pub fn read(fields: &mut Fields<'_, '_>, usual: Option<Color>) -> Self {
        let frame = TextFrame {
            at: fields.required("at", POINT),
            width: fields.optional("width", LENGTH),
            height: fields.optional("height", LENGTH),
            align: fields.or_default("align", ALIGN),
            valign: fields.or_default("valign", VALIGN),
        };
        let size = fields.required("size", Number(1..=MAX_EM));
        let scale = fields.or("scale", SCALE, Size::new(1, 1));
        let em = Size::new(size * scale.width, size * scale.height);
        if !Size::new(MAX_EM, MAX_EM).holds(em) {
            let message = format!("`size` times `scale` is over the limit of {MAX_EM} px");
            fields.refuse("scale", message, "lower one of them");
        }
        let cells = fields.or("cells", FLAG, false);
        let style = TextStyle {
            face: face(fields, cells),
            em,
            cells,
            rotation: fields.or_default("rotate", ROTATION),
            color: match usual {
                Some(usual) => fields.or("color", COLOR, usual),
                None => fields.required("color", COLOR),
            },
            background: fields.optional("background", COLOR),
            highlight: fields.optional("highlight", COLOR),
        };
        if (style.rotation, frame.align, frame.valign)
            == (Rotation::Deg0, Align::Start, Align::Start)
        {
            let most = |side: Option<i32>| side.unwrap_or(2 * REACH);
            let size = Size::new(most(frame.width), most(frame.height));
            fields.covers(Rect::new(frame.at, size));
        }
        Self { style, frame }
    }

    pub fn draw(&self, key: RecordKey, text: &str, cx: &mut Context) {
        let (surface, typesetter) = (&mut cx.surface, &mut cx.typesetter);
        let block = typesetter.set(text, &self.style, self.frame, surface.bounds());
        let reading = surface.readings.take(key);
        let change = match reading.filter(|_| surface.items.footprints.contains_key(&key)) {
            Some((Reading::Text(earlier), overdrawn)) => {
                block.change_from(&earlier).map(|it| it.union(overdrawn))
            }
            _ => None,
        };
        match change {
            Some(area) => block.draw(&mut surface.live(area)),
            None => block.draw(&mut surface.replace_item(key, block.area(), Rect::EMPTY)),
        }
        surface.raise(key, || Raised::text(block.clone()));
        if block.is_small() {
            let area = block.area();
            surface.readings.add(key, area, Reading::Text(block));
        }
    }
}

impl Record for Text {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, value, .. } = show;
        self.draw(key, &cx.screen.encoding.decode(value.bytes()?), cx);
        Ok(())
    }
}

/// Reads `font`, `font_index` and `bold`.
pub fn face(fields: &mut Fields<'_, '_>, fixed_width: bool) -> Face {
    let fonts = fields.fonts();
    let bold = fields.or("bold", FLAG, false);
    if bold && fields.has("font") {
        let cure = "name the bold font's file in `font`";
        fields.refuse("bold", "`bold` applies only to the built-in face", cure);
    }
    let face = fields.optional("font", fonts);
    face.unwrap_or_else(|| Face::built_in(bold, fixed_width))
}

/// `[[font]]`, which text boxes are drawn with.
#[derive(Default)]
pub struct Font(Face);

pub fn font(fields: &mut Fields<'_, '_>) -> Font {
    let fonts = fields.fonts();
    Font(fields.required("file", fonts))
}

impl Record for Font {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Value::TextBox(command) = show.value else {
            return Err(Refusal::WrongValue);
        };
        let color = Color::from_rgb(command.color);
        let mut style = TextStyle::new(self.0.clone(), command.size.into(), color);
        style.background = command.background.map(Color::from_rgb);
        let rect = Rect::from_corners(to_point(command.top_left), to_point(command.bottom_right));
        let frame = TextFrame::new(rect, command.align, command.valign);
        let text = cx.screen.encoding.decode(command.text);
        let block = cx.typesetter.set(&text, &style, frame, cx.surface.bounds());
        block.draw(&mut cx.surface.live(block.area()));
        Ok(())
    }
}
