//! The page that says why no project is running.

use crate::gfx::{Color, Face, Point, Rect, Size, TextFrame, TextStyle};
use crate::layers::Context;

const BACKGROUND: Color = Color::from_hex(0x18_1C_20);
const BANNER: Color = Color::from_hex(0xB0_30_28);
const DETAIL: Color = Color::from_hex(0xE0_E4_E8);

/// Draws a title on a banner, with as many paragraphs beneath as fit.
pub fn draw(title: &str, paragraphs: impl Iterator<Item = String>, cx: &mut Context) {
    let screen = cx.surface.bounds();
    let size = (screen.width().min(screen.height()) / 22).clamp(10, 28);
    let mut top = size * 3;
    cx.surface.fill_page(BACKGROUND);
    cx.surface.paint(screen, |painter| {
        painter.fill(
            Rect::new(Point::ORIGIN, Size::new(screen.width(), top)),
            BANNER,
        )
    });
    let mut write = |text: &str, style: &TextStyle, top: i32| {
        let frame = TextFrame {
            at: Point::new(size, top),
            width: Some((screen.width() - 2 * size).max(1)),
            ..TextFrame::default()
        };
        let block = cx.typesetter.set(text, style, frame, screen);
        cx.surface
            .paint(block.area(), |painter| block.draw(painter));
        block.area().bottom.max(top)
    };
    write(
        title,
        &TextStyle::new(Face::built_in(true, false), size * 5 / 4, Color::WHITE),
        size * 3 / 4,
    );
    let style = TextStyle::new(Face::default(), size, DETAIL);
    for paragraph in paragraphs {
        top = write(&paragraph, &style, top + size);
        if top >= screen.bottom {
            break;
        }
    }
}
