//! A4 to A7: the number pad and the full keyboard.
//!
//! A key changes the [`Entry`]. The keys are then laid out afresh, which is cheap, and the
//! [`Overlay`] prepares and damages only those that differ.

mod entry;
mod field;
mod icons;
mod layout;
mod overlay;
mod pinyin;
#[cfg(test)]
mod tests;
mod theme;

use serde::{Deserialize, Serialize};

use self::entry::Entry;
use self::layout::{Frame, Key};
pub use self::overlay::Artwork;
use self::overlay::Overlay;
use crate::engine::Engine;
use crate::engine::touch::Grip;
use crate::gfx::{Painter, Point, Rect};
use crate::project::records::{Keys, Role};
use crate::protocol::{Event, Opcode, RecordKey, Refusal};

const BACKSPACE: u8 = 0x08;
const ENTER: u8 = 0x0D;

/// The keypad or keyboard that is open.
pub struct Open {
    key: RecordKey,
    frame: Frame,
    entry: Entry,
    overlay: Overlay,
}

/// What a snapshot keeps of an [`Open`].
#[derive(Serialize, Deserialize)]
pub struct Memo {
    pub key: RecordKey,
    entry: entry::Memo,
    held: Option<overlay::Held>,
}

impl Open {
    /// For [`Engine::recall_keys`].
    pub fn memo(&self) -> Memo {
        Memo {
            key: self.key,
            entry: self.entry.memo(),
            held: self.overlay.held,
        }
    }

    /// The pictures that it was opened with.
    pub fn artwork(&self) -> &Artwork {
        &self.overlay.artwork
    }

    /// Gives one that was recalled the pictures that it had at the snapshot.
    pub fn set_artwork(&mut self, artwork: Artwork) {
        self.overlay.artwork = artwork;
    }

    /// Its record and its place.
    pub fn outline(&self) -> (RecordKey, Rect) {
        (self.key, self.frame.rect)
    }

    /// Draws the part of it that lies in the painter's clip.
    pub fn draw(&self, painter: &mut Painter<'_>) {
        self.overlay.draw(painter);
    }
}

impl Engine {
    /// Opens it empty, in place of any that is open.
    pub(in crate::engine) fn open_keys(
        &mut self,
        key: RecordKey,
        record: &Keys,
    ) -> Result<(), Refusal> {
        let mut fetch = |picture: Option<_>| picture.map(|id| self.assets.picture(id)).transpose();
        let artwork = Artwork {
            usual: fetch(record.picture)?,
            pressed: fetch(record.pressed)?,
        };
        self.close_keys(|_| true);
        // The touch that made the host open it ends as usual, but starts nothing new beneath.
        if let Some(finger) = &mut self.finger {
            finger.may_press_area = false;
        }
        let frame = Frame::of(record);
        self.page.keys = Some(Open {
            key,
            entry: Entry::new(record, &self.project, key.opcode),
            overlay: Overlay::new(record, &frame, artwork, self.surface.bounds()),
            frame,
        });
        self.surface.touch(record.rect);
        self.refresh_keys(record);
        Ok(())
    }

    /// Opens it as it was at a snapshot, unless its pictures have gone.
    pub(in crate::engine) fn recall_keys(&mut self, memo: Memo) {
        let project = self.project.clone();
        if let Ok(record) = project.records.keys.find(memo.key)
            && self.open_keys(memo.key, record).is_ok()
            && let Some(open) = &mut self.page.keys
        {
            open.entry.recall(memo.entry, project.dictionary.as_ref());
            open.overlay.held = memo.held;
            self.refresh_keys(record);
        }
    }

    /// Closes the one that is open, if `is_meant` says so.
    pub(in crate::engine) fn close_keys(&mut self, is_meant: impl Fn(RecordKey) -> bool) {
        if let Some(open) = self.page.keys.take_if(|open| is_meant(open.key)) {
            self.surface.touch(open.frame.rect);
        }
    }

