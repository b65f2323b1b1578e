//! The tables of the number pad and the full keyboard.

use crate::assets::PictureId;
use crate::gfx::{Color, Face, Point, Rect, Size};
use crate::protocol::{Actions, Opcode};
use crate::reader::{
    COLOR, FLAG, Fields, List, Nested, Number, POINT, Plain, RADIUS, SIZE, Word, schema,
};
use crate::records::common::{antialias, needs_shaping};
use crate::records::text::face;

/// At four bytes a character, the longest entry still fits in a frame.
const MAX_LENGTH: usize = 1000;
const MAX_BYTES: usize = 4 * MAX_LENGTH;

/// The side of the smallest key whose label can be read, in pixels.
const MIN_KEY: i32 = 12;

const PROMPT: Plain<String> = Plain {
    wanted: "one line of at most 100 characters",
    schema: || schema::text_of(0..=100),
    parse: |value| printable(value.get_ref().as_str()?, 0..=100),
};

const EXTRA_KEYS: Plain<String> = Plain {
    wanted: "up to two ASCII characters, such as \"-.\"",
    schema: || schema::text_of(0..=2),
    parse: |value| printable(value.get_ref().as_str()?, 0..=2).filter(|text| text.is_ascii()),
};

const TYPED: Plain<String> = Plain {
    wanted: "1 to 16 printable characters in quotes",
    schema: || schema::text_of(1..=16),
    parse: |value| printable(value.get_ref().as_str()?, 1..=16),
};

/// The keypad's events carry one ASCII byte for each character.
const TYPED_ASCII: Plain<String> = Plain {
    wanted: "1 to 16 printable ASCII characters in quotes",
    schema: TYPED.schema,
    parse: |value| (TYPED.parse)(value).filter(|text| text.is_ascii()),
};

fn printable(text: &str, length: std::ops::RangeInclusive<usize>) -> Option<String> {
    (length.contains(&text.chars().count()) && !text.contains(char::is_control))
        .then(|| text.to_owned())
}

/// What a key does that types nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Backspace,
    Clear,
    Enter,
    Cancel,
    Shift,
    /// Switches between Latin and pinyin.
    Language,
}

const KEYPAD_ROLE: Word<Role> = Word(KEYBOARD_ROLE.0.split_at(4).0);

const KEYBOARD_ROLE: Word<Role> = Word(&[
    ("backspace", Role::Backspace),
    ("clear", Role::Clear),
    ("enter", Role::Enter),
    ("cancel", Role::Cancel),
    ("shift", Role::Shift),
    ("language", Role::Language),
]);

/// What one of the project's own keys is for.
pub enum Meaning {
    Text { plain: String, shifted: String },
    Role(Role),
}

/// Keys that the project places itself. The rectangles are in the screen's pixels.
pub struct OwnLayout {
    pub keys: Vec<(Rect, Meaning)>,
    pub field: Option<Rect>,
    /// Where pinyin's candidates go. While they show, they hide the keys there.
    pub candidates: Option<Rect>,
}

/// Which keys there are.
pub enum KeyLayout {
    /// Digits, with these characters beside the 0.
    Digits(String),
    Letters,
    Own(OwnLayout),
}

/// The colours that the project chose. The rest follow from them.
#[derive(Clone, Copy)]
pub struct KeyColors {
    pub background: Option<Color>,
    pub key: Option<Color>,
    pub text: Option<Color>,
    pub accent: Option<Color>,
}

/// `[[keypad]]` and `[[keyboard]]`
pub struct Keys {
    pub is_keyboard: bool,
    pub rect: Rect,
    pub layout: KeyLayout,
    /// Whether a built-in layout has a cancel key.
    pub cancel: bool,
    pub pinyin: bool,
    pub starts_in_pinyin: bool,
    /// In characters.
    pub max_length: usize,
    /// On the wire.
    pub max_bytes: usize,
    pub password: bool,
    pub prompt: String,
    pub close_on_enter: bool,
    pub clear_on_enter: bool,
    /// Whether a keypad reports a key with no room, and Enter with no text, with status 01.
    pub report_refused: bool,
    /// What a keypad's clear key reports, in place of a backspace for each character.
    pub clear_code: Option<u8>,
    pub actions: Actions,
    pub cancel_actions: Actions,
    pub picture: Option<PictureId>,
    /// The whole picture with every key held down.
    pub pressed: Option<PictureId>,
    pub colors: KeyColors,
    pub face: Face,
    pub radius: Option<i32>,
    pub antialias: bool,
}

