//! The keys that many kinds of record share, and a record's extent on the screen.

use super::context::{Context, Fields};
use super::files::{FontFile, PictureFile};
use super::values::RGB;
use crate::assets::{Conversion, PictureId};
use crate::gfx::{Point, Rect};
use crate::protocol::{Actions, MAX_STEPS, Opcode};
use crate::text_file::fields::schema::{self, Schema, json};
use crate::text_file::fields::{FLAG, Kind, List, Number, STRING, Value};

/// A list of actions.
pub struct ActionList;

impl Kind<Context<'_>> for ActionList {
    type Output = Actions;

    fn wanted(&self) -> String {
        format!(
            "a list of at most {MAX_STEPS} names and hex commands, such as [\"home\", \"B8 00\"]"
        )
    }

    fn schema(&self, _: &mut Context<'_>) -> Schema {
        schema::list(schema::text(), &(0..=MAX_STEPS))
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<Actions> {
        let written = List(STRING, 0..=MAX_STEPS).parse(value, context)?;
        context.actions.push(written);
        Some(Actions(Some(context.actions.len() - 1)))
    }
}

/// One of the opcodes that share a table.
pub struct OneOf(pub &'static [Opcode]);

impl Kind<Context<'_>> for OneOf {
    type Output = Opcode;

    fn wanted(&self) -> String {
        let opcodes: Vec<_> = self.0.iter().map(|opcode| format!("0x{opcode}")).collect();
        format!("one of {}", opcodes.join(", "))
    }

    fn schema(&self, _: &mut Context<'_>) -> Schema {
        json!({ "enum": self.0.iter().map(|opcode| opcode.0).collect::<Vec<_>>() })
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<Opcode> {
        let opcode = Opcode(Number(0..=u8::MAX).parse(value, context)?);
        self.0.contains(&opcode).then_some(opcode)
    }
}

impl Fields<'_, '_> {
    /// Reads `opcode`, which may replace the table's usual one.
    pub fn choose_opcode(&mut self, choices: &'static [Opcode]) {
        self.state.opcode = self.or("opcode", OneOf(choices), self.state.opcode);
    }

    /// Reads `key` and `dither`, and gives the kind that this table's pictures are read with.
    pub fn pictures(&mut self) -> PictureFile {
        self.pictures_like(PictureFile::default())
    }

    /// As [`Fields::pictures`], where the enclosing table gives the defaults.
    pub fn pictures_like(&mut self, PictureFile(outer): PictureFile) -> PictureFile {
        PictureFile(Conversion {
            key: self.optional("key", RGB).or(outer.key),
            dither: self.or("dither", FLAG, outer.dither),
            ..outer
        })
    }

    /// Reads `font_index`, and gives the kind that this table's font is read with.
    pub fn fonts(&mut self) -> FontFile {
        FontFile(self.or("font_index", Number(0..=255), 0))
    }

    /// Reads a list of actions, which may be absent.
    pub fn actions(&mut self, key: &'static str) -> Actions {
        self.or_default(key, ActionList)
    }

    /// Warns if the screen's edge cuts `rect`, which has this `consequence`.
    pub fn warn_if_cut_off(&mut self, rect: Rect, consequence: &str) {
        let screen = self.context.screen;
        if rect.overlaps(screen.rect()) && !screen.rect().covers(rect) {
            let message =
                format!("this record reaches outside the {screen} screen, so {consequence}");
            self.warn("at", message, "move it, or make it smaller");
        }
    }

    /// Adds a part to the record's extent.
    pub fn covers(&mut self, rect: Rect) {
        self.state.extent = Some(self.state.extent.unwrap_or_default().union(rect));
    }

    /// Adds a picture to the record's extent, if its size is known.
    pub fn covers_picture(&mut self, picture: PictureId, at: Point) {
        if let Some(size) = self.context.library.size(picture) {
            self.covers(Rect::new(at, size));
        }
    }
}