    fn refresh_keys(&mut self, record: &Keys) {
        let Some(open) = &mut self.page.keys else {
            return;
        };
        let (overlay, typesetter) = (&mut open.overlay, &mut self.typesetter);
        let mut caps = layout::caps(record, &open.frame, &open.entry);
        let is_composing = open.entry.pinyin.is_composing();
        let bar = open.frame.bar.filter(|_| is_composing);
        if let Some(bar) = bar {
            caps.retain(|cap| !cap.cell.overlaps(bar));
            let width = |text: &str| overlay.label_width(text, typesetter);
            caps.extend(open.entry.candidates(bar, open.frame.unit, width));
        }
        let mut changed = overlay.show_caps(caps, bar, typesetter);
        changed.extend(overlay.show_entry(&open.entry, typesetter));
        for area in changed {
            self.surface.touch(area);
        }
    }

    /// While one is open it takes every touch, on a key or not.
    pub(in crate::engine) fn grab_keys(&mut self, at: Point) -> Option<Grip> {
        let area = self.page.keys.as_mut()?.overlay.press(at);
        self.surface.touch(area);
        Some(Grip::Keys)
    }

    /// Lets a held key up while the finger is off it.
    pub(in crate::engine) fn drag_keys(&mut self, at: Point) {
        if let Some(open) = &mut self.page.keys {
            self.surface.touch(open.overlay.drag(at));
        }
    }

    /// Lets go of the held key. It counts if the finger `lifted` on it.
    pub(in crate::engine) fn release_key(&mut self, lifted: bool) {
        let Some(open) = &mut self.page.keys else {
            return;
        };
        let (record, Some((area, key))) = (open.key, open.overlay.release()) else {
            return;
        };
        self.surface.touch(area);
        let project = self.project.clone();
        if lifted && let Ok(keys) = project.records.keys.find(record) {
            self.strike(keys, &key);
        }
    }

    fn strike(&mut self, record: &Keys, key: &Key) {
        let Some(open) = &mut self.page.keys else {
            return;
        };
        let (opcode, id) = (open.key.opcode, open.key.id as u8);
        let mut actions = None;
        match key {
            Key::Role(Role::Enter) if record.report_refused && open.entry.text().is_empty() => {
                self.emit(Event::KeyRefused { id, ascii: ENTER });
            }
            Key::Role(Role::Enter) if !open.entry.pinyin.is_composing() => {
                let text = open.entry.bytes();
                if record.clear_on_enter {
                    open.entry.strike(&Key::Role(Role::Clear), None);
                }
                self.emit(Event::Entered { opcode, id, text });
                self.close_keys(|_| record.close_on_enter);
                actions = Some(record.actions);
            }
            Key::Role(Role::Cancel) => {
                self.emit(Event::Cancelled { opcode, id });
                self.close_keys(|_| true);
                actions = Some(record.cancel_actions);
            }
            _ => {
                let before = open.entry.text().len();
                open.entry.strike(key, self.project.dictionary.as_ref());
                if opcode == Opcode::KEYPAD {
                    for event in keystrokes(record, id, key, before, open.entry.text()) {
                        self.emit(event);
                    }
                }
            }
        }
        self.refresh_keys(record);
        if let Some(actions) = actions {
            self.run_actions(actions);
        }
    }
}

/// What the keypad reports of a key, given the entry's length before it and its text after.
/// A host that applies these to a copy of its own always has what the field shows.
fn keystrokes(record: &Keys, id: u8, key: &Key, before: usize, after: &str) -> Vec<Event> {
    let typed = match (key, record.clear_code) {
        (Key::Text(text), _) if record.report_refused && after.len() == before => {
            return (text.bytes().map(|ascii| Event::KeyRefused { id, ascii })).collect();
        }
        (Key::Role(Role::Backspace), _) => vec![BACKSPACE],
        (Key::Role(Role::Clear), Some(code)) => vec![code],
        (Key::Role(Role::Clear), None) => vec![BACKSPACE; before],
        _ => after.bytes().skip(before).collect(),
    };
    (typed.into_iter().map(|ascii| Event::Typed { id, ascii })).collect()
}
