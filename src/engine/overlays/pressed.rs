//! The look of a button while it is held.

use std::sync::Arc;

use crate::gfx::{Blend, Color, Painter, Picture, Rect};
use crate::layers::{Context, Depth, Layer, LayerId, SectionWriter, Stack, Surface, Target};
use crate::protocol::RecordKey;
use crate::records::{Button, Records, ShownStrip};

/// How much of a held button's light is taken away, of 255.
const SHADE: u8 = 80;

struct PressedLook {
    key: RecordKey,
    picture: Arc<Picture>,
    area: Rect,
    /// Darken the picture's shape, instead of drawing it.
    is_shade: bool,
    /// The records that stay visible over it.
    above: Vec<RecordKey>,
}

/// Gives a look to just those of the `held` buttons that are on the page.
pub fn update(
    held: impl Iterator<Item = Target>,
    records: &Records,
    stack: &mut Stack,
    cx: &mut Context,
) {
    let held = Vec::from_iter(held.filter(|held| cx.targets.get(held.key).is_some()));
    let is_held = |id: LayerId| held.iter().any(|held| Some(held.key) == id.record);
    stack.close_where(|id| id.depth == Depth::PRESSED && !is_held(id), cx);
    for target in &held {
        let id = LayerId::of_record(Depth::PRESSED, target.key);
        // A button whose picture cannot be read still works, without a look.
        if stack.get(id).is_none()
            && let Some((usual, pressed)) = target.pictures
            && let Ok(picture) = cx.assets.picture(pressed.unwrap_or(usual))
        {
            let icon = || stack.get_as::<ShownStrip>(Depth::STRIP)?.icon(target);
            let record = records.get::<Button>(target.key).or_else(icon);
            let look = PressedLook {
                key: target.key,
                area: Rect::new(target.rect.origin(), picture.size()),
                picture,
                is_shade: pressed.is_none(),
                above: record.map_or_else(Vec::new, |record| record.above.keys().into()),
            };
            cx.surface.mark_damaged(look.area);
            stack.add(Box::new(look), cx);
        }
    }
}

impl Layer for PressedLook {
    fn id(&self) -> LayerId {
        LayerId::of_record(Depth::PRESSED, self.key)
    }

    /// It follows from what is held.
    fn save(&self, _: &mut SectionWriter<'_>) {}

    fn draw(&self, painter: &mut Painter<'_>, surface: &Surface) {
        let (mut painter, at) = (painter.within(self.area), self.area.origin());
        match self.is_shade {
            true => painter.silhouette(&self.picture, at, Color::BLACK, SHADE),
            false => painter.picture(&self.picture, at, Blend::Alpha),
        }
        surface.draw_above(&self.above, &mut painter);
    }

    fn close(&self, cx: &mut Context) {
        cx.surface.mark_damaged(self.area);
    }
}
