//! The look of a text: its face, size, direction and colours.

use super::Face;
use crate::gfx::{Color, Rotation, Size};

/// Where Unicode's CJK blocks begin.
pub(super) const FIRST_CJK: char = '\u{2E80}';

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
    pub(super) fn baseline_and_pitch(&self) -> (i32, i32) {
        let em = self.em.height;
        if self.cells {
            return (em * 3 / 4, em);
        }
        let ascent = self.face.ascent.pixels(em);
        (ascent, ascent + self.face.descent.pixels(em))
    }

    /// How far below the baseline a character is set. CJK glyphs fill a square that rises
    /// 7/8 of the em, so on the Latin baseline they would stick out of their cells.
    pub(super) fn baseline_shift(&self, character: char) -> i32 {
        let em = self.em.height;
        if self.cells && character >= FIRST_CJK {
            em * 7 / 8 - em * 3 / 4
        } else {
            0
        }
    }
}
