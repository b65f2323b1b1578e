//! Text: layout in whole pixels, and cached anti-aliased glyphs.
//!
//! Glyphs are placed by their advances, left to right, with no shaping or kerning.

mod face;
mod glyphs;
mod lines;
mod style;

use std::rc::Rc;

pub use face::{Face, FontBytes};
pub use style::TextStyle;

use serde::{Deserialize, Serialize};

use self::glyphs::{Glyph, GlyphCache, TextGlyphs};
use self::lines::Cell;
use self::style::FIRST_CJK;
use super::{Align, Color, Coverage, Painter, Point, Rect, Size};

/// A coordinate beyond any text, but small enough that sums do not overflow.
const UNBOUNDED: i32 = 1 << 28;

/// Where text goes. It wraps at the width, and is cut off at the sides that are given.
/// Along a side that is not given, it is aligned to `at` itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct TextFrame {
    pub at: Point,
    pub width: Option<i32>,
    pub height: Option<i32>,
    pub align: Align,
    pub valign: Align,
}

impl TextFrame {
    /// A frame that is exactly `rect`.
    pub fn new(rect: Rect, align: Align, valign: Align) -> Self {
        Self {
            at: rect.origin(),
            width: Some(rect.width()),
            height: Some(rect.height()),
            align,
            valign,
        }
    }
}

/// The colour behind the characters of some lines.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Highlight {
    color: Color,
    lines: Vec<Rect>,
}

/// Text that is laid out and ready to draw.
#[derive(Clone, Serialize, Deserialize)]
pub struct TextBlock {
    /// The text's frame, with any side that was not given set by its lines. The background fills it.
    frame: Rect,
    area: Rect,
    glyphs: Vec<(Point, Rc<Coverage>)>,
    color: Color,
    background: Option<Color>,
    /// Not part of the serialised form, so code that saves a block must save this separately.
    #[serde(skip)]
    pub highlight: Option<Highlight>,
}

impl TextBlock {
    /// Every pixel that drawing may change.
    pub fn area(&self) -> Rect {
        self.area
    }

    /// Whether it is small enough to keep cheaply, as a number on a gauge is.
    pub fn is_small(&self) -> bool {
        let bytes = self.glyphs.iter().map(|(_, coverage)| coverage.bytes());
        self.glyphs.len() <= 24 && bytes.sum::<usize>() <= 32 << 10
    }

    /// The bounds of the glyphs that differ from those of `earlier`. `None` if anything else differs.
    pub fn change_from(&self, earlier: &Self) -> Option<Rect> {
        let look = |block: &Self| (block.frame, block.area, block.color, block.background);
        let looks_alike = look(self) == look(earlier) && self.highlight == earlier.highlight;
        (looks_alike && self.glyphs.len() == earlier.glyphs.len()).then(|| {
            let pairs = self.glyphs.iter().zip(&earlier.glyphs);
            let differing =
                pairs.filter(|(new, old)| new.0 != old.0 || !Rc::ptr_eq(&new.1, &old.1));
            let inks = differing.flat_map(|(new, old)| [new, old]);
            let inks = inks.map(|(pen, coverage)| coverage.bounds().translate(*pen));
            inks.fold(Rect::EMPTY, Rect::union).intersect(self.area)
        })
    }

    pub fn draw(&self, painter: &mut Painter<'_>) {
        self.draw_in(painter, self.color);
    }

    /// As [`TextBlock::draw`], with the glyphs in another colour.
    pub fn draw_in(&self, painter: &mut Painter<'_>, color: Color) {
        self.draw_parts(painter, color, self.highlight.as_ref());
    }

    /// As [`TextBlock::draw`], with a highlight that was saved separately.
    pub fn draw_over(&self, painter: &mut Painter<'_>, highlight: &Highlight) {
        self.draw_parts(painter, self.color, Some(highlight));
    }

    fn draw_parts(&self, painter: &mut Painter<'_>, color: Color, highlight: Option<&Highlight>) {
        let mut painter = painter.within(self.area);
        if let Some(color) = self.background {
            painter.fill(self.frame, color);
        }
        if let Some(Highlight { color, lines }) = highlight {
            lines.iter().for_each(|line| painter.fill(*line, *color));
        }
        for (pen, coverage) in &self.glyphs {
            painter.coverage(coverage, *pen, color);
        }
    }
}

/// One line: its characters, and the glyph of each.
struct Line {
    cells: Vec<(Cell, Glyph)>,
    width: i32,
}

/// Lays text out, and keeps the glyphs that it has drawn.
pub struct Typesetter {
    glyphs: GlyphCache,
}

impl Typesetter {
    /// A character comes from its style's face, else the built-in one, else the first
    /// of `fallbacks` that has it. If none has, it shows as a box.
    pub fn new(fallbacks: &[Face]) -> Self {
        Self {
            glyphs: GlyphCache::new(fallbacks),
        }
    }

