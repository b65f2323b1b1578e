//! Text in the project's own glyph pictures (opcodes 90, 91 and 9F).

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use foldhash::HashMap;

use super::record::{Record, Show};
use super::text::Text;
use crate::assets::PictureId;
use crate::gfx::{Align, Blend, Color, Point, Rect, Size};
use crate::layers::Context;
use crate::protocol::{Kind, Opcode, RecordKey, Refusal};
use crate::reader::{
    self, ALIGN, COLOR, Fields, LENGTH, OneOf, POINT, PictureFile, Schema, Value, schema,
};
use crate::text_file::fields::{self, Context as _};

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

pub fn glyph_text(fields: &mut Fields<'_, '_>) -> GlyphText {
    fields.state.opcode = fields
        .try_required("opcode", OneOf(Kind::GlyphText.row().opcodes))
        .unwrap_or(fields.state.opcode);
    fields.either(
        !fields.has("glyphs") && (fields.has("size") || fields.has("font")),
        |fields| GlyphText::Font(Text::read(fields, Some(Color::WHITE))),
        glyph_pictures,
    )
}

fn glyph_pictures(fields: &mut Fields<'_, '_>) -> GlyphText {
    let color = fields
        .optional("color", COLOR)
        .filter(|_| fields.state.opcode != Opcode::COLOR_NUMBER);
    let mut files = fields.pictures();
    files.0.stencil = color.is_some();
    GlyphText::Pictures(GlyphPictures {
        at: fields.required("at", POINT),
        width: fields.optional("width", LENGTH),
        align: fields.or_default("align", ALIGN),
        glyphs: fields.required("glyphs", Glyphs(files)),
        color,
        background: fields.optional("background", COLOR),
    })
}

/// A table from a character to its picture.
struct Glyphs(PictureFile);

impl fields::Kind<reader::Context<'_>> for Glyphs {
    type Output = BTreeMap<char, PictureId>;

    fn wanted(&self) -> String {
        "a table from character to file, such as { \"0\" = \"0.png\", \".\" = \"dot.png\" }".into()
    }

    fn schema(&self, context: &mut reader::Context<'_>) -> Schema {
        schema::json!({ "type": "object", "additionalProperties": self.0.schema(context) })
    }

    fn parse(&self, value: &Value<'_>, context: &mut reader::Context<'_>) -> Option<Self::Output> {
        let table = value.get_ref().as_table().filter(|it| !it.is_empty())?;
        let glyphs = table.iter().map(|(key, file)| match key.get_ref().parse() {
            Ok(character) => Some((character, self.0.read(key.get_ref(), file, context)?)),
            Err(_) => context.refuse(
                key.span(),
                "a glyph's key is one character".into(),
                "give each character its own file".into(),
            ),
        });
        // Every glyph is read before any failure ends the table, so that each is reported.
        glyphs.collect::<Vec<_>>().into_iter().collect()
    }
}

impl Record for GlyphText {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, value, .. } = show;
        let text = cx.screen.encoding.decode(value.bytes()?);
        match &*self {
            _ if text.is_empty() => {
                cx.surface.erase_item(key);
                cx.surface.items.raised.remove(&key);
            }
            Self::Font(record) => record.draw(key, &text, cx),
            Self::Pictures(record) => record.draw(key, &text, cx)?,
        }
        Ok(())
    }
}

impl GlyphPictures {
    fn draw(&self, key: RecordKey, text: &str, cx: &mut Context) -> Result<(), Refusal> {
        let mut glyphs = Vec::new();
        let mut used = Size::default();
        // Pictures that overflow the cache would be loaded, and held, again for each character.
        let mut fetched = HashMap::default();
        for character in text.chars() {
            let own = self.glyphs.get(&character);
            // Hosts pad numbers with spaces, so a space needs no picture: it is as wide as a digit.
            let digit = || self.glyphs.get(&'0').or(self.glyphs.values().next());
            let id = own.or_else(|| digit().filter(|_| character == ' '));
            let id = id
                .ok_or_else(|| Refusal::Invalid(format!("{key} has no glyph for {character:?}")))?;
            let picture = match fetched.entry(*id) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(cx.assets.picture(*id)?),
            };
            let (left, size) = (used.width, picture.size());
            used = Size::new(left + size.width, used.height.max(size.height));
            glyphs.extend(own.map(|_| (picture.clone(), left)));
        }
        let corner =
            self.at + Point::new(self.align.offset(self.width.unwrap_or(0) - used.width), 0);
        let area = match self.width {
            Some(width) => Rect::new(self.at, Size::new(width, used.height)),
            None => Rect::new(corner, used),
        };
        let mut painter = cx.surface.replace_item(key, area, Rect::EMPTY);
        if let Some(color) = self.background {
            painter.fill(area, color);
        }
        for (picture, left) in glyphs {
            let at = corner + Point::new(left, 0);
            match self.color {
                Some(color) => painter.silhouette(&picture, at, color, u8::MAX),
                None => painter.picture(&picture, at, Blend::Alpha),
            }
        }
        Ok(())
    }
}
