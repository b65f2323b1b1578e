//! The pinyin dictionary, in a form that is searched without unpacking it.

mod convert;
mod layout;
mod search;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(super) use convert::convert;
pub use search::Candidate;

use self::layout::{FREQUENCY_BITS, RECORD, join};

/// Where Debian's rime-data-pinyin-simp puts its dictionary. Windows has no such place, so there it
/// is looked for in the current folder.
pub const USUAL_PATH: &str = match cfg!(windows) {
    true => "pinyin_simp.dict.yaml",
    false => "/usr/share/rime-data/pinyin_simp.dict.yaml",
};

/// Where the words live: on the heap or in a mapped file.
type Words = Box<dyn AsRef<[u16]> + Send + Sync>;

struct Syllable {
    spelling: Vec<u8>,
    /// The words of the entries that start with it.
    group: Range<usize>,
}

/// Chinese characters and words by their toneless pinyin.
pub struct Dictionary {
    syllables: Vec<Syllable>,
    words: Words,
}

struct Entry<'a> {
    frequency: u32,
    /// A syllable's index and a character.
    pairs: &'a [[u16; 2]],
}

impl Dictionary {
    /// Reads what [`convert`] made, if its length is right. Only the syllables are read.
    pub(super) fn from_words(words: Words) -> Option<Self> {
        let all = (*words).as_ref();
        let mut end = 1 + usize::from(*all.first()?) * RECORD;
        let mut syllables = Vec::new();
        for [letters @ .., high, low] in all.get(1..end)?.as_chunks::<RECORD>().0 {
            let start = end;
            end = end.checked_add(join(*high, *low) as usize)?;
            let letters = letters.iter().take_while(|letter| **letter != 0);
            syllables.push(Syllable {
                spelling: letters.map(|letter| *letter as u8).collect(),
                group: start..end,
            });
        }
        (end == all.len()).then_some(Self { syllables, words })
    }

    fn entries(&self, first: &Syllable) -> impl Iterator<Item = Entry<'_>> {
        let group = (*self.words).as_ref().get(first.group.clone());
        let mut rest = group.unwrap_or_default().as_chunks::<2>().0;
        std::iter::from_fn(move || {
            let (&[high, low], after) = rest.split_first()?;
            let head = join(high, low);
            let (pairs, after) = after.split_at_checked((head >> FREQUENCY_BITS) as usize)?;
            rest = after;
            Some(Entry {
                frequency: head & ((1 << FREQUENCY_BITS) - 1),
                pairs,
            })
        })
    }
}
