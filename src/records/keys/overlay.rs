//! A keypad or keyboard that is ready to draw, with the key that is held.
//!
//! It has no pixels of its own: each damaged area is drawn from the keys that lie in it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::cap::{Cap, Key, Label, Tone};
use super::entry::Entry;
use super::field::Field;
use super::layout::Frame;
use super::record::{KeyLayout, Keys};
use super::theme::{Corners, Theme};
use crate::gfx::{
    Align, Blend, Color, Coverage, Painter, Picture, Point, Raster, Rect, TextBlock, TextFrame,
    TextStyle, Typesetter,
};

/// How much light a held key of the project's picture loses, of 255.
const PRESSED_SHADE: u8 = 80;

/// The project's own pictures.
pub struct Artwork {
    pub usual: Option<Arc<Picture>>,
    pub pressed: Option<Arc<Picture>>,
}

enum Ink {
    Text(TextBlock),
    Icon(Coverage),
    /// The key is part of the project's picture.
    Pictured,
}

/// The key that the finger landed on.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Held {
    index: usize,
    /// Whether the finger is still on it.
    is_down: bool,
}

/// The look of the keypad or keyboard that is open.
pub struct Overlay {
    rect: Rect,
    gap: i32,
    theme: Theme,
    style: TextStyle,
    antialias: bool,
    pub artwork: Artwork,
    /// Whether the picture shows the keys and the field too.
    is_pictured: bool,
    /// Those of the whole, unless it lies against an edge of the screen.
    panel_corners: Option<Corners>,
    corners: Corners,
    field: Option<Field>,
    bar: Option<Rect>,
    caps: Vec<(Cap, Ink)>,
    pub held: Option<Held>,
}

/// What is drawn of a cell: all but its share of the gaps.
fn face(cell: Rect, gap: i32) -> Rect {
    Rect {
        left: cell.left + gap / 2,
        top: cell.top + gap / 2,
        ..cell.grow(gap / 2 - gap)
    }
    .intersect(cell)
}

impl Overlay {
    /// One with no keys yet.
    pub fn new(record: &Keys, frame: &Frame, artwork: Artwork, screen: Rect) -> Self {
        let key = face(frame.unit.rect(), frame.gap).size();
        let side = key.width.min(key.height).clamp(0, 200);
        let radius = record.radius.unwrap_or((side / 5).min(12)).min(side / 2);
        let em = (key.height * 9 / 16).min(key.width * 3 / 4);
        // Labels grow more slowly than their keys.
        let em = em.min(10 + em * 3 / 5).clamp(6, 96);
        let theme = Theme::new(record.colors);
        let floats = screen.covers(frame.rect.grow(1)) && radius > 0;
        let field = |cell| Field::new(face(cell, frame.gap), record, &theme);
        Self {
            rect: frame.rect,
            gap: frame.gap,
            style: TextStyle::new(record.face.clone(), em, theme.text),
            antialias: record.antialias,
            is_pictured: artwork.usual.is_some() && matches!(record.layout, KeyLayout::Own(_)),
            artwork,
            panel_corners: floats
                .then(|| Corners::new(radius.min(16) + frame.gap, record.antialias)),
            corners: Corners::new(radius, record.antialias),
            field: frame.field.map(field),
            theme,
            bar: None,
            caps: Vec::new(),
            held: None,
        }
    }

    #[cfg(test)]
    pub fn caps(&self) -> impl Iterator<Item = &Cap> {
        self.caps.iter().map(|(cap, _)| cap)
    }

    /// How wide `text` is on a key.
    pub fn label_width(&self, text: &str, typesetter: &mut Typesetter) -> i32 {
        typesetter.width(text, &self.style)
    }

    /// Replaces the keys and the candidate bar, and gives the areas that changed.
    pub fn show_caps(
        &mut self,
        caps: Vec<Cap>,
        bar: Option<Rect>,
        typesetter: &mut Typesetter,
    ) -> Vec<Rect> {
        let mut changed = Vec::new();
        if self.bar != bar {
            changed.extend(self.bar.or(bar));
            self.bar = bar;
        }
        let mut earlier = std::mem::take(&mut self.caps);
        for cap in caps {
            let ink = match earlier.iter().position(|(old, _)| *old == cap) {
                Some(index) => earlier.remove(index).1,
                None => {
                    changed.push(cap.cell);
                    self.ink(&cap, typesetter)
                }
            };
            self.caps.push((cap, ink));
        }
        changed.extend(earlier.iter().map(|(cap, _)| cap.cell));
        changed
    }

    /// Brings the field up to date, and gives its area if it changed.
    pub fn show_entry(&mut self, entry: &Entry, typesetter: &mut Typesetter) -> Option<Rect> {
        let field = self.field.as_mut()?;
        field
            .show(entry, &self.theme, typesetter)
            .then_some(field.rect)
    }

