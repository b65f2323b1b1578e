//! What has been typed, and what each key does to it.

use serde::{Deserialize, Serialize};

use super::cap::{Cap, Key};
use super::pinyin::Composer;
use super::record::{Keys, Role};
use crate::assets::Dictionary;
use crate::gfx::{Rect, Size};
use crate::layers::Context;
use crate::protocol::WireEncoding;

/// Each press of the shift key moves on to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shift {
    Off,
    Once,
    Locked,
}

/// Text that stays within its limits and its encoding.
struct Line {
    text: String,
    encoding: WireEncoding,
    max_length: usize,
    max_bytes: usize,
}

impl Line {
    /// The text on the wire.
    fn bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.text).unwrap_or_default()
    }

    /// A test of whether more text may be added.
    fn room(&self) -> impl Fn(&str) -> bool + use<> {
        let length = self.max_length.saturating_sub(self.text.chars().count());
        let bytes = self.max_bytes.saturating_sub(self.bytes().len());
        let encoding = self.encoding;
        move |more| {
            more.chars().count() <= length
                && encoding
                    .encode(more)
                    .is_some_and(|more| more.len() <= bytes)
        }
    }

    /// Adds all of `more` or none, and says which.
    fn add(&mut self, more: &str) -> bool {
        let fits = self.room()(more);
        if fits {
            self.text.push_str(more);
        }
        fits
    }
}

/// The state of an open keypad or keyboard.
pub struct Entry {
    line: Line,
    pub shift: Shift,
    /// Whether the symbols show in place of the letters.
    pub symbols: bool,
    pub has_pinyin: bool,
    pub in_pinyin: bool,
    pub pinyin: Composer,
}

/// What a snapshot keeps of an [`Entry`].
#[derive(Serialize, Deserialize)]
pub struct SavedEntry {
    text: String,
    shift: Shift,
    symbols: bool,
    in_pinyin: bool,
    letters: String,
    pages: Vec<usize>,
}

impl Entry {
    /// What has been typed so far, for [`Entry::restore`].
    pub fn save(&self) -> SavedEntry {
        SavedEntry {
            text: self.line.text.clone(),
            shift: self.shift,
            symbols: self.symbols,
            in_pinyin: self.in_pinyin,
            letters: self.pinyin.letters().into(),
            pages: self.pinyin.pages().into(),
        }
    }

    /// Brings an empty one to where it was.
    pub fn restore(&mut self, saved: SavedEntry, dictionary: Option<&Dictionary>) {
        self.line.add(&saved.text);
        (self.shift, self.symbols) = (saved.shift, saved.symbols);
        self.in_pinyin = saved.in_pinyin && self.has_pinyin;
        self.pinyin = Composer::at(saved.letters, saved.pages, dictionary);
    }

    /// An empty one.
    pub fn new(record: &Keys, cx: &Context) -> Self {
        let has_pinyin = record.pinyin && cx.dictionary.is_some();
        Self {
            line: Line {
                text: String::new(),
                // The keypad speaks ASCII even in a UTF-16 project, and the default is a superset.
                encoding: match record.is_keyboard {
                    true => cx.screen.encoding,
                    false => WireEncoding::default(),
                },
                max_length: record.max_length,
                max_bytes: record.max_bytes,
            },
            shift: Shift::Off,
            symbols: false,
            has_pinyin,
            in_pinyin: has_pinyin && record.starts_in_pinyin,
            pinyin: Composer::default(),
        }
    }

    /// The text so far, without any pinyin that is still being composed.
    pub fn text(&self) -> &str {
        &self.line.text
    }

    /// The text as it goes on the wire.
    pub fn bytes(&self) -> Vec<u8> {
        self.line.bytes()
    }

    /// The keys of the candidate bar. Only what the entry can take is offered.
    pub fn candidates(&self, bar: Rect, unit: Size, width: impl FnMut(&str) -> i32) -> Vec<Cap> {
        self.pinyin.page(bar, unit, self.line.room(), width)
    }

    /// Does what `key` does, unless that is to end the entry.
    pub fn strike(&mut self, key: &Key, dictionary: Option<&Dictionary>) {
        match key {
            Key::Text(text) => self.type_text(text, dictionary),
            Key::Pick(candidate) => {
                if self.line.add(&candidate.text()) {
                    self.pinyin.consume(candidate.letters, dictionary);
                }
            }
            Key::Earlier => self.pinyin.turn_back(),
            Key::Later(first) => self.pinyin.turn_to(*first),
            Key::Symbols => self.symbols = !self.symbols,
            Key::Role(Role::Backspace) if self.pinyin.is_composing() => self.pinyin.pop(dictionary),
            Key::Role(Role::Backspace) => _ = self.line.text.pop(),
            Key::Role(Role::Clear) => {
                self.pinyin = Composer::default();
                self.line.text.clear();
            }
            Key::Role(Role::Shift) => {
                self.shift = match self.shift {
                    Shift::Off => Shift::Once,
                    Shift::Once => Shift::Locked,
                    Shift::Locked => Shift::Off,
                }
            }
            Key::Role(Role::Language) => {
                self.keep_letters();
                self.in_pinyin = self.has_pinyin && !self.in_pinyin;
            }
            Key::Role(Role::Enter) => self.keep_letters(),
            Key::Role(Role::Cancel) | Key::Blank => {}
        }
    }

    fn type_text(&mut self, text: &str, dictionary: Option<&Dictionary>) {
        if self.shift == Shift::Once {
            self.shift = Shift::Off;
        }
        let is_composing = self.pinyin.is_composing();
        match *text.as_bytes() {
            [letter @ b'a'..=b'z'] if self.in_pinyin => {
                if self.line.room()(text) {
                    self.pinyin.push(letter, dictionary);
                }
            }
            [b'\''] if is_composing => self.pinyin.push(b'\'', dictionary),
            [b' '] if is_composing => self.pick_first(dictionary),
            _ => {
                while self.pinyin.is_composing() {
                    self.pick_first(dictionary);
                }
                self.line.add(text);
            }
        }
    }

    /// Takes the first candidate in sight, or else the letters themselves.
    fn pick_first(&mut self, dictionary: Option<&Dictionary>) {
        match self.pinyin.first(self.line.room()) {
            Some(candidate) => self.strike(&Key::Pick(candidate), dictionary),
            None => self.keep_letters(),
        }
    }

    /// Ends composing, and keeps as many of the letters as fit.
    fn keep_letters(&mut self) {
        for letter in std::mem::take(&mut self.pinyin).letters().chars() {
            self.line.add(letter.encode_utf8(&mut [0; 4]));
        }
    }
}
