//! The layout of a converted dictionary.
//!
//! It is all 16-bit words: the number of syllables, a record for each, then the entries, grouped
//! by their first syllable. A syllable's record is its spelling and the length of its group. An
//! entry is its length and frequency, then a syllable and a character for each of its characters.

/// The most letters of a syllable, as in "zhuang".
pub const MAX_SPELLING: usize = 6;

/// The number of words in a syllable's record.
pub const RECORD: usize = MAX_SPELLING + 2;

/// The most characters of an entry.
pub const MAX_CHARACTERS: usize = 8;

/// An entry's length lies above this many bits of frequency.
pub const FREQUENCY_BITS: u32 = 28;

pub fn join(high: u16, low: u16) -> u32 {
    u32::from(high) << 16 | u32::from(low)
}

pub fn split(number: u32) -> [u16; 2] {
    [(number >> 16) as u16, number as u16]
}
