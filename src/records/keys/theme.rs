//! Colours, and the rounded rectangles that are drawn in them.

use super::cap::Tone;
use super::record::KeyColors;
use crate::gfx::{Color, Coverage, Painter, Path, Point, Raster, Rect, Size};

const DARK: Color = Color::from_hex(0x18_1C_28);
const LIGHT: Color = Color::from_hex(0xD8_DC_E8);
const ACCENT: Color = Color::from_hex(0x28_78_F0);

/// Every colour of a keypad or keyboard.
pub struct Theme {
    pub background: Color,
    pub outline: Color,
    pub field: Color,
    /// Of the entry.
    pub text: Color,
    pub accent: Color,
    /// Of the keys that type nothing, and of the candidate bar.
    pub function: Color,
    key: Color,
    label: Color,
}

/// `percent` of the way from one colour to another.
pub fn mix(from: Color, to: Color, percent: i32) -> Color {
    let (from, to) = (from.to_rgb().map(i32::from), to.to_rgb().map(i32::from));
    let [red, green, blue] = [0, 1, 2].map(|at| from[at] + (to[at] - from[at]) * percent / 100);
    // Rounded: truncation takes more from red and blue, so dark greys would turn green.
    let level = |value: i32, max: i32| ((value * max + 127) / 255) as u16;
    Color(level(red, 31) << 11 | level(green, 63) << 5 | level(blue, 31))
}

fn is_light(color: Color) -> bool {
    let [red, green, blue] = color.to_rgb().map(i32::from);
    3 * red + 6 * green + blue > 1500
}

/// A colour that can be read on `paper`.
fn ink_on(paper: Color) -> Color {
    if is_light(paper) { DARK } else { Color::WHITE }
}

impl Theme {
    /// Fills in the colours that the project left open, so that any one of them restyles it all.
    pub fn new(chosen: KeyColors) -> Self {
        let wants_light = chosen
            .key
            .map(is_light)
            .or(chosen.text.map(|text| !is_light(text)));
        let usual = if wants_light == Some(true) {
            LIGHT
        } else {
            DARK
        };
        let background = chosen.background.unwrap_or(usual);
        let (key, field) = if is_light(background) {
            (Color::WHITE, Color::WHITE)
        } else {
            (
                mix(background, LIGHT, 24),
                mix(background, Color::BLACK, 60),
            )
        };
        let key = chosen.key.unwrap_or(key);
        let label = chosen.text.unwrap_or(ink_on(key));
        // The entry has the labels' colour, so the field must be as light or dark as the keys.
        let field = if is_light(field) == is_light(key) {
            field
        } else {
            key
        };
        let function = match (is_light(background), is_light(key)) {
            (true, true) => mix(background, DARK, 12),
            (false, false) => mix(key, background, 50),
            _ => mix(key, background, 22),
        };
        Self {
            background,
            outline: mix(background, ink_on(background), 22),
            field,
            text: label,
            accent: chosen.accent.unwrap_or(ACCENT),
            function,
            key,
            label,
        }
    }

    /// The accent, moved towards the text's colour so that thin strokes can be read.
    pub fn highlight(&self) -> Color {
        mix(self.accent, self.text, 30)
    }

    /// The colours of a key and of its label. One without the first is not filled.
    pub fn key(&self, tone: Tone, is_down: bool) -> (Option<Color>, Color) {
        let on = |paper| (Some(paper), ink_on(paper));
        match tone {
            Tone::Idle => (None, mix(self.function, self.label, 25)),
            Tone::Accent if is_down => on(mix(self.accent, Color::BLACK, 35)),
            _ if is_down => on(self.accent),
            Tone::Accent => on(self.accent),
            Tone::Plain => (Some(self.key), self.label),
            Tone::Function => (Some(self.function), self.label),
            Tone::Latched => on(self.label),
            Tone::Flat => (None, self.label),
            Tone::Favourite => (None, self.highlight()),
        }
    }
}

/// Fills rounded rectangles of any size from one small disc, so opening converts no large shape.
pub struct Corners {
    radius: i32,
    disc: Coverage,
}

impl Corners {
    /// Corners of this radius.
    pub fn new(radius: i32, antialias: bool) -> Self {
        let clip = Size::new(2 * radius, 2 * radius).rect();
        let disc = Path::default()
            .ellipse(clip)
            .fill(Raster { clip, antialias });
        Self { radius, disc }
    }

    /// Fills `rect`. One that is too small for the corners is square.
    pub fn fill(&self, painter: &mut Painter<'_>, rect: Rect, color: Color) {
        let radius = self.radius;
        if rect.width().min(rect.height()) < 2 * radius {
            return painter.fill(rect, color);
        }
        let inner = Rect::from_edges(
            rect.left + radius,
            rect.top + radius,
            rect.right - radius,
            rect.bottom - radius,
        );
        let (left, right) = (inner.left, inner.right);
        painter.fill(
            Rect {
                left: rect.left,
                right: rect.right,
                ..inner
            },
            color,
        );
        for (top, y) in [(rect.top, inner.top), (inner.bottom, inner.bottom)] {
            painter.fill(Rect::from_edges(left, top, right, top + radius), color);
            for (side, x) in [(rect.left, left), (right, right)] {
                let corner = Rect::new(Point::new(side, top), Size::new(radius, radius));
                let at = Point::new(x - radius, y - radius);
                painter.within(corner).coverage(&self.disc, at, color);
            }
        }
    }
}