    /// Lays `text` out. Only glyphs near `visible` are rasterised.
    pub fn set(
        &mut self,
        text: &str,
        style: &TextStyle,
        frame: TextFrame,
        visible: Rect,
    ) -> TextBlock {
        let lines = self.lines(text, style, frame.width);
        let (baseline, pitch) = style.baseline_and_pitch();
        let widest = lines.iter().map(|line| line.width).max().unwrap_or(0);
        let used = Size::new(widest, lines.len() as i32 * pitch);
        let [align, valign] = [frame.align, frame.valign];
        let indent = |width: i32| align.offset(frame.width.unwrap_or(0) - width);
        // Text that is too tall for its frame keeps its first lines.
        let top = valign.offset(match frame.height {
            Some(height) => (height - used.height).max(0),
            None => -used.height,
        });
        let around_lines = (indent(widest), indent(widest) + widest);
        let (left, right) = frame.width.map_or(around_lines, |width| (0, width));
        let around_lines = (top, top + used.height);
        let (above, below) = frame.height.map_or(around_lines, |height| (0, height));
        let place = |rect: Rect| style.rotation.rect_about_origin(rect).translate(frame.at);
        let boxed = place(Rect::from_edges(left, above, right, below));
        // An accent may rise above its line, unless the frame has an edge there.
        let limit = |side: Option<i32>| side.map_or((-UNBOUNDED, UNBOUNDED), |length| (0, length));
        let ((left, right), (above, below)) = (limit(frame.width), limit(frame.height));
        let clip = place(Rect::from_edges(left, above, right, below)).intersect(visible);

        let near = clip.grow(2 * style.em.width.max(style.em.height));
        let (mut glyphs, mut of_text) = (Vec::new(), TextGlyphs::default());
        let mut ink = Rect::EMPTY;
        for (line, row) in lines.iter().zip(0..) {
            let mut pen = Point::new(indent(line.width), top + row * pitch + baseline);
            for &(cell, glyph) in &line.cells {
                let (em, margin) = fit(style, cell, glyph);
                let shift = Point::new(margin, style.baseline_shift(cell.character));
                let at = frame.at + style.rotation.about_origin(pen + shift);
                if cell.character != ' ' && near.contains(at) {
                    let coverage = self.glyphs.coverage(style, glyph, em, &mut of_text);
                    ink = ink.union(coverage.bounds().translate(at));
                    glyphs.push((at, coverage));
                }
                pen.x += cell.width;
            }
        }
        // A host erases the chips' characters by painting over their cells, so none may stick out.
        let is_in_chip_font = |character: char| character.is_ascii() || character >= FIRST_CJK;
        if style.cells && text.chars().all(is_in_chip_font) {
            ink = ink.intersect(boxed);
        }
        let line_box = |(line, row): (&Line, i32)| {
            let at = Point::new(indent(line.width), top + row * pitch);
            place(Rect::new(at, Size::new(line.width, pitch))).intersect(clip)
        };
        let highlight = style.highlight.map(|color| {
            let boxes = lines.iter().zip(0..).map(line_box);
            let lines = boxes.filter(|line| !line.is_empty()).collect();
            Highlight { color, lines }
        });
        TextBlock {
            highlight,
            frame: boxed,
            area: boxed.union(ink).intersect(clip),
            glyphs,
            color: style.color,
            background: style.background,
        }
    }

    /// How wide `text` is on one line.
    pub fn width(&mut self, text: &str, style: &TextStyle) -> i32 {
        text.chars()
            .map(|character| self.measure(character, style).0.width)
            .sum()
    }

    fn lines(&mut self, text: &str, style: &TextStyle, width: Option<i32>) -> Vec<Line> {
        let mut lines = Vec::new();
        for paragraph in text.split("\r\n").flat_map(|part| part.split(['\r', '\n'])) {
            let (cells, glyphs): (Vec<_>, Vec<_>) = paragraph
                .chars()
                .map(|character| self.measure(character, style))
                .unzip();
            for range in lines::wrap(paragraph, &cells, width.unwrap_or(i32::MAX), style.cells) {
                lines.push(Line {
                    width: cells[range.clone()].iter().map(|cell| cell.width).sum(),
                    cells: range.map(|index| (cells[index], glyphs[index])).collect(),
                });
            }
        }
        lines
    }

    fn measure(&mut self, character: char, style: &TextStyle) -> (Cell, Glyph) {
        let glyph = self.glyphs.find(&style.face, character);
        let em = style.em.width;
        let width = match character {
            _ if style.cells && character.is_ascii() => em / 2,
            _ if style.cells => em,
            '0'..='9' => glyph.advance.max(style.face.digit).pixels(em),
            _ => glyph.advance.pixels(em),
        };
        (Cell { character, width }, glyph)
    }
}

/// The em at which a glyph fits its cell, and the margin that centres it there.
fn fit(style: &TextStyle, cell: Cell, glyph: Glyph) -> (Size, i32) {
    let natural = glyph.advance.pixels(style.em.width);
    if natural <= cell.width {
        return (style.em, (cell.width - natural) / 2);
    }
    let narrowed = (style.em.width * cell.width / natural).max(1);
    (Size::new(narrowed, style.em.height), 0)
}
