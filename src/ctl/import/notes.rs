//! What the user must be told about a conversion.

use std::fmt;

/// Longer text is cut, so that one line of the ini cannot fill a screen.
const MAX_SHOWN: usize = 500;

/// How far the result may be from what the ini means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// Converted, by a guess that no document confirms.
    Inferred,
    /// Converted, but paneld will not do all that the line asks.
    Differs,
    NotConverted,
}

impl fmt::Display for NoteKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Inferred => "INFERRED",
            Self::Differs => "DIFFERS",
            Self::NotConverted => "NOT CONVERTED",
        })
    }
}

/// One remark. Its `Display` is a single line, fit for a terminal or a TOML comment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// The line of the ini, from 1. `None` if it concerns the whole import.
    pub line: Option<usize>,
    pub kind: NoteKind,
    text: String,
}

impl Note {
    /// `text` may hold anything.
    pub fn new(line: impl Into<Option<usize>>, kind: NoteKind, text: impl AsRef<str>) -> Self {
        Self {
            line: line.into(),
            kind,
            text: printable(text.as_ref()),
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind, self.text)
    }
}

/// `text` with every character escaped that could end a comment, control a terminal or reorder a line.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    let mut characters = text.chars();
    for character in characters.by_ref().take(MAX_SHOWN) {
        let is_bidi_control = matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if is_bidi_control || character.is_control() {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    if characters.next().is_some() {
        shown.push_str("...");
    }
    shown
}
