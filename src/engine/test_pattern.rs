//! A picture that shows how a panel is set up wrongly, and where it is touched.
//!
//! It has the display's size and not the project's, since its border must lie on
//! the edge of the glass. It covers everything, and outlasts resets and reloads.

use std::time::Duration;

use super::Engine;
use crate::gfx::{
    Canvas, Color, Damage, Face, Ink, Painter, Point, Raster, Rect, Shape, Size, TextBlock,
    TextFrame, TextStyle, Typesetter,
};
use crate::protocol::Align;

const BACKGROUND: Color = Color::from_hex(0x30_30_30);
const MARK: Color = Color::from_hex(0xFF_FF_00);

/// Each patch's name, its colour and that of its name.
const PRIMARIES: [(&str, Color, Color); 3] = [
    ("RED", Color::from_hex(0xFF_00_00), Color::WHITE),
    ("GREEN", Color::from_hex(0x00_FF_00), Color::BLACK),
    ("BLUE", Color::from_hex(0x00_00_FF), Color::WHITE),
];
const EXTREMES: [(&str, Color, Color); 2] = [
    ("BLACK", Color::BLACK, Color::WHITE),
    ("WHITE", Color::WHITE, Color::BLACK),
];

/// The greys that RGB565 has.
const GREYS: i32 = 32;

/// The overlay.
pub(super) struct TestPattern {
    pub due: Duration,
    pub damage: Damage,
    /// The pattern, and a dot for each place touched so far.
    picture: Canvas,
    mark: Option<Mark>,
}

/// The latest touch.
struct Mark {
    /// The cross and the label's plate, each with a dark edge so that it shows on any patch.
    rects: [(Rect, Color); 5],
    label: TextBlock,
}

impl TestPattern {
    pub fn size(&self) -> Size {
        self.picture.size()
    }

    pub fn draw(&self, painter: &mut Painter<'_>) {
        painter.copy(&self.picture);
        if let Some(Mark { rects, label }) = &self.mark {
            for (rect, color) in rects {
                painter.fill(*rect, *color);
            }
            label.draw(painter);
        }
    }
}

impl Engine {
    /// Shows the pattern afresh for `time`, at the size of the `display` if one is open.
    pub fn show_test_pattern(&mut self, display: Option<Size>, time: Duration) {
        // It is not resumed, and the touches that it takes are not journalled.
        self.note_gap();
        self.cancel_touch();
        let size = display.unwrap_or(self.size());
        self.test_pattern = Some(TestPattern {
            due: self.now.uptime.saturating_add(time),
            damage: size.rect().into(),
            picture: picture(size, &mut self.typesetter),
            mark: None,
        });
    }

    /// Draws the pattern again if it is up and the display's size has changed.
    pub fn fit_test_pattern(&mut self, display: Option<Size>) {
        if let Some(pattern) = &self.test_pattern
            && pattern.size() != display.unwrap_or(self.size())
        {
            self.show_test_pattern(display, pattern.due.saturating_sub(self.now.uptime));
        }
    }

    /// Reveals the screen as it is by now.
    pub fn end_test_pattern(&mut self) {
        if self.test_pattern.take().is_some() {
            self.damage_view();
        }
    }

    /// Whether the pattern is up.
    pub fn shows_test_pattern(&self) -> bool {
        self.test_pattern.is_some()
    }

    pub(super) fn expire_test_pattern(&mut self) {
        let pattern = self.test_pattern.as_ref();
        if pattern.is_some_and(|pattern| pattern.due <= self.now.uptime) {
            self.end_test_pattern();
        }
    }

