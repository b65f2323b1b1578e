//! The letters that are being turned into Chinese, and the pages of their candidates.

use super::cap::{Cap, Key, Label, Tone};
use super::icons::Icon;
use crate::assets::{Candidate, Dictionary};
use crate::gfx::{Rect, Size};

/// Enough for a phrase of several words.
const MAX_LETTERS: usize = 32;

/// Pinyin that has been typed and not yet chosen.
#[derive(Default)]
pub struct Composer {
    letters: String,
    candidates: Vec<Candidate>,
    /// The first candidate of each page that was turned to.
    pages: Vec<usize>,
}

impl Composer {
    /// One that has been given these letters and turned to these [`Composer::pages`].
    pub fn at(letters: String, pages: Vec<usize>, dictionary: Option<&Dictionary>) -> Self {
        let mut composer = Self {
            letters: letters.chars().take(MAX_LETTERS).collect(),
            ..Self::default()
        };
        composer.search(dictionary);
        Self { pages, ..composer }
    }

    /// The first candidate of each page that was turned to.
    pub fn pages(&self) -> &[usize] {
        &self.pages
    }

    /// Whether any letters wait.
    pub fn is_composing(&self) -> bool {
        !self.letters.is_empty()
    }

    /// The letters that wait.
    pub fn letters(&self) -> &str {
        &self.letters
    }

    /// Adds a letter, or the `'` that parts two syllables.
    pub fn push(&mut self, letter: u8, dictionary: Option<&Dictionary>) {
        if self.letters.len() < MAX_LETTERS && !(letter == b'\'' && self.letters.ends_with('\'')) {
            self.letters.push(letter.into());
            self.search(dictionary);
        }
    }

    /// Removes the last letter.
    pub fn pop(&mut self, dictionary: Option<&Dictionary>) {
        self.letters.pop();
        self.search(dictionary);
    }

    /// Removes the first letters, for which a candidate was chosen.
    pub fn consume(&mut self, count: usize, dictionary: Option<&Dictionary>) {
        self.letters = self.letters.get(count..).unwrap_or_default().to_owned();
        self.search(dictionary);
    }

    fn search(&mut self, dictionary: Option<&Dictionary>) {
        self.pages.clear();
        self.candidates = dictionary.map_or_else(Vec::new, |found| found.candidates(&self.letters));
    }

    /// Turns to the page that starts with this candidate.
    pub fn turn_to(&mut self, first: usize) {
        self.pages.push(first);
    }

    /// Turns to the page before.
    pub fn turn_back(&mut self) {
        self.pages.pop();
    }

    /// The candidates from this page on, with their indices. Encoding a character is slow, so
    /// they are tested only as they are needed.
    fn offered(&self, fits: impl Fn(&str) -> bool) -> impl Iterator<Item = (usize, Candidate)> {
        let all = self.candidates.iter().copied().enumerate();
        all.skip(self.pages.last().copied().unwrap_or(0))
            .filter(move |(_, candidate)| fits(&candidate.text()))
    }

    /// The first candidate of this page.
    pub fn first(&self, fits: impl Fn(&str) -> bool) -> Option<Candidate> {
        self.offered(fits).next().map(|(_, candidate)| candidate)
    }

    /// As many candidates as fit in `bar`, then the two keys that turn its pages.
    pub fn page(
        &self,
        bar: Rect,
        unit: Size,
        fits: impl Fn(&str) -> bool,
        mut width: impl FnMut(&str) -> i32,
    ) -> Vec<Cap> {
        let cell = |left, right| Rect { left, right, ..bar };
        let least = unit
            .width
            .min(bar.height() * 5 / 4)
            .min(bar.width() / 4)
            .max(1);
        let end = bar.right - 2 * least;
        let (mut caps, mut left, mut later) = (Vec::new(), bar.left, None);
        for (index, candidate) in self.offered(fits) {
            let text = candidate.text();
            let right = left + least.max(width(&text) + least * 2 / 5);
            if right > end && !caps.is_empty() {
                later = Some(Key::Later(index));
                break;
            }
            caps.push(Cap {
                cell: cell(left, right.min(end)),
                key: Key::Pick(candidate),
                label: Label::Text(text),
                tone: if caps.is_empty() {
                    Tone::Favourite
                } else {
                    Tone::Flat
                },
            });
            left = right;
        }
        let earlier = (!self.pages.is_empty()).then_some(Key::Earlier);
        for (left, key, icon) in [
            (end, earlier, Icon::Earlier),
            (end + least, later, Icon::Later),
        ] {
            caps.push(Cap {
                cell: cell(left, left + least),
                tone: if key.is_some() {
                    Tone::Flat
                } else {
                    Tone::Idle
                },
                key: key.unwrap_or(Key::Blank),
                label: Label::Icon(icon),
            });
        }
        caps
    }
}
