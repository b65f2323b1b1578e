//! The number pad and the full keyboard (opcodes A4 to A7).
//!
//! A key changes the [`Entry`]. The keys are then laid out afresh, which is cheap, and the
//! [`Overlay`] prepares and damages only those that differ.

mod cap;
mod entry;
mod field;
mod icons;
mod layout;
mod overlay;
mod pinyin;
mod record;
#[cfg(test)]
mod tests;
mod theme;

use std::sync::Arc;

pub use record::{Keys, keyboard, keypad};

use self::cap::Key;
use self::entry::Entry;
use self::layout::Frame;
use self::overlay::{Artwork, Overlay};
use self::record::Role;
use super::record::{Record, Restored, SavedLayer, Show};
use crate::assets::PictureId;
use crate::gfx::{Painter, Picture, Point, Rect};
use crate::layers::{
    Context, Depth, Effect, HeldPictures, Layer, LayerId, SectionWriter, Stroke, Surface,
};
use crate::protocol::{Event, RecordKey, Refusal};

const BACKSPACE: u8 = 0x08;
const ENTER: u8 = 0x0D;

impl Record for Keys {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let mut open = OpenKeys::new(show.key, self, &HeldPictures::default(), cx)?;
        open.refresh(cx);
        show.stack.add(Box::new(open), cx);
        // The touch that made the host open it ends as usual, but starts nothing new beneath.
        cx.targets.may_enter_area = false;
        Ok(())
    }

    fn restore(self: Arc<Self>, saved: SavedLayer<'_>, cx: &mut Context) -> Restored {
        let (entry, held) = saved.section.read(1)?;
        let Ok(mut open) = OpenKeys::new(saved.key, self, &saved.pictures(), cx) else {
            return Ok(None);
        };
        open.entry.restore(entry, cx.dictionary.as_deref());
        open.overlay.held = held;
        open.refresh(cx);
        Ok(Some(Box::new(open)))
    }
}

/// The keypad or keyboard that is open.
struct OpenKeys {
    key: RecordKey,
    record: Arc<Keys>,
    frame: Frame,
    entry: Entry,
    overlay: Overlay,
}

impl Layer for OpenKeys {
    fn id(&self) -> LayerId {
        LayerId::of_record(Depth::KEYS, self.key)
    }

    fn save(&self, snapshot: &mut SectionWriter<'_>) {
        snapshot.add_record(self.key, 1, &(self.entry.save(), self.overlay.held));
    }

    fn pictures(&self) -> Vec<(PictureId, Arc<Picture>)> {
        let Artwork { usual, pressed } = &self.overlay.artwork;
        let usual = self.record.picture.zip(usual.clone());
        let pressed = self.record.pressed.zip(pressed.clone());
        usual.into_iter().chain(pressed).collect()
    }

    fn draw(&self, painter: &mut Painter<'_>, _: &Surface) {
        self.overlay.draw(painter);
    }

    fn is_modal(&self) -> bool {
        true
    }

    fn touch_area(&self) -> Option<Rect> {
        Some(self.frame.rect)
    }

    fn press(&mut self, at: Point, cx: &mut Context) -> bool {
        cx.surface.mark_damaged(self.overlay.press(at));
        true
    }

    fn drag(&mut self, stroke: Stroke, cx: &mut Context) -> bool {
        cx.surface.mark_damaged(self.overlay.drag(stroke.at));
        false
    }

    fn release(&mut self, _: Stroke, lifted: bool, cx: &mut Context) {
        if let Some((area, key)) = self.overlay.release() {
            cx.surface.mark_damaged(area);
            if lifted {
                self.strike(&key, cx);
            }
        }
    }

    fn close(&self, cx: &mut Context) {
        cx.surface.mark_damaged(self.frame.rect);
    }
}

