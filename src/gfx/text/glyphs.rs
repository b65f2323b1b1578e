//! From characters to coverage, through two bounded caches.

use std::rc::Rc;

use foldhash::HashMap;
use swash::scale::ScaleContext;
use swash::{CacheKey, GlyphId};
use zeno::{Command, Fill, PathData, Transform};

use super::face::Ems;
use super::{Face, TextStyle};
use crate::gfx::{Coverage, Path, Point, Raster, Rect, Rotation, Size};
use crate::lru::Lru;
use crate::panics::guard;

/// Room for about 4,000 characters.
const LOOKUP_BYTES: usize = 400 << 10;

/// Room for about 1,000 Chinese characters at 32 px.
const COVERAGE_BYTES: usize = 1536 << 10;

/// Above this size hinting makes no visible difference.
const LARGEST_HINTED: i32 = 32;

/// The advance of the box that stands for a missing glyph.
const BOX_ADVANCE: Ems = Ems(Ems::ONE.0 * 5 / 8);

/// The glyph for a character, from the first face that has one.
#[derive(Clone, Copy)]
pub(super) struct Glyph {
    /// An index into the fallbacks, or `None` for the style's own face.
    fallback: Option<usize>,
    /// `None` where no face has it.
    id: Option<GlyphId>,
    pub advance: Ems,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RasterKey {
    face: CacheKey,
    id: Option<GlyphId>,
    em: Size,
    rotation: Rotation,
}

/// The glyphs that one text has rasterised. Its large ones may not all fit in the cache, and
/// would then be made, and held, again each time that they recur.
#[derive(Default)]
pub(super) struct TextGlyphs(HashMap<RasterKey, Rc<Coverage>>);

/// Finds and rasterises glyphs.
pub(super) struct GlyphCache {
    fallbacks: Vec<Face>,
    found: Lru<(CacheKey, char), Glyph>,
    coverages: Lru<RasterKey, Rc<Coverage>>,
    scaler: ScaleContext,
}

impl GlyphCache {
    pub fn new(fallbacks: &[Face]) -> Self {
        Self {
            fallbacks: [&[Face::default()], fallbacks].concat(),
            found: Lru::new(LOOKUP_BYTES),
            coverages: Lru::new(COVERAGE_BYTES),
            scaler: ScaleContext::new(),
        }
    }

    pub fn find(&mut self, face: &Face, character: char) -> Glyph {
        let key = (face.key(), character);
        self.found.get(&key).unwrap_or_else(|| {
            let found = self.search(face, character).unwrap_or(Glyph {
                fallback: None,
                id: None,
                advance: BOX_ADVANCE,
            });
            self.found.insert(key, found, 0);
            found
        })
    }

    fn search(&self, face: &Face, character: char) -> Option<Glyph> {
        let character = match character {
            '\t' => ' ',
            char::REPLACEMENT_CHARACTER => return None,
            _ if character.is_control() => return None,
            _ => character,
        };
        let fallbacks = (0..).map(Some).zip(&self.fallbacks);
        std::iter::once((None, face))
            .chain(fallbacks)
            .find_map(|(fallback, face)| {
                let (id, advance) = face.glyph(character)?;
                Some(Glyph {
                    fallback,
                    id: Some(id),
                    advance,
                })
            })
    }

    /// The glyph's coverage around its pen position, with an em of this width and height.
    pub fn coverage(
        &mut self,
        style: &TextStyle,
        glyph: Glyph,
        em: Size,
        of_text: &mut TextGlyphs,
    ) -> Rc<Coverage> {
        let fallback = glyph.fallback.and_then(|index| self.fallbacks.get(index));
        let face = fallback.unwrap_or(&style.face);
        let key = RasterKey {
            face: face.key(),
            id: glyph.id,
            em,
            rotation: style.rotation,
        };
        self.coverages.get(&key).unwrap_or_else(|| {
            let make = || {
                let drawn = guard(|| rasterise(&mut self.scaler, face, key));
                let reset_scaler = |_: &String| self.scaler = ScaleContext::new();
                Rc::new(drawn.inspect_err(reset_scaler).unwrap_or_default())
            };
            let coverage = of_text.0.entry(key).or_insert_with(make).clone();
            self.coverages
                .insert(key, coverage.clone(), coverage.bytes());
            coverage
        })
    }
}

fn rasterise(scaler: &mut ScaleContext, face: &Face, key: RasterKey) -> Coverage {
    let RasterKey { em, rotation, .. } = key;
    let reach = 2 * em.width.max(em.height);
    let raster = Raster {
        clip: Rect::around(Point::ORIGIN, reach),
        antialias: true,
    };
    let Some(id) = key.id else {
        let line = (em.height / 16).max(1);
        let outer = Rect::from_edges(em.width / 12, -em.height * 3 / 4, em.width * 13 / 24, 0);
        let outer = rotation.rect_about_origin(outer);
        let square = (0.0, 0.0);
        let frame = Path::default()
            .rounded(outer, square)
            .rounded(outer.grow(-line), square);
        return frame.fill_between(raster);
    };
    let mut scaler = scaler
        .builder(face.font())
        .size(em.height as f32)
        .hint(em.height <= LARGEST_HINTED)
        .build();
    let Some(outline) = scaler.scale_outline(id) else {
        return Coverage::default();
    };
    // Only a damaged font draws this far out, and it could overflow the scan converter.
    let limit = (4 * reach) as f32;
    let mut points = outline.points().iter();
    if points.any(|point| point.x.abs() > limit || point.y.abs() > limit) {
        return Coverage::default();
    }
    // A font's y axis points up.
    let stretch = em.width as f32 / em.height as f32;
    let across = rotation.about_origin(Point::new(1, 0));
    let up = rotation.about_origin(Point::new(0, -1));
    let transform = Transform::new(
        across.x as f32 * stretch,
        across.y as f32 * stretch,
        up.x as f32,
        up.y as f32,
        0.0,
        0.0,
    );
    let commands: Vec<Command> = outline
        .path()
        .commands()
        .map(|command| command.transform(&transform))
        .collect();
    raster.convert(&commands, Fill::NonZero.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gfx::{Color, TextFrame, Typesetter};

    #[test]
    fn a_text_makes_each_glyph_once_even_if_they_overflow_the_cache() {
        // Combining marks have no advance, so every one of them is in sight.
        let marks: String = ('\u{300}'..'\u{34F}').collect();
        let style = TextStyle::new(Face::default(), 2048, Color::WHITE);
        let visible = Size::new(800, 480).rect();
        let text = marks.repeat(3);
        let block = Typesetter::new(&[]).set(&text, &style, TextFrame::default(), visible);
        let glyphs = block.glyphs.iter();
        let held: HashMap<_, _> = glyphs.map(|(_, it)| (Rc::as_ptr(it), it.bytes())).collect();
        assert!(held.values().sum::<usize>() > COVERAGE_BYTES);
        assert_eq!(block.glyphs.len(), text.chars().count());
        assert!(held.len() <= marks.chars().count());
    }
}
