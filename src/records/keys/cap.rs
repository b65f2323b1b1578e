//! One key: what it does, what it shows and where it is.

use super::icons::Icon;
use super::record::Role;
use crate::assets::Candidate;
use crate::gfx::Rect;

/// What a key does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    Text(String),
    Role(Role),
    Symbols,
    Pick(Candidate),
    Earlier,
    /// Turns to the page of candidates that starts with this one.
    Later(usize),
    Blank,
}

/// What a key shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    Text(String),
    /// In smaller letters.
    Word(&'static str),
    Icon(Icon),
}

/// Which colours a key has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Function,
    Accent,
    /// Shift or pinyin, while it is on.
    Latched,
    /// On the candidate bar.
    Flat,
    /// The candidate that the space bar picks.
    Favourite,
    /// On the candidate bar, with nothing to do.
    Idle,
}

/// One key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cap {
    /// What answers to touch: the key and its share of the gaps.
    pub cell: Rect,
    pub key: Key,
    pub label: Label,
    pub tone: Tone,
}
