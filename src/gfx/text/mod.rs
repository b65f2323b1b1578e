//! Text: layout in whole pixels, and cached anti-aliased glyphs.
//!
//! Glyphs are placed by their advances, left to right, with no shaping or kerning.

mod face;
mod glyphs;
mod lines;

use std::rc::Rc;

pub use face::{Face, FontBytes};

use serde::{Deserialize, Serialize};

use self::glyphs::{Found, Glyphs, Made};
use self::lines::Cell;
use super::{Color, Coverage, Painter, Point, Rect, Rotation, Size};
use crate::protocol::Align;

/// Further than any text reaches, and far from overflowing.
const UNBOUNDED: i32 = 1 << 28;

/// Where Unicode's CJK blocks begin.
const FIRST_CJK: char = '\u{2E80}';

/// How text looks.
#[derive(Clone)]
pub struct TextStyle {
    pub face: Face,
    /// The width and height of the em in pixels; they differ for stretched text.
    pub em: Size,
    /// The chips' layout: a cell half an em wide for ASCII, and a whole em for the rest.
    pub cells: bool,
    /// The turn of the whole text around the place where it starts.
    pub rotation: Rotation,
    pub color: Color,
    pub background: Option<Color>,
    /// Fills only the part of each line that its characters take.
    pub highlight: Option<Color>,
}

impl TextStyle {
    pub fn new(face: Face, size: i32, color: Color) -> Self {
        Self {
            face,
            em: Size::new(size, size),
            cells: false,
            rotation: Rotation::Deg0,
            color,
            background: None,
            highlight: None,
        }
    }

    /// From the top of a line to its baseline, and to the top of the next line.
    fn baseline_and_pitch(&self) -> (i32, i32) {
        let em = self.em.height;
        if self.cells {
            return (em * 3 / 4, em);
        }
        let ascent = self.face.ascent.pixels(em);
        (ascent, ascent + self.face.descent.pixels(em))
    }

    /// How far below the baseline a character is set. CJK glyphs fill a square that rises
    /// 7/8 of the em, so on the Latin baseline they would stick out of their cells.
    fn sink(&self, character: char) -> i32 {
        let em = self.em.height;
        if self.cells && character >= FIRST_CJK {
            em * 7 / 8 - em * 3 / 4
        } else {
            0
        }
    }
}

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
    /// The frame by the lines in use; this is what a background fills.
    frame: Rect,
    area: Rect,
    glyphs: Vec<(Point, Rc<Coverage>)>,
    color: Color,
    background: Option<Color>,
    /// The saved form of a block has no place for it, so whoever saves one keeps this apart.
    #[serde(skip)]
    pub highlight: Option<Highlight>,
}

impl TextBlock {
    /// Every pixel that drawing may change.
    pub fn area(&self) -> Rect {
        self.area
    }

    /// Whether it is cheap to keep, as a reading is.
    pub fn is_small(&self) -> bool {
        let bytes = self.glyphs.iter().map(|(_, coverage)| coverage.bytes());
        self.glyphs.len() <= 24 && bytes.sum::<usize>() <= 32 << 10
    }

    /// Around the glyphs that differ from those of `earlier`, if nothing else does.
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

    /// As [`TextBlock::draw`], with a highlight that was kept apart.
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
    cells: Vec<(Cell, Found)>,
    width: i32,
}

/// Lays text out, and keeps the glyphs that it has drawn.
pub struct Typesetter {
    glyphs: Glyphs,
}

impl Typesetter {
    /// A character comes from its style's face, else the built-in one, else the first
    /// of `fallbacks` that has it. If none has, it shows as a box.
    pub fn new(fallbacks: &[Face]) -> Self {
        Self {
            glyphs: Glyphs::new(fallbacks),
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
        let used = Size::new(
            lines.iter().map(|line| line.width).max().unwrap_or(0),
            lines.len() as i32 * pitch,
        );
        let indent = |width: i32| frame.align.offset(frame.width.unwrap_or(0) - width);
        // Text that is too tall for its frame keeps its first lines.
        let top = frame.valign.offset(match frame.height {
            Some(height) => (height - used.height).max(0),
            None => -used.height,
        });
        let (left, right) = frame.width.map_or(
            (indent(used.width), indent(used.width) + used.width),
            |width| (0, width),
        );
        let (above, below) = frame
            .height
            .map_or((top, top + used.height), |height| (0, height));
        let place = |rect: Rect| turn_rect(rect, style.rotation).translate(frame.at);
        let boxed = place(Rect::from_edges(left, above, right, below));
        // An accent may rise above its line, unless the frame has an edge there.
        let limit = |side: Option<i32>| side.map_or((-UNBOUNDED, UNBOUNDED), |length| (0, length));
        let ((left, right), (above, below)) = (limit(frame.width), limit(frame.height));
        let clip = place(Rect::from_edges(left, above, right, below)).intersect(visible);

        let near = clip.grow(2 * style.em.width.max(style.em.height));
        let (mut glyphs, mut made) = (Vec::new(), Made::default());
        let mut ink = Rect::EMPTY;
        for (line, row) in lines.iter().zip(0..) {
            let mut pen = Point::new(indent(line.width), top + row * pitch + baseline);
            for &(cell, glyph) in &line.cells {
                let (em, margin) = fit(style, cell, glyph);
                let shift = Point::new(margin, style.sink(cell.character));
                let at = frame.at + turn(pen + shift, style.rotation);
                if cell.character != ' ' && near.contains(at) {
                    let coverage = self.glyphs.coverage(style, glyph, em, &mut made);
                    ink = ink.union(coverage.bounds().translate(at));
                    glyphs.push((at, coverage));
                }
                pen.x += cell.width;
            }
        }
        // A host erases the chips' characters by painting over their cells, so none may stick out.
        let is_of_chips = |character: char| character.is_ascii() || character >= FIRST_CJK;
        if style.cells && text.chars().all(is_of_chips) {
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

    fn measure(&mut self, character: char, style: &TextStyle) -> (Cell, Found) {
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
fn fit(style: &TextStyle, cell: Cell, glyph: Found) -> (Size, i32) {
    let natural = glyph.advance.pixels(style.em.width);
    if natural <= cell.width {
        return (style.em, (cell.width - natural) / 2);
    }
    let narrowed = (style.em.width * cell.width / natural).max(1);
    (Size::new(narrowed, style.em.height), 0)
}

/// Turns a corner between pixels around the origin.
fn turn(Point { x, y }: Point, rotation: Rotation) -> Point {
    match rotation {
        Rotation::Deg0 => Point::new(x, y),
        Rotation::Deg90 => Point::new(-y, x),
        Rotation::Deg180 => Point::new(-x, -y),
        Rotation::Deg270 => Point::new(y, -x),
    }
}

fn turn_rect(rect: Rect, rotation: Rotation) -> Rect {
    let a = turn(rect.origin(), rotation);
    let b = turn(Point::new(rect.right, rect.bottom), rotation);
    Rect::from_edges(a.x.min(b.x), a.y.min(b.y), a.x.max(b.x), a.y.max(b.y))
}