pub fn keypad(fields: &mut Fields<'_, '_>) -> Keys {
    let extra = fields.optional("extra_keys", EXTRA_KEYS);
    let layout = KeyLayout::Digits(extra.unwrap_or_else(|| "-.".into()));
    let keys = Keys::read(fields, layout, 32);
    let clear_code = fields.optional("clear_code", Number(0..=u8::MAX));
    if matches!(clear_code, Some(0x08 | 0x0D)) {
        let message = "the host would take this for backspace or Enter";
        fields.refuse("clear_code", message, "choose another, such as 0x18");
    }
    Keys {
        report_refused: fields.or("report_refused", FLAG, false),
        clear_code,
        ..keys
    }
}

pub fn keyboard(fields: &mut Fields<'_, '_>) -> Keys {
    let keys = Keys::read(fields, KeyLayout::Letters, 64);
    let has_bar = !matches!(&keys.layout, KeyLayout::Own(own) if own.candidates.is_none());
    // Candidates would show what a password hides.
    let pinyin = fields.or("pinyin", FLAG, has_bar && !keys.password);
    if pinyin && !has_bar {
        let cure = "add `candidates = { at = [x, y], size = [w, h] }`";
        fields.refuse("pinyin", "pinyin has no place for its candidates", cure);
    }
    let language = Word(&[("latin", false), ("pinyin", true)]);
    let starts_in_pinyin = fields.or("language", language, false);
    if starts_in_pinyin && !pinyin {
        let cure = "add `pinyin = true`, or remove `language`";
        fields.refuse("language", "this keyboard has no pinyin", cure);
    }
    Keys {
        pinyin,
        starts_in_pinyin,
        max_bytes: fields.or("max_bytes", Number(1..=MAX_BYTES), MAX_BYTES),
        ..keys
    }
}

impl Keys {
    fn read(fields: &mut Fields<'_, '_>, built_in: KeyLayout, usual_length: usize) -> Self {
        let files = fields.pictures();
        let picture = fields.optional("file", files);
        let known = picture.and_then(|picture| fields.context.library.size(picture));
        // A file that failed is reported already.
        if known.is_none() && fields.has("file") == picture.is_some() {
            fields.refuse_if_missing("size", &SIZE);
        }
        let size = fields.optional("size", SIZE).or(known).unwrap_or_default();
        let rect = Rect::new(fields.required("at", POINT), size);
        fields.covers(rect);
        check_companions(fields);
        let keys = Self {
            is_keyboard: fields.state.opcode == Opcode::KEYBOARD,
            rect,
            layout: OwnLayout::read(fields, rect).map_or(built_in, KeyLayout::Own),
            cancel: fields.or("cancel", FLAG, false),
            pinyin: false,
            starts_in_pinyin: false,
            max_length: fields.or("max_length", Number(1..=MAX_LENGTH), usual_length),
            max_bytes: MAX_BYTES,
            password: fields.or("password", FLAG, false),
            prompt: fields.or_default("prompt", PROMPT),
            close_on_enter: fields.or("close_on_enter", FLAG, true),
            clear_on_enter: fields.or("clear_on_enter", FLAG, true),
            report_refused: false,
            clear_code: None,
            actions: fields.actions("actions"),
            cancel_actions: fields.actions("cancel_actions"),
            picture,
            pressed: fields.optional("pressed", files),
            colors: KeyColors {
                background: fields.optional("background", COLOR),
                key: fields.optional("key_color", COLOR),
                text: fields.optional("color", COLOR),
                accent: fields.optional("accent", COLOR),
            },
            face: face(fields, false),
            radius: fields.optional("radius", RADIUS),
            antialias: antialias(fields),
        };
        keys.warn_if_unusable(fields);
        keys
    }

