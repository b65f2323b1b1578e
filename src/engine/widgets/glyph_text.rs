//! 90, 91 and 9F: text in the project's own glyph pictures.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::engine::Engine;
use crate::gfx::{Blend, Point, Rect, Size};
use crate::project::records::{GlyphPictures, GlyphText};
use crate::protocol::{RecordKey, Refusal};

impl Engine {
    pub(in crate::engine) fn draw_glyph_text(
        &mut self,
        key: RecordKey,
        record: &GlyphText,
        text: &str,
    ) -> Result<(), Refusal> {
        match record {
            _ if text.is_empty() => {
                self.erase_live(key);
                self.page.raised.remove(&key);
            }
            GlyphText::Font(record) => self.draw_text(key, record, text),
            GlyphText::Pictures(record) => self.draw_glyphs(key, record, text)?,
        }
        Ok(())
    }

    fn draw_glyphs(
        &mut self,
        key: RecordKey,
        record: &GlyphPictures,
        text: &str,
    ) -> Result<(), Refusal> {
        let mut glyphs = Vec::new();
        let mut used = Size::default();
        // Pictures that overflow the cache would be loaded, and held, again for each character.
        let mut fetched = HashMap::default();
        for character in text.chars() {
            let own = record.glyphs.get(&character);
            // Hosts pad numbers with spaces, so a space needs no picture: it is as wide as a digit.
            let model = || {
                record
                    .glyphs
                    .get(&'0')
                    .or(record.glyphs.values().next())
                    .filter(|_| character == ' ')
            };
            let id = own
                .or_else(model)
                .ok_or_else(|| Refusal::Invalid(format!("{key} has no glyph for {character:?}")))?;
            let picture = match fetched.entry(*id) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(self.assets.picture(*id)?),
            };
            let (left, size) = (used.width, picture.size());
            used = Size::new(left + size.width, used.height.max(size.height));
            glyphs.extend(own.map(|_| (picture.clone(), left)));
        }
        let corner = record.at
            + Point::new(
                record.align.offset(record.width.unwrap_or(0) - used.width),
                0,
            );
        let area = match record.width {
            Some(width) => Rect::new(record.at, Size::new(width, used.height)),
            None => Rect::new(corner, used),
        };
        let mut painter = self.replace_live(key, area);
        if let Some(color) = record.background {
            painter.fill(area, color);
        }
        for (picture, left) in glyphs {
            let at = corner + Point::new(left, 0);
            match record.color {
                Some(color) => painter.silhouette(&picture, at, color, u8::MAX),
                None => painter.picture(&picture, at, Blend::Alpha),
            }
        }
        Ok(())
    }
}