    /// Marks a touch at a pixel of the project. False if the pattern is not up.
    pub(super) fn mark_touch(&mut self, at: Point) -> bool {
        let project = self.size();
        let Some(pattern) = &mut self.test_pattern else {
            return false;
        };
        let screen = pattern.picture.bounds();
        let at = at + screen.centered(project).origin();
        let text = format!("{}, {}", at.x, at.y);
        let style = bold(text_size(screen.size()), MARK);
        let reach = style.em.height;
        let plate = Size::new(self.typesetter.width(&text, &style) + reach, reach * 3 / 2);
        // Clear of the finger, and on the screen even if the touch is not.
        let top = match at.y - 2 * reach - plate.height {
            ..0 => at.y + 2 * reach,
            above => above,
        };
        let origin = Point::new(
            (at.x - plate.width / 2)
                .min(screen.right - plate.width)
                .max(0),
            top.min(screen.bottom - plate.height).max(0),
        );
        let plate = Rect::new(origin, plate);
        let [across, down] = [Point::new(reach, 0), Point::new(0, reach)]
            .map(|arm| Rect::from_corners(at - arm, at + arm));
        let frame = TextFrame::new(plate, Align::Center, Align::Center);
        let mark = Mark {
            rects: [
                (across.grow(1), Color::BLACK),
                (down.grow(1), Color::BLACK),
                (across, MARK),
                (down, MARK),
                (plate, Color::BLACK),
            ],
            label: self.typesetter.set(&text, &style, frame, plate),
        };
        for (rect, _) in pattern
            .mark
            .iter()
            .chain([&mark])
            .flat_map(|mark| mark.rects)
        {
            pattern.damage.add(rect.intersect(screen));
        }
        Painter::new(&mut pattern.picture, screen).fill(Rect::around(at, 1), MARK);
        pattern.mark = Some(mark);
        true
    }
}

/// Small enough for the longest name to fit a third of the width.
fn text_size(screen: Size) -> i32 {
    (screen.width / 13).min(screen.height / 11).clamp(6, 64)
}

fn bold(size: i32, color: Color) -> TextStyle {
    TextStyle::new(Face::built_in(true, false), size, color)
}

/// The part of `area` from `from` to `to` of its `parts` columns.
fn columns(area: Rect, from: i32, to: i32, parts: i32) -> Rect {
    let edge = |part| area.left + area.width() * part / parts;
    Rect::from_edges(edge(from), area.top, edge(to), area.bottom)
}

fn picture(size: Size, typesetter: &mut Typesetter) -> Canvas {
    let screen = size.rect();
    let mut canvas = Canvas::new(size, Color::WHITE);
    let mut painter = Painter::new(&mut canvas, screen);
    painter.fill(screen.grow(-1), BACKGROUND);
    let inside = screen.grow(-(size.width.min(size.height) / 40).max(3));
    let rows = |from: i32, to: i32| {
        let edge = |tenth| inside.top + inside.height() * tenth / 10;
        Rect::from_edges(inside.left, edge(from), inside.right, edge(to))
    };
    let em = text_size(size);
    let mut write = |painter: &mut Painter<'_>, text: &str, area: Rect, style: TextStyle| {
        let frame = TextFrame::new(area, Align::Center, Align::Center);
        typesetter.set(text, &style, frame, area).draw(painter);
    };

    let head = rows(0, 4);
    draw_arrow(&mut painter, columns(head, 0, 1, 3));
    let title = format!("TOP\n{size}");
    let style = bold(em * 4 / 3, Color::WHITE);
    write(&mut painter, &title, columns(head, 1, 3, 3), style);

    for (row, patches) in [(rows(4, 7), &PRIMARIES[..]), (rows(7, 9), &EXTREMES[..])] {
        for (index, &(name, color, ink)) in (0..).zip(patches) {
            let patch = columns(row, index, index + 1, patches.len() as i32);
            painter.fill(patch, color);
            write(&mut painter, name, patch, bold(em, ink));
        }
    }
    for step in 0..GREYS {
        let grey = Color::from_rgb([(step * 255 / (GREYS - 1)) as u8; 3]);
        painter.fill(columns(rows(9, 10), step, step + 1, GREYS), grey);
    }
    canvas
}

/// An arrow that points up, in the middle of `area`.
fn draw_arrow(painter: &mut Painter<'_>, area: Rect) {
    let unit = area.width().min(area.height()) / 8;
    let outline = [(0, -3), (3, 0), (1, 0), (1, 3), (-1, 3), (-1, 0), (-3, 0)];
    let points = outline.map(|(x, y)| area.center() + Point::new(x * unit, y * unit));
    let arrow = Shape::Polygon {
        points: points.into(),
        ink: Ink::filled(Color::WHITE),
    };
    let raster = Raster {
        clip: area,
        antialias: true,
    };
    arrow.figure(raster).draw(painter, Point::ORIGIN);
}
