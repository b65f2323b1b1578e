//! From typed letters to candidates.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::layout::MAX_CHARACTERS;
use super::{Dictionary, Entry, Syllable};

/// A character or word that the first of the typed letters may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate {
    /// Padded with zeros. One letter has thousands of candidates, so they stay off the heap.
    characters: [u16; MAX_CHARACTERS],
    /// How many of the letters it stands for.
    pub letters: usize,
}

impl Candidate {
    /// Its characters.
    pub fn text(&self) -> String {
        let units = self.characters.into_iter().take_while(|unit| *unit != 0);
        char::decode_utf16(units).flatten().collect()
    }
}

fn is_vowel(letter: &u8) -> bool {
    b"aeiouv".contains(letter)
}

impl Syllable {
    /// How many of the first letters of `typed` agree with it.
    fn common_prefix(&self, typed: &[u8]) -> usize {
        let pairs = self.spelling.iter().zip(typed);
        pairs.take_while(|(own, typed)| own == typed).count()
    }

    /// The interjections "m", "n" and "ng" are rarely meant, so they never count as whole syllables.
    fn has_vowel(&self) -> bool {
        self.spelling.iter().any(is_vowel)
    }
}

/// The most letters from one place on that any syllable agrees with.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct LongestMatch {
    letters: usize,
    /// Whether they are a whole syllable.
    is_whole: bool,
}

/// How one syllable matches the letters from one place on.
struct SyllableMatch {
    end: usize,
    is_partial: bool,
    /// Whether a word may end here: "gu" must not leave the "o" of "guo" behind.
    may_end: bool,
}

struct Query<'a> {
    typed: &'a [u8],
    longest_matches: Vec<LongestMatch>,
}

impl Query<'_> {
    fn match_syllable(&self, start: usize, syllable: &Syllable) -> Option<SyllableMatch> {
        let (rest, longest) = (self.typed.get(start..)?, self.longest_matches.get(start)?);
        let shared = syllable.common_prefix(rest);
        let next = rest.get(shared);
        let is_whole = shared == syllable.spelling.len() && syllable.has_vowel();
        // "ni" may be the start of "nian" only until the next syllable begins.
        let is_partial = shared >= longest.letters.max(1) && (next.is_none() || !longest.is_whole);
        (is_whole || is_partial).then(|| SyllableMatch {
            end: start + shared + usize::from(next == Some(&b'\'')),
            is_partial: !is_whole,
            may_end: shared >= longest.letters || !next.is_some_and(is_vowel),
        })
    }

    /// How many letters an entry stands for, and whether any of its syllables is partial.
    fn read(&self, entry: &Entry<'_>, syllables: &[Syllable]) -> Option<(usize, bool)> {
        let (mut end, mut is_partial, mut may_end) = (0, false, false);
        for [index, _] in entry.pairs {
            let found = self.match_syllable(end, syllables.get(usize::from(*index))?)?;
            (end, may_end) = (found.end, found.may_end);
            is_partial |= found.is_partial;
        }
        may_end.then_some((end, is_partial))
    }
}

impl Dictionary {
    /// What `typed` or its start may mean. A syllable may be cut short, and `'` separates two.
    ///
    /// Those that use the most letters come first. Among them, whole syllables come before
    /// partial ones, and then the more frequent before the less.
    pub fn candidates(&self, typed: &str) -> Vec<Candidate> {
        let typed = typed.as_bytes();
        let longest_matches = (0..typed.len()).map(|start| self.longest_match(&typed[start..]));
        let query = Query {
            typed,
            longest_matches: longest_matches.collect(),
        };
        let mut found: Vec<_> = self
            .syllables
            .iter()
            .filter(|first| query.match_syllable(0, first).is_some())
            .flat_map(|first| self.entries(first))
            .filter_map(|entry| Some((query.read(&entry, &self.syllables)?, entry)))
            .collect();
        found.sort_by_key(|&((letters, is_partial), ref entry)| {
            (Reverse(letters), is_partial, Reverse(entry.frequency))
        });
        // A character with two readings may be found under both.
        let mut seen = HashSet::default();
        let candidates = found.into_iter().map(|((letters, _), entry)| Candidate {
            characters: std::array::from_fn(|at| entry.pairs.get(at).map_or(0, |pair| pair[1])),
            letters,
        });
        candidates
            .filter(|candidate| seen.insert(candidate.characters))
            .collect()
    }

    fn longest_match(&self, typed: &[u8]) -> LongestMatch {
        let longest_match = |syllable: &Syllable| {
            let letters = syllable.common_prefix(typed);
            LongestMatch {
                letters,
                is_whole: letters == syllable.spelling.len(),
            }
        };
        let syllables = self.syllables.iter().filter(|found| found.has_vowel());
        syllables.map(longest_match).max().unwrap_or_default()
    }
}