    /// The columns and rows of ordinary keys in a built-in layout, below its field.
    pub fn grid(&self) -> Size {
        match self.is_keyboard {
            true => Size::new(10, 5),
            false if self.rect.width() > 2 * self.rect.height() => Size::new(7, 2),
            false => Size::new(4, 4),
        }
    }

    fn warn_if_unusable(&self, fields: &mut Fields<'_, '_>) {
        let keys = match &self.layout {
            KeyLayout::Own(own) => own.keys.iter().fold(Rect::EMPTY, |all, it| all.union(it.0)),
            _ => self.rect,
        };
        fields.warn_if_cut_off(keys, "some of its keys are cut off");
        let grid = self.grid();
        let least = Size::new(MIN_KEY * grid.width, MIN_KEY * (grid.height + 1));
        if !fields.has("keys") && !self.rect.is_empty() && !self.rect.size().holds(least) {
            let message = format!(
                "at {}, its keys are under {MIN_KEY} pixels a side, too small to read or hit",
                self.rect.size()
            );
            let cure = format!("make it at least {least}; a finger needs about 7 mm for each key");
            fields.warn("size", message, cure);
        }
        if let Some(fault) = needs_shaping(&self.prompt, fields.span("prompt")) {
            fields.context.faults.push(fault);
        }
    }
}

/// Refuses keys that would be silently ignored.
fn check_companions(fields: &mut Fields<'_, '_>) {
    for (key, needed) in [
        ("pressed", "file"),
        ("pressed", "keys"),
        ("field", "keys"),
        ("candidates", "keys"),
    ] {
        if fields.has(key) && !fields.has(needed) {
            let cure = format!("add `{needed}`, or remove `{key}`");
            fields.refuse(key, format!("`{key}` needs `{needed}`"), cure);
        }
    }
    for key in ["cancel", "extra_keys"] {
        if fields.has(key) && fields.has("keys") {
            let message = format!("`{key}` applies only to the built-in keys");
            fields.refuse(key, message, "remove it, and put that key in `keys`");
        }
    }
}

impl OwnLayout {
    fn read(fields: &mut Fields<'_, '_>, whole: Rect) -> Option<Self> {
        let is_keyboard = fields.state.opcode == Opcode::KEYBOARD;
        let place = |fields: &mut Fields<'_, '_>| part(fields, whole);
        let key = |fields: &mut Fields<'_, '_>| (place(fields), meaning(fields, is_keyboard));
        let field = fields.optional("field", Nested("the field", place));
        let candidates = is_keyboard
            .then(|| fields.optional("candidates", Nested("the candidates", place)))
            .flatten();
        Some(Self {
            keys: fields.optional("keys", List(Nested("a key", key), 1..=256))?,
            field,
            candidates,
        })
    }
}

/// Reads `at` and `size`, which count from the top left of `whole`.
fn part(fields: &mut Fields<'_, '_>, whole: Rect) -> Rect {
    let at: Point = fields.required("at", POINT);
    let rect = Rect::new(whole.origin() + at, fields.required("size", SIZE));
    if !whole.is_empty() && !rect.is_empty() && !whole.covers(rect) {
        let message = format!("this reaches outside the record's {}", whole.size());
        let cure = "count `at` from the record's top left corner, not the screen's";
        fields.refuse("at", message, cure);
    }
    rect
}

fn meaning(fields: &mut Fields<'_, '_>, is_keyboard: bool) -> Meaning {
    if fields.has("text") == fields.has("role") {
        let cure = "write `text = \"7\"` for what it types, or a `role` such as \"enter\"";
        fields.refuse("role", "a key takes either `text` or `role`", cure);
    }
    let (text, roles) = match is_keyboard {
        true => (TYPED, KEYBOARD_ROLE),
        false => (TYPED_ASCII, KEYPAD_ROLE),
    };
    let plain = fields.or_default("text", text);
    let shifted = is_keyboard
        .then(|| fields.optional("shifted", TYPED))
        .flatten();
    match fields.optional("role", roles) {
        Some(role) => Meaning::Role(role),
        None => Meaning::Text {
            shifted: shifted.unwrap_or_else(|| plain.to_uppercase()),
            plain,
        },
    }
}