    fn ink(&self, cap: &Cap, typesetter: &mut Typesetter) -> Ink {
        if self.is_pictured && !self.bar.is_some_and(|bar| bar.overlaps(cap.cell)) {
            return Ink::Pictured;
        }
        let (clip, em) = (face(cap.cell, self.gap), self.style.em.height);
        let (text, em) = match &cap.label {
            Label::Text(text) => (text.as_str(), em),
            Label::Word(word) => (*word, em * 3 / 4),
            Label::Icon(icon) => {
                let antialias = self.antialias;
                return Ink::Icon(icon.coverage(clip.center(), em, Raster { clip, antialias }));
            }
        };
        let width = self.label_width(text, typesetter).max(1);
        let fitted = self.style.em.height * (clip.width() - 2) / width;
        let style = TextStyle::new(
            self.style.face.clone(),
            em.min(fitted).max(4),
            self.theme.text,
        );
        let frame = TextFrame {
            at: clip.center(),
            align: Align::Center,
            valign: Align::Center,
            ..TextFrame::default()
        };
        Ink::Text(typesetter.set(text, &style, frame, clip))
    }

    /// Holds the key at `at`, if there is one, and gives the area that changed.
    pub fn press(&mut self, at: Point) -> Rect {
        let is_hit = |(cap, _): &(Cap, Ink)| cap.cell.contains(at) && cap.key != Key::Blank;
        let index = self.caps.iter().position(is_hit);
        self.held = index.map(|index| Held {
            index,
            is_down: false,
        });
        self.drag(at)
    }

    /// Follows the finger, and gives the area that changed.
    pub fn drag(&mut self, at: Point) -> Rect {
        if let Some(held) = &mut self.held
            && let Some((cap, _)) = self.caps.get(held.index)
            && held.is_down != cap.cell.contains(at)
        {
            held.is_down = !held.is_down;
            return face(cap.cell, self.gap);
        }
        Rect::EMPTY
    }

    /// Lets go. If a key was down, gives its area and what it does.
    pub fn release(&mut self) -> Option<(Rect, Key)> {
        let held = self.held.take().filter(|held| held.is_down)?;
        let (cap, _) = self.caps.get(held.index)?;
        Some((face(cap.cell, self.gap), cap.key.clone()))
    }

    /// Draws the part that lies in the painter's clip.
    pub fn draw(&self, painter: &mut Painter<'_>) {
        let painter = &mut painter.within(self.rect);
        if painter.clip().is_empty() {
            return;
        }
        self.draw_panel(painter);
        if let Some(field) = &self.field {
            if !self.is_pictured {
                self.corners.fill(painter, field.rect, self.theme.outline);
                self.corners
                    .fill(painter, field.rect.grow(-1), self.theme.field);
            }
            field.draw(painter);
        }
        if let Some(bar) = self.bar {
            self.corners
                .fill(painter, face(bar, self.gap), self.theme.function);
        }
        for (index, (cap, ink)) in self.caps.iter().enumerate() {
            if cap.cell.overlaps(painter.clip()) {
                let is_down = self
                    .held
                    .is_some_and(|held| held.index == index && held.is_down);
                self.draw_cap(&mut painter.within(cap.cell), cap, ink, is_down);
            }
        }
    }

    fn draw_panel(&self, painter: &mut Painter<'_>) {
        match (&self.artwork.usual, &self.panel_corners) {
            (Some(picture), _) => painter.picture(picture, self.rect.origin(), Blend::Alpha),
            (None, Some(corners)) => {
                corners.fill(painter, self.rect, self.theme.outline);
                corners.fill(painter, self.rect.grow(-1), self.theme.background);
            }
            (None, None) => painter.fill(self.rect, self.theme.background),
        }
    }

    fn draw_cap(&self, painter: &mut Painter<'_>, cap: &Cap, ink: &Ink, is_down: bool) {
        let (paper, color) = self.theme.key(cap.tone, is_down);
        if let Some(paper) = paper.filter(|_| !matches!(ink, Ink::Pictured)) {
            self.corners.fill(painter, face(cap.cell, self.gap), paper);
        }
        let at = self.rect.origin();
        match (ink, &self.artwork.pressed, &self.artwork.usual) {
            (Ink::Text(block), ..) => block.draw_in(painter, color),
            (Ink::Icon(coverage), ..) => painter.coverage(coverage, Point::ORIGIN, color),
            _ if !is_down && cap.tone != Tone::Latched => {}
            (_, Some(pressed), _) => painter.picture(pressed, at, Blend::Alpha),
            (_, _, Some(usual)) => painter.silhouette(usual, at, Color::BLACK, PRESSED_SHADE),
            _ => {}
        }
    }
}
