//! The line that shows the entry.

use super::entry::Entry;
use super::record::Keys;
use super::theme::{Theme, mix};
use crate::gfx::{Align, Color, Painter, Point, Rect, TextBlock, TextFrame, TextStyle, Typesetter};

/// The entry, the pinyin that is being composed after it, and the caret.
pub struct Field {
    pub rect: Rect,
    style: TextStyle,
    prompt: String,
    password: bool,
    /// The entry and the pinyin that `blocks` show.
    shown: Option<(String, String)>,
    blocks: Vec<TextBlock>,
    lines: Vec<(Rect, Color)>,
}

impl Field {
    /// One that shows nothing yet.
    pub fn new(rect: Rect, record: &Keys, theme: &Theme) -> Self {
        let em = (rect.height() * 9 / 16).min(rect.width() / 6).clamp(8, 96);
        Self {
            rect,
            style: TextStyle::new(record.face.clone(), em, theme.text),
            prompt: record.prompt.clone(),
            password: record.password,
            shown: None,
            blocks: Vec::new(),
            lines: Vec::new(),
        }
    }

    /// Sets the text, and says whether it changed.
    pub fn show(&mut self, entry: &Entry, theme: &Theme, typesetter: &mut Typesetter) -> bool {
        let text = match self.password {
            true => "•".repeat(entry.text().chars().count()),
            false => entry.text().to_owned(),
        };
        let shown = (text, entry.pinyin.letters().to_owned());
        if self.shown.as_ref() == Some(&shown) {
            return false;
        }
        let (text, letters) = &shown;
        let em = self.style.em.height;
        let (margin, stroke) = (em / 2, (em / 12).max(1));
        let inner = Rect {
            left: self.rect.left + margin,
            right: self.rect.right - margin,
            ..self.rect
        };
        let widths = [text, letters].map(|part| typesetter.width(part, &self.style));
        // What is too long runs off to the left, so that the end stays in sight.
        let end = (inner.left + widths[0] + widths[1]).min(inner.right - stroke);
        let (start, joint) = (end - widths[0] - widths[1], end - widths[1]);
        let mut parts = vec![
            (text, start, self.style.clone()),
            (letters, joint, self.styled(em, theme.highlight())),
        ];
        if text.is_empty() && letters.is_empty() {
            let left = end + 3 * stroke;
            let width = typesetter.width(&self.prompt, &self.style).max(1);
            let fitted = (em * (inner.right - left - em / 2) / width)
                .min(em * 7 / 8)
                .max(em / 2);
            let faint = mix(theme.field, theme.text, 50);
            parts.push((&self.prompt, left, self.styled(fitted, faint)));
        }
        let middle = self.rect.center().y;
        let set = |(text, left, style): (&String, i32, TextStyle)| {
            let frame = TextFrame {
                at: Point::new(left, middle),
                valign: Align::Center,
                ..TextFrame::default()
            };
            typesetter.set(text, &style, frame, inner)
        };
        self.blocks = parts.into_iter().map(set).collect();
        let (top, bottom) = (middle - em * 9 / 16, middle + em * 9 / 16);
        let caret = Rect::from_edges(end, top, end + stroke, bottom);
        let underline = Rect::from_edges(joint, bottom, end, bottom + stroke);
        self.lines = vec![
            (caret.intersect(inner), theme.accent),
            (underline.intersect(inner), theme.highlight()),
        ];
        self.shown = Some(shown);
        true
    }

    fn styled(&self, em: i32, color: Color) -> TextStyle {
        TextStyle::new(self.style.face.clone(), em, color)
    }

    /// Draws what is in the field, but not the box around it.
    pub fn draw(&self, painter: &mut Painter<'_>) {
        for block in &self.blocks {
            block.draw(painter);
        }
        for (rect, color) in &self.lines {
            painter.fill(*rect, *color);
        }
    }
}
