//! Which keys there are, and where.

use super::cap::{Cap, Key, Label, Tone};
use super::entry::{Entry, Shift};
use super::icons::Icon;
use super::record::{KeyLayout, Keys, Meaning, OwnLayout, Role};
use crate::gfx::{Rect, Size};

/// The keyboard's rows are this many units wide. Eight symbols can then share the 136 that
/// shift and seven letters take.
const UNITS: i32 = 160;
const LETTER: i32 = 16;
const WIDE: i32 = 24;

const LETTER_ROWS: [&str; 3] = ["qwertyuiop", "asdfghjkl", "zxcvbnm"];
/// The other four ASCII symbols lie beside the space bar.
const SYMBOL_ROWS: [&str; 3] = ["!@#$%^&*()", "~`_=+[]{}\\", "|;:'\"<>?"];

/// The measures that stay the same while keys come and go.
pub struct Frame {
    pub rect: Rect,
    pub field: Option<Rect>,
    pub bar: Option<Rect>,
    /// The cell of an ordinary key.
    pub unit: Size,
    pub gap: i32,
    /// The built-in layouts' cancel key, beside the field.
    cancel: Option<Rect>,
    /// What the field leaves for the keys, in so many columns and rows.
    keys: Rect,
    grid: Size,
}

impl Frame {
    /// The measures of a record.
    pub fn of(record: &Keys) -> Self {
        let rect = record.rect;
        match &record.layout {
            KeyLayout::Own(own) => Self::own(rect, own),
            KeyLayout::Digits(_) => Self::built_in(record, record.grid()),
            KeyLayout::Letters => {
                let frame = Self::built_in(record, Size::new(UNITS, 5));
                // Candidates take the digits' place, so that no letter moves under the finger.
                Self {
                    bar: Some(frame.cell(0, 0, UNITS, 1)),
                    ..frame
                }
            }
        }
    }

    fn built_in(record: &Keys, grid: Size) -> Self {
        let rect = record.rect;
        let (columns, rows) = (grid.width.min(UNITS / LETTER), grid.height + 1);
        let side = (rect.width() / columns).min(rect.height() / rows);
        let gap = (side / 8).clamp(2, 10);
        let inner = rect.grow(-(gap * 3 / 4 + 1).min(side));
        let unit = Size::new(inner.width() / columns, inner.height() / rows);
        let head = Rect {
            bottom: inner.top + unit.height.min(unit.width * 3 / 2),
            ..inner
        };
        let cancel = record.cancel.then_some(Rect {
            left: head.right - unit.width * if grid.width == UNITS { 3 } else { 2 } / 2,
            ..head
        });
        Self {
            rect,
            field: Some(Rect {
                right: cancel.map_or(head.right, |cancel| cancel.left),
                ..head
            }),
            bar: None,
            unit,
            gap,
            cancel,
            keys: Rect {
                top: head.bottom,
                ..inner
            },
            grid,
        }
    }

    fn own(rect: Rect, own: &OwnLayout) -> Self {
        let sizes = own.keys.iter().map(|(cell, _)| cell.size());
        Self {
            rect,
            field: own.field,
            bar: own.candidates,
            unit: sizes.min_by_key(|size| size.area()).unwrap_or_default(),
            gap: 0,
            cancel: None,
            keys: rect,
            grid: Size::new(1, 1),
        }
    }

    fn cell(&self, column: i32, row: i32, columns: i32, rows: i32) -> Rect {
        let x = |column| self.keys.left + self.keys.width() * column / self.grid.width;
        let y = |row| self.keys.top + self.keys.height() * row / self.grid.height;
        Rect::from_edges(x(column), y(row), x(column + columns), y(row + rows))
    }
}

fn text(text: impl ToString) -> Key {
    Key::Text(text.to_string())
}

/// The keys as they are now, without candidates.
pub fn caps(record: &Keys, frame: &Frame, entry: &Entry) -> Vec<Cap> {
    let keys = match &record.layout {
        KeyLayout::Digits(extra) => digits(frame, extra),
        KeyLayout::Letters => letters(frame, entry),
        KeyLayout::Own(own) => {
            let key = |meaning: &Meaning| match meaning {
                Meaning::Text { plain, .. } if entry.shift == Shift::Off => text(plain),
                Meaning::Text { shifted, .. } => text(shifted),
                Meaning::Role(role) => Key::Role(*role),
            };
            let keys = own.keys.iter();
            keys.map(|(cell, meaning)| (*cell, key(meaning))).collect()
        }
    };
    let cancel = frame.cancel.map(|cell| (cell, Key::Role(Role::Cancel)));
    let cap = |(cell, key)| {
        let (label, tone) = dress(&key, entry);
        Cap {
            cell,
            key,
            label,
            tone,
        }
    };
    keys.into_iter().chain(cancel).map(cap).collect()
}

