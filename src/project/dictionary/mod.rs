//! The pinyin dictionary, in a form that is searched where it lies.
//!
//! It is all 16-bit words: the number of syllables, a record for each, then the entries, grouped
//! by their first syllable. A syllable's record is its spelling and the length of its group. An
//! entry is its length and frequency, then a syllable and a character for each of its characters.

mod convert;
mod search;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(super) use convert::convert;
pub use search::Candidate;

/// Where Debian's rime-data-pinyin-simp puts its dictionary.
pub(super) const USUAL_PATH: &str = "/usr/share/rime-data/pinyin_simp.dict.yaml";

/// As in "zhuang".
const MAX_SPELLING: usize = 6;

/// The words of a syllable's record.
const RECORD: usize = MAX_SPELLING + 2;

/// The most characters of an entry.
const MAX_CHARACTERS: usize = 8;

/// An entry's length lies above this many bits of frequency.
const FREQUENCY_BITS: u32 = 28;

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
    /// Takes what [`convert`] made, if it is whole. Only the syllables are read.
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

fn join(high: u16, low: u16) -> u32 {
    u32::from(high) << 16 | u32::from(low)
}

fn split(number: u32) -> [u16; 2] {
    [(number >> 16) as u16, number as u16]
}