impl OpenKeys {
    /// An empty one with no keys yet. Pictures that are not `held` are read.
    fn new(
        key: RecordKey,
        record: Arc<Keys>,
        held: &HeldPictures,
        cx: &mut Context,
    ) -> Result<Self, Refusal> {
        let mut fetch = |id| match held.get(&id) {
            Some(picture) => Ok(picture.clone()),
            None => cx.assets.picture(id),
        };
        let artwork = Artwork {
            usual: record.picture.map(&mut fetch).transpose()?,
            pressed: record.pressed.map(&mut fetch).transpose()?,
        };
        let frame = Frame::of(&record);
        cx.surface.mark_damaged(record.rect);
        Ok(Self {
            key,
            entry: Entry::new(&record, cx),
            overlay: Overlay::new(&record, &frame, artwork, cx.surface.bounds()),
            record,
            frame,
        })
    }

    /// Lays the keys out for the entry as it is now.
    fn refresh(&mut self, cx: &mut Context) {
        let (overlay, typesetter) = (&mut self.overlay, &mut cx.typesetter);
        let mut caps = layout::caps(&self.record, &self.frame, &self.entry);
        let is_composing = self.entry.pinyin.is_composing();
        let bar = self.frame.bar.filter(|_| is_composing);
        if let Some(bar) = bar {
            caps.retain(|cap| !cap.cell.overlaps(bar));
            let width = |text: &str| overlay.label_width(text, typesetter);
            caps.extend(self.entry.candidates(bar, self.frame.unit, width));
        }
        let mut changed = overlay.show_caps(caps, bar, typesetter);
        changed.extend(overlay.show_entry(&self.entry, typesetter));
        for area in changed {
            cx.surface.mark_damaged(area);
        }
    }

    fn strike(&mut self, key: &Key, cx: &mut Context) {
        let (record, entry, outputs) = (&self.record, &mut self.entry, &mut cx.outputs);
        let (opcode, id) = (self.key.opcode, self.key.id as u8);
        match key {
            Key::Role(Role::Enter) if record.report_refused && entry.text().is_empty() => {
                outputs.emit(Event::KeyRefused { id, ascii: ENTER });
            }
            Key::Role(Role::Enter) if !entry.pinyin.is_composing() => {
                let text = entry.bytes();
                if record.clear_on_enter {
                    entry.strike(&Key::Role(Role::Clear), None);
                }
                outputs.emit(Event::Entered { opcode, id, text });
                if record.close_on_enter {
                    outputs.request(Effect::Close(Depth::KEYS));
                }
                outputs.request(Effect::Run(record.actions));
            }
            Key::Role(Role::Cancel) => {
                outputs.emit(Event::Cancelled { opcode, id });
                outputs.request(Effect::Close(Depth::KEYS));
                outputs.request(Effect::Run(record.cancel_actions));
            }
            _ => {
                let before = entry.text().len();
                entry.strike(key, cx.dictionary.as_deref());
                if !record.is_keyboard {
                    for event in keystrokes(record, id, key, before, entry.text()) {
                        outputs.emit(event);
                    }
                }
            }
        }
        self.refresh(cx);
    }
}

/// What the keypad reports of a key, given the entry's length before it and its text after.
/// A host that applies these to a copy of its own always has what the field shows.
fn keystrokes(record: &Keys, id: u8, key: &Key, before: usize, after: &str) -> Vec<Event> {
    let typed = match (key, record.clear_code) {
        (Key::Text(text), _) if record.report_refused && after.len() == before => {
            return Vec::from_iter(text.bytes().map(|ascii| Event::KeyRefused { id, ascii }));
        }
        (Key::Role(Role::Backspace), _) => vec![BACKSPACE],
        (Key::Role(Role::Clear), Some(code)) => vec![code],
        (Key::Role(Role::Clear), None) => vec![BACKSPACE; before],
        _ => after.bytes().skip(before).collect(),
    };
    Vec::from_iter(typed.into_iter().map(|ascii| Event::Typed { id, ascii }))
}
