//! A typeface, read in place from the bytes of its file.

use std::sync::{Arc, LazyLock};

use swash::proxy::{CharmapProxy, MetricsProxy};
use swash::{CacheKey, FontRef, GlyphId, tag_from_bytes};

use crate::panics::guard;

/// Fractions of the em are integers in this unit, so that layout needs no floats.
const EM_BITS: u32 = 12;

/// Where a font file's bytes live: in the program, on the heap or in a mapped file.
pub type FontBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// A length as a fraction of the em.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ems(pub i32);

impl Ems {
    pub const ONE: Self = Self(1 << EM_BITS);

    /// Rounded to whole pixels.
    pub fn pixels(self, em: i32) -> i32 {
        (self.0 * em + Self::ONE.0 / 2) >> EM_BITS
    }
}

/// A TrueType or OpenType face. Clones share the file.
#[derive(Clone)]
pub struct Face {
    bytes: FontBytes,
    offset: u32,
    key: CacheKey,
    charmap: CharmapProxy,
    metrics: MetricsProxy,
    pub(super) ascent: Ems,
    pub(super) descent: Ems,
    /// The advance of the widest digit.
    pub(super) digit: Ems,
}

impl Face {
    /// Face number `index` of a font file, if it is one.
    pub fn new(bytes: FontBytes, index: usize) -> Option<Self> {
        guard(|| Self::read(bytes, index)).ok()?
    }

    fn read(bytes: FontBytes, index: usize) -> Option<Self> {
        let font = FontRef::from_index((*bytes).as_ref(), index)?;
        // Without these tables swash finds zero advances, and panics when it looks up the last one.
        let table = |name| font.table(tag_from_bytes(name));
        table(b"head").and(table(b"maxp"))?;
        table(b"hhea")?
            .get(34..36)
            .filter(|count| *count != [0, 0])?;
        let face = Self::from_font(&font, bytes.clone());
        (face.metrics.units_per_em() >= 16 && face.ascent > Ems(0)).then_some(face)
    }

    /// The built-in Latin face, DejaVu Sans, proportional or fixed-width.
    pub fn built_in(bold: bool, fixed_width: bool) -> Self {
        fn load(data: &'static [u8]) -> Face {
            // These files hold one face each, which starts at their first byte.
            let font = FontRef {
                data,
                offset: 0,
                key: CacheKey::new(),
            };
            Face::from_font(&font, Arc::new(data))
        }
        static SANS: LazyLock<Face> = LazyLock::new(|| load(dejavu::sans::regular()));
        static SANS_BOLD: LazyLock<Face> = LazyLock::new(|| load(dejavu::sans::bold()));
        static MONO: LazyLock<Face> = LazyLock::new(|| load(dejavu::sans_mono::regular()));
        static MONO_BOLD: LazyLock<Face> = LazyLock::new(|| load(dejavu::sans_mono::bold()));
        Self::clone(match (fixed_width, bold) {
            (false, false) => &SANS,
            (false, true) => &SANS_BOLD,
            (true, false) => &MONO,
            (true, true) => &MONO_BOLD,
        })
    }

    fn from_font(font: &FontRef<'_>, bytes: FontBytes) -> Self {
        let mut face = Self {
            bytes,
            offset: font.offset,
            key: font.key,
            charmap: CharmapProxy::from_font(font),
            metrics: MetricsProxy::from_font(font),
            ascent: Ems(0),
            descent: Ems(0),
            digit: Ems(0),
        };
        let metrics = face.metrics.materialize_metrics(font, &[]);
        face.ascent = face.ems(metrics.ascent);
        face.descent = face.ems(metrics.descent);
        let digits = ('0'..='9').filter_map(|digit| face.glyph(digit));
        face.digit = digits.map(|(_, advance)| advance).max().unwrap_or_default();
        face
    }

    /// Converts the font's own units. The clamp keeps a damaged font from overflowing a layout.
    fn ems(&self, units: f32) -> Ems {
        let per_em = i32::from(self.metrics.units_per_em()).max(1);
        Ems((i32::from(units as u16) * Ems::ONE.0 / per_em).min(4 * Ems::ONE.0))
    }

    pub(super) fn key(&self) -> CacheKey {
        self.key
    }

    pub(super) fn font(&self) -> FontRef<'_> {
        FontRef {
            data: (*self.bytes).as_ref(),
            offset: self.offset,
            key: self.key,
        }
    }

    /// The glyph for a character and its advance, if the face has one.
    pub(super) fn glyph(&self, character: char) -> Option<(GlyphId, Ems)> {
        let font = self.font();
        let look_up = || {
            let id = Some(self.charmap.materialize(&font).map(character)).filter(|id| *id != 0)?;
            let metrics = self.metrics.materialize_glyph_metrics(&font, &[]);
            Some((id, self.ems(metrics.advance_width(id))))
        };
        guard(look_up).ok()?
    }
}

impl Default for Face {
    fn default() -> Self {
        Self::built_in(false, false)
    }
}
