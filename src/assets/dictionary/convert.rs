//! From Rime's text to the compact form.

use std::io::{self, BufRead};

use foldhash::HashMap;

use super::layout::{FREQUENCY_BITS, MAX_CHARACTERS, MAX_SPELLING, split};

const MAX_FILE_BYTES: u64 = 4 << 20;

/// The most 16-bit words of a converted dictionary: one megabyte.
const MAX_WORDS: usize = 1 << 19;

/// Mandarin has about 420.
const MAX_SYLLABLES: usize = 1024;

#[derive(Default)]
struct Builder {
    indices: HashMap<String, u16>,
    /// Each syllable's spelling, and the entries that start with it.
    groups: Vec<(String, Vec<u16>)>,
    words: usize,
}

/// Reads rows of text, pinyin and frequency, separated by tabs. Any other line is skipped.
pub fn convert(file: impl BufRead) -> io::Result<Vec<u16>> {
    let mut file = file.take(MAX_FILE_BYTES);
    let mut builder = Builder::default();
    let mut line = String::new();
    while file.read_line(&mut line)? > 0 {
        builder.add(line.trim_end());
        line.clear();
        if file.limit() == 0 || builder.words > MAX_WORDS || builder.groups.len() > MAX_SYLLABLES {
            let cause = "it is too large; about 80,000 entries fit";
            return Err(io::Error::other(cause));
        }
    }
    if builder.words == 0 {
        let cause = "it has no rows of text, pinyin and frequency, parted by tabs";
        return Err(io::Error::other(cause));
    }
    Ok(builder.finish())
}

impl Builder {
    fn add(&mut self, line: &str) -> Option<()> {
        let mut columns = line.split('\t');
        let (text, pinyin) = (columns.next()?, columns.next()?);
        let frequency = columns.next().and_then(|column| column.parse().ok());
        let frequency: u32 = frequency.unwrap_or(0).min((1 << FREQUENCY_BITS) - 1);
        let length = text.chars().count();
        if line.starts_with('#') || length > MAX_CHARACTERS || pinyin.split(' ').count() != length {
            return None;
        }
        let mut pairs = [[0; 2]; MAX_CHARACTERS];
        for ((pair, spelling), character) in
            pairs.iter_mut().zip(pinyin.split(' ')).zip(text.chars())
        {
            let index = self.index(spelling)?;
            let unit = u16::try_from(character).ok();
            *pair = [index, unit.filter(|_| !character.is_control())?];
        }
        let (_, group) = self.groups.get_mut(usize::from(pairs[0][0]))?;
        group.extend(split((length as u32) << FREQUENCY_BITS | frequency));
        group.extend(pairs[..length].as_flattened());
        self.words += 2 + 2 * length;
        Some(())
    }

    fn index(&mut self, spelling: &str) -> Option<u16> {
        if let Some(index) = self.indices.get(spelling) {
            return Some(*index);
        }
        let is_spelling = (1..=MAX_SPELLING).contains(&spelling.len())
            && spelling.bytes().all(|letter| letter.is_ascii_lowercase());
        is_spelling.then(|| {
            let index = self.groups.len() as u16;
            self.indices.insert(spelling.to_owned(), index);
            self.groups.push((spelling.to_owned(), Vec::new()));
            index
        })
    }

    fn finish(self) -> Vec<u16> {
        let mut words = vec![self.groups.len() as u16];
        for (spelling, group) in &self.groups {
            let padded = spelling.bytes().chain([0; MAX_SPELLING]);
            words.extend(padded.take(MAX_SPELLING).map(u16::from));
            words.extend(split(group.len() as u32));
        }
        words.reserve_exact(self.words);
        words.extend(self.groups.into_iter().flat_map(|(_, group)| group));
        words
    }
}
