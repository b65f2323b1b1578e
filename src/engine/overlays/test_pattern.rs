//! A picture that shows how a panel is set up wrongly, and where it is touched.
//!
//! It has the display's size and not the project's, since its border must lie on
//! the edge of the glass. It covers everything, and outlasts resets and reloads.

use std::time::Duration;

use crate::gfx::{
    Align, Canvas, Color, Face, Ink, Painter, Point, Raster, Rect, Shape, Size, TextBlock,
    TextFrame, TextStyle, Typesetter,
};
use crate::layers::{Context, Depth, Effect, Layer, LayerId, SectionWriter, Stack, Surface, Touch};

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
pub struct TestPattern {
    pub due: Duration,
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

/// Shows the pattern afresh, at this `size` and until `due`.
pub fn show(size: Size, due: Duration, stack: &mut Stack, cx: &mut Context) {
    let (picture, mark) = (picture(size, &mut cx.typesetter), None);
    stack.add(Box::new(TestPattern { due, picture, mark }), cx);
    cx.surface.top_damage = size.rect().into();
}

impl Layer for TestPattern {
    fn id(&self) -> LayerId {
        Depth::TEST_PATTERN.into()
    }

    /// It is not resumed.
    fn save(&self, _: &mut SectionWriter<'_>) {}

    fn draw(&self, painter: &mut Painter<'_>, _: &Surface) {
        painter.copy(&self.picture);
        if let Some(Mark { rects, label }) = &self.mark {
            for (rect, color) in rects {
                painter.fill(*rect, *color);
            }
            label.draw(painter);
        }
    }

    fn hides(&self, _: Rect) -> bool {
        true
    }

    fn deadline(&self) -> Option<Duration> {
        Some(self.due)
    }

    fn advance(&mut self, cx: &mut Context) {
        cx.outputs.request(Effect::Close(Depth::TEST_PATTERN));
    }

    fn intercept(&mut self, touch: Touch, cx: &mut Context) -> bool {
        if let Touch::Down(at) | Touch::Move(at) = touch {
            self.mark(at, cx);
        }
        true
    }

    fn is_modal(&self) -> bool {
        true
    }

    fn close(&self, cx: &mut Context) {
        cx.surface.top_damage = cx.surface.bounds().into();
    }
}

impl TestPattern {
    pub fn size(&self) -> Size {
        self.picture.size()
    }

    /// Marks a touch at a pixel of the project.
    fn mark(&mut self, at: Point, cx: &mut Context) {
        let screen = self.picture.bounds();
        let at = at + screen.centered(cx.screen.size).origin();
        let text = format!("{}, {}", at.x, at.y);
        let style = bold(text_size(screen.size()), MARK);
        let reach = style.em.height;
        let plate = Size::new(cx.typesetter.width(&text, &style) + reach, reach * 3 / 2);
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
            label: cx.typesetter.set(&text, &style, frame, plate),
        };
        for (rect, _) in self.mark.iter().chain([&mark]).flat_map(|mark| mark.rects) {
            cx.surface.top_damage.add(rect.intersect(screen));
        }
        Painter::new(&mut self.picture, screen).fill(Rect::around(at, 1), MARK);
        self.mark = Some(mark);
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
