//! Text in glyph pictures.

use std::collections::BTreeMap;

use super::Text;
use crate::gfx::{Color, Point};
use crate::project::PictureId;
use crate::project::reader::{
    ALIGN, COLOR, Context, Fields, LENGTH, OneOf, POINT, Parse, PictureFile, Schema, Value, schema,
};
use crate::protocol::{Align, Opcode};

/// `[[glyph_text]]`
pub enum GlyphText {
    Pictures(GlyphPictures),
    Font(Text),
}

pub struct GlyphPictures {
    pub at: Point,
    pub width: Option<i32>,
    pub align: Align,
    pub glyphs: BTreeMap<char, PictureId>,
    /// The one colour that the glyphs are drawn in, if any.
    pub color: Option<Color>,
    pub background: Option<Color>,
}

pub(super) fn glyph_text(fields: &mut Fields<'_, '_>) -> GlyphText {
    fields.opcode = fields
        .needed("opcode", OneOf(&Opcode::GLYPH_TEXTS))
        .unwrap_or(fields.opcode);
    fields.either(
        !fields.has("glyphs") && (fields.has("size") || fields.has("font")),
        |fields| GlyphText::Font(Text::read(fields, Some(Color::WHITE))),
        glyph_pictures,
    )
}

fn glyph_pictures(fields: &mut Fields<'_, '_>) -> GlyphText {
    let color = fields
        .optional("color", COLOR)
        .filter(|_| fields.opcode != Opcode::COLOR_NUMBER);
    let mut files = fields.pictures();
    files.0.stencil = color.is_some();
    GlyphText::Pictures(GlyphPictures {
        at: fields.required("at", POINT),
        width: fields.optional("width", LENGTH),
        align: fields.optional("align", ALIGN).unwrap_or_default(),
        glyphs: fields.required("glyphs", Glyphs(files)),
        color,
        background: fields.optional("background", COLOR),
    })
}

/// A table from a character to its picture.
struct Glyphs(PictureFile);

impl Parse for Glyphs {
    type Output = BTreeMap<char, PictureId>;

    fn wanted(&self) -> String {
        "a table from character to file, such as { \"0\" = \"0.png\", \".\" = \"dot.png\" }".into()
    }

    fn schema(&self, context: &mut Context<'_>) -> Schema {
        schema::json!({ "type": "object", "additionalProperties": self.0.schema(context) })
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<Self::Output> {
        let table = value
            .get_ref()
            .as_table()
            .filter(|table| !table.is_empty())?;
        let glyphs = table.iter().map(|(key, file)| match key.get_ref().parse() {
            Ok(character) => Some((character, self.0.read(key.get_ref(), file, context)?)),
            Err(_) => context.refuse(
                key.span(),
                "a glyph's key is one character",
                "give each character its own file",
            ),
        });
        // Every glyph is read before any failure ends the table, so that each is reported.
        glyphs.collect::<Vec<_>>().into_iter().collect()
    }
}