fn dress(key: &Key, entry: &Entry) -> (Label, Tone) {
    let function = |icon| (Label::Icon(icon), Tone::Function);
    match key {
        Key::Text(text) if text == " " => (Label::Icon(Icon::Space), Tone::Plain),
        Key::Text(text) => (Label::Text(text.clone()), Tone::Plain),
        Key::Role(Role::Backspace) => function(Icon::Backspace),
        Key::Role(Role::Clear) => (Label::Text("C".into()), Tone::Function),
        Key::Role(Role::Enter) => (Label::Icon(Icon::Enter), Tone::Accent),
        Key::Role(Role::Cancel) => function(Icon::Cancel),
        Key::Role(Role::Shift) => match entry.shift {
            Shift::Off => function(Icon::Shift),
            Shift::Once => (Label::Icon(Icon::Shift), Tone::Latched),
            Shift::Locked => (Label::Icon(Icon::ShiftLock), Tone::Latched),
        },
        Key::Role(Role::Language) if entry.in_pinyin => (Label::Text("中".into()), Tone::Latched),
        Key::Role(Role::Language) => (Label::Word("EN"), Tone::Function),
        Key::Symbols if entry.symbols => (Label::Word("abc"), Tone::Function),
        Key::Symbols => (Label::Word("#+="), Tone::Function),
        // The candidate bar dresses its own.
        Key::Pick(_) | Key::Earlier | Key::Later(_) | Key::Blank => (Label::Word(""), Tone::Flat),
    }
}

fn digits(frame: &Frame, extra: &str) -> Vec<(Rect, Key)> {
    let (backspace, enter) = (Key::Role(Role::Backspace), Key::Role(Role::Enter));
    let mut extra = extra.chars().rev().map(text);
    let (last, first) = (extra.next(), extra.next());
    let one = |column, row| frame.cell(column, row, 1, 1);
    let mut keys = Vec::new();
    if frame.grid.height == 2 {
        keys.extend((0..10).map(|at| (one(at % 5, at / 5), text((at + 1) % 10))));
        for (row, extra, key) in [(0, last, backspace), (1, first, enter)] {
            let taken = i32::from(extra.is_some());
            keys.extend(extra.map(|extra| (one(5, row), extra)));
            keys.push((frame.cell(5 + taken, row, 2 - taken, 1), key));
        }
    } else {
        keys.extend((0..9).map(|at| (one(at % 3, at / 3), text(at + 1))));
        let (left, right) = (i32::from(first.is_some()), i32::from(last.is_some()));
        keys.push((frame.cell(left, 3, 3 - left - right, 1), text(0)));
        keys.extend(first.map(|key| (one(0, 3), key)));
        keys.extend(last.map(|key| (one(2, 3), key)));
        keys.push((frame.cell(3, 0, 1, 2), backspace));
        keys.push((frame.cell(3, 2, 1, 2), enter));
    }
    keys
}

fn letters(frame: &Frame, entry: &Entry) -> Vec<(Rect, Key)> {
    let is_shifted = entry.shift != Shift::Off;
    let row = |characters: &str, width: i32| -> Vec<(i32, Key)> {
        let case = |one: char| {
            if is_shifted {
                one.to_ascii_uppercase()
            } else {
                one
            }
        };
        characters
            .chars()
            .map(|one| (width, text(case(one))))
            .collect()
    };
    let [upper, middle, lower] = if entry.symbols {
        SYMBOL_ROWS
    } else {
        LETTER_ROWS
    };
    let lower = if entry.symbols {
        row(lower, (UNITS - WIDE) / 8)
    } else if entry.pinyin.is_composing() {
        [row("'", WIDE), row(lower, LETTER)].concat()
    } else {
        [vec![(WIDE, Key::Role(Role::Shift))], row(lower, LETTER)].concat()
    };
    let (before, after) = match (entry.symbols, entry.in_pinyin) {
        (true, _) => ("-,", "./"),
        (false, true) => ("，", "。"),
        (false, false) => (",", "."),
    };
    let mut left = vec![(WIDE, Key::Symbols)];
    if entry.has_pinyin && !entry.symbols {
        left.push((WIDE, Key::Role(Role::Language)));
    }
    left.extend(row(before, LETTER));
    let right = [
        row(after, LETTER),
        vec![(2 * LETTER, Key::Role(Role::Enter))],
    ]
    .concat();
    let width = |keys: &[(i32, Key)]| keys.iter().map(|(width, _)| width).sum::<i32>();
    let space = row(" ", UNITS - width(&left) - width(&right));
    let rows = [
        row("1234567890", LETTER),
        row(upper, LETTER),
        row(middle, LETTER),
        [lower, vec![(WIDE, Key::Role(Role::Backspace))]].concat(),
        [left, space, right].concat(),
    ];
    let mut placed = Vec::new();
    for (keys, row) in rows.into_iter().zip(0..) {
        let mut column = (UNITS - width(&keys)) / 2;
        for (width, key) in keys {
            placed.push((frame.cell(column, row, width, 1), key));
            column += width;
        }
    }
    placed
}
