//! Still pictures (opcodes 80, 8A, 85, 82 and 8F).

use std::sync::Arc;

use super::common::to_point;
use super::record::{Record, Show};
use crate::assets::PictureId;
use crate::gfx::{Blend, Picture, Point, Rect, Transparency};
use crate::layers::{Context, Effect, Raised, Stack};
use crate::protocol::{ImageMode, Kind, RecordKey, Refusal, Value};
use crate::reader::{Fields, List, Nested, Number, POINT, PictureFile};

/// A picture and its place.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub picture: PictureId,
    pub at: Point,
}

impl Placed {
    /// Reads `file` and `at`.
    pub fn read(fields: &mut Fields<'_, '_>, files: PictureFile) -> Self {
        let placed = Self {
            picture: fields.required("file", files),
            at: fields.required("at", POINT),
        };
        fields.covers_picture(placed.picture, placed.at);
        placed
    }

    /// Draws its `picture` as paint or, if that covers the screen, as a page change.
    pub fn draw(self, picture: &Arc<Picture>, blend: Blend, stack: &mut Stack, cx: &mut Context) {
        if !Rect::new(self.at, picture.size()).covers(cx.surface.bounds()) {
            return cx.surface.paint_picture(picture, self.at, blend);
        }
        stack.change_page(cx);
        if blend.is_opaque(picture) {
            cx.outputs.request(Effect::CoveredScreen);
        }
        cx.surface
            .picture_page(self.picture, picture, self.at, blend);
    }
}

/// `[[picture]]`
pub struct Pictures {
    pub items: Vec<Placed>,
}

pub fn pictures(fields: &mut Fields<'_, '_>) -> Pictures {
    fields.choose_opcode(Kind::Picture.row().opcodes);
    let files = fields.pictures();
    let item = Nested("a picture's item", |item: &mut Fields<'_, '_>| {
        let files = item.pictures_like(files);
        Placed::read(item, files)
    });
    let items = fields.required("items", List(item, 1..=256));
    for item in &items {
        fields.covers_picture(item.picture, item.at);
    }
    Pictures { items }
}

impl Pictures {
    fn rects(&self, cx: &mut Context) -> Result<Vec<Rect>, Refusal> {
        let rect = |item: &Placed| Ok(Rect::new(item.at, cx.assets.picture(item.picture)?.size()));
        self.items.iter().map(rect).collect()
    }
}

impl Record for Pictures {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        // The sizes prove that every file is usable, without holding them all in memory at once.
        if self.items.len() > 1 {
            self.rects(cx)?;
        }
        for item in &self.items {
            item.draw(
                &cx.assets.picture(item.picture)?,
                Blend::Alpha,
                show.stack,
                cx,
            );
        }
        cx.surface.raise(show.key, || {
            let placed = |item: &Placed| Some((cx.assets.picture(item.picture).ok()?, item.at));
            Raised::Pictures(self.items.iter().filter_map(placed).collect())
        });
        Ok(())
    }

    fn remove(&self, key: RecordKey, _: &mut Stack, cx: &mut Context) -> Result<(), Refusal> {
        for rect in self.rects(cx)? {
            cx.surface.erase(rect);
        }
        cx.surface.items.raised.remove(&key);
        Ok(())
    }
}

/// `[[translucent]]`
pub struct Translucent {
    pub placed: Placed,
    pub opacity: u8,
}

pub fn translucent(fields: &mut Fields<'_, '_>) -> Translucent {
    let files = fields.pictures();
    Translucent {
        placed: Placed::read(fields, files),
        opacity: fields.required("opacity", Number(0..=u8::MAX)),
    }
}

impl Record for Translucent {
    fn show(self: Arc<Self>, _: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Placed { picture, at } = self.placed;
        let picture = cx.assets.picture(picture)?;
        cx.surface
            .paint_picture(&picture, at, Blend::Faded(self.opacity));
        Ok(())
    }
}

/// `[[image]]`, a picture that the command places.
pub struct Image(PictureId);

pub fn image(fields: &mut Fields<'_, '_>) -> Image {
    let files = fields.pictures();
    Image(fields.required("file", files))
}

impl Record for Image {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Value::Image(at, mode) = show.value else {
            return Err(Refusal::WrongValue);
        };
        let picture = cx.assets.picture(self.0)?;
        let blend = match (mode, picture.transparency()) {
            (ImageMode::Opaque, _) => Blend::Copy,
            (ImageMode::Keyed, Transparency::None) => Blend::KeyBlack,
            (ImageMode::Keyed | ImageMode::Alpha, _) => Blend::Alpha,
        };
        let placed = Placed {
            picture: self.0,
            at: to_point(at),
        };
        placed.draw(&picture, blend, show.stack, cx);
        Ok(())
    }
}
