//! Glyphs cut from a picture of a line of text.

use kernels::{Run, split_row};

use crate::race::WIDTH;
use crate::{Area, Result};

/// This many clear columns separate two glyphs. Fewer are a gap within one.
const GAP: usize = 12;

/// One glyph cropped to its ink, in paneld's form and in pixman's.
pub struct Glyph {
    pub width: usize,
    pub mask: Vec<u8>,
    pub runs: Vec<Run>,
    pub alphas: Vec<u8>,
}

impl Glyph {
    fn new(rows: &[&[u8]]) -> Self {
        let has_ink = |row: &&[u8]| row.iter().any(|&alpha| alpha != 0);
        let top = rows.iter().position(has_ink).unwrap_or(0);
        let bottom = rows.iter().rposition(has_ink).unwrap_or(0);
        let (mut runs, mut alphas) = (Vec::new(), Vec::new());
        for (y, row) in (0..).zip(&rows[top..=bottom]) {
            split_row(0, y, row, &mut runs, &mut alphas);
        }
        Self {
            width: rows[0].len(),
            mask: rows[top..=bottom].concat(),
            runs,
            alphas,
        }
    }
}

/// Reads white text on black from a binary PGM of 8 bits with no comments.
pub fn read(file: &str) -> Result<Vec<Glyph>> {
    let bytes = std::fs::read(file)?;
    let fields: Vec<_> = bytes.splitn(5, u8::is_ascii_whitespace).collect();
    let [b"P5", width, _, b"255", pixels] = fields[..] else {
        return Err("not a binary PGM of 8 bits".into());
    };
    let width: usize = str::from_utf8(width)?.parse()?;
    let rows: Vec<_> = pixels.chunks_exact(width.max(1)).collect();
    let inked: Vec<_> = (0..width)
        .filter(|&x| rows.iter().any(|row| row[x] != 0))
        .collect();
    let glyphs = inked
        .chunk_by(|left, right| right - left <= GAP)
        .map(|columns| {
            let columns = columns[0]..=columns[columns.len() - 1];
            let rows: Vec<_> = rows.iter().map(|row| &row[columns.clone()]).collect();
            Glyph::new(&rows)
        });
    Ok(glyphs.collect())
}

/// Places the glyphs in lines, a pixel apart.
pub fn lay_out(glyphs: &[Glyph]) -> Vec<Area> {
    let height = |glyph: &Glyph| glyph.mask.len() / glyph.width;
    let pitch = glyphs.iter().map(height).max().unwrap_or(0) + 1;
    let (mut x, mut y) = (0, 0);
    let place = |glyph: &Glyph| {
        if x + glyph.width > WIDTH {
            (x, y) = (0, y + pitch);
        }
        let area = Area {
            x,
            y,
            width: glyph.width,
            height: height(glyph),
        };
        x += glyph.width + 1;
        area
    };
    glyphs.iter().map(place).collect()
}
