//! The picture that stays up while the host draws unseen (opcode 8E).

use crate::gfx::{Canvas, Color, Painter, Rect};
use crate::layers::{
    Context, Damaged, Depth, HoldMode, Layer, LayerId, Section, SectionWriter, Stack, Surface,
    take_plane,
};

pub const SECTION: &str = "hold";

struct Hold(Canvas);

/// Does what the project's `hold` says for this `flag`.
pub fn switch(flag: bool, stack: &mut Stack, cx: &mut Context) {
    match (cx.screen.hold, flag) {
        (HoldMode::Off, _) => {}
        (HoldMode::Freeze, false) | (HoldMode::Buffer, true) => stack.close(Depth::HOLD, cx),
        (HoldMode::Freeze, true) => freeze(stack, cx),
        (HoldMode::Buffer, false) => {
            freeze(stack, cx);
            cx.surface.erase(cx.surface.bounds());
        }
    }
}

fn freeze(stack: &mut Stack, cx: &mut Context) {
    if stack.get(Depth::HOLD).is_some() {
        return;
    }
    // A replay has neither a video's frame nor, for certain, the same pressed look.
    let unsaved = [Depth::VIDEO, Depth::CAMERA, Depth::PRESSED];
    cx.outputs.is_unrepeatable |= stack.iter().any(|(id, _)| unsaved.contains(&id.depth));
    let (mut picture, screen) = (
        Canvas::new(cx.screen.size, Color::BLACK),
        cx.surface.bounds(),
    );
    stack.draw(..Depth::HOLD, &mut Painter::new(&mut picture, screen), cx);
    // What had changed before is still to be shown.
    for area in std::mem::take(&mut cx.surface.damage).rects() {
        cx.surface.top_damage.add(*area);
    }
    stack.add(Box::new(Hold(picture)), cx);
}

pub fn restore(section: Section<'_>, cx: &Context) -> Result<Box<dyn Layer>, Damaged> {
    let (mut picture, mut bytes) = (Canvas::new(cx.screen.size, Color::BLACK), section.bytes(1)?);
    take_plane(&mut bytes, picture.pixels_mut()).ok_or(Damaged)?;
    Damaged::unless(bytes.is_empty())?;
    Ok(Box::new(Hold(picture)))
}

impl Layer for Hold {
    fn id(&self) -> LayerId {
        Depth::HOLD.into()
    }

    fn save<'a>(&'a self, snapshot: &mut SectionWriter<'a>) {
        snapshot.add_planes(SECTION, 1, &[self.0.pixels()]);
    }

    fn draw(&self, painter: &mut Painter<'_>, _: &Surface) {
        painter.copy(&self.0);
    }

    fn hides(&self, _: Rect) -> bool {
        true
    }
}
