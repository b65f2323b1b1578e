//! 80, 8A, 85, 82 and 8F.

use std::sync::Arc;

use super::video::Raised;
use crate::engine::Engine;
use crate::gfx::{Blend, Picture, Point, Rect, Transparency};
use crate::project::PictureId;
use crate::project::records::{Pictures, Placed, Translucent};
use crate::protocol::{ImageMode, RecordKey, Refusal};

impl Engine {
    pub(in crate::engine) fn draw_pictures(
        &mut self,
        key: RecordKey,
        record: &Pictures,
    ) -> Result<(), Refusal> {
        // The sizes prove that every file is usable, without holding them all in memory at once.
        if record.items.len() > 1 {
            self.rects_of(record)?;
        }
        for item in &record.items {
            let picture = self.assets.picture(item.picture)?;
            self.put_picture(item.picture, &picture, item.at, Blend::Alpha);
        }
        self.raise(key, |engine| {
            let placed = |item: &Placed| Some((engine.assets.picture(item.picture).ok()?, item.at));
            Raised::Pictures(record.items.iter().filter_map(placed).collect())
        });
        Ok(())
    }

    pub(in crate::engine) fn erase_pictures(
        &mut self,
        key: RecordKey,
        record: &Pictures,
    ) -> Result<(), Refusal> {
        for rect in self.rects_of(record)? {
            self.surface.erase(rect);
        }
        self.page.raised.remove(&key);
        Ok(())
    }

    fn rects_of(&mut self, record: &Pictures) -> Result<Vec<Rect>, Refusal> {
        let items = record.items.iter();
        items
            .map(|item| {
                Ok(Rect::new(
                    item.at,
                    self.assets.picture(item.picture)?.size(),
                ))
            })
            .collect()
    }

    pub(in crate::engine) fn draw_translucent(
        &mut self,
        record: &Translucent,
    ) -> Result<(), Refusal> {
        let picture = self.assets.picture(record.placed.picture)?;
        self.paint_picture(&picture, record.placed.at, Blend::Faded(record.opacity));
        Ok(())
    }

    pub(in crate::engine) fn draw_image(
        &mut self,
        image: PictureId,
        at: (u16, u16),
        mode: ImageMode,
    ) -> Result<(), Refusal> {
        let picture = self.assets.picture(image)?;
        let blend = match (mode, picture.transparency()) {
            (ImageMode::Opaque, _) => Blend::Copy,
            (ImageMode::Keyed, Transparency::None) => Blend::KeyBlack,
            (ImageMode::Keyed | ImageMode::Alpha, _) => Blend::Alpha,
        };
        self.put_picture(image, &picture, super::point(at), blend);
        Ok(())
    }

    /// Draws a picture as paint or, if it covers the screen, as a page change.
    pub(super) fn put_picture(
        &mut self,
        id: PictureId,
        picture: &Arc<Picture>,
        at: Point,
        blend: Blend,
    ) {
        if Rect::new(at, picture.size()).covers(self.surface.bounds()) {
            self.change_page();
            if blend.is_opaque(picture) {
                self.forget_screen();
            }
            self.surface.picture_page(id, picture, at, blend);
        } else {
            self.paint_picture(picture, at, blend);
        }
    }

    fn paint_picture(&mut self, picture: &Picture, at: Point, blend: Blend) {
        self.surface
            .paint(Rect::new(at, picture.size()), |painter| {
                painter.picture(picture, at, blend)
            });
    }
}
