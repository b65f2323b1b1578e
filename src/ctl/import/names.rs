//! Names for records and files. They are ASCII identifiers, so that they suit C and a shell too.

use std::collections::{BTreeMap, HashSet};

use super::record::Record;
use crate::protocol::RecordKey;

/// A name takes no more words once it would be longer than this.
const MAX_LENGTH: usize = 32;

/// The ASCII words of `text` from the first that starts with a letter, in lower case and joined by `_`.
pub fn slug(text: &str) -> String {
    let words = (text.split(|character: char| !character.is_ascii_alphanumeric()))
        .skip_while(|word| !word.starts_with(|first: char| first.is_ascii_alphabetic()))
        .filter(|word| !word.is_empty());
    let mut slug = String::new();
    for word in words {
        if slug.len() + word.len() > MAX_LENGTH {
            break;
        }
        slug = format!("{slug}{}_", word.to_ascii_lowercase());
    }
    slug.trim_end_matches('_').into()
}

/// Gives each record a name of its own. Earlier records get the shorter ones.
pub fn assign<'a>(records: impl Iterator<Item = &'a Record>) -> BTreeMap<RecordKey, String> {
    let mut taken = HashSet::new();
    let mut name = |record: &Record| {
        let (table, RecordKey { opcode, id }) = (record.table, record.key);
        // In an action, a name of two letters could be taken for an opcode.
        let own = (record.words.len() > 2).then_some(&record.words);
        let plain = (own.into_iter())
            .flat_map(|words| [words.clone(), format!("{words}_{table}")])
            .chain([format!("{table}_{id}")]);
        let full = format!("{table}_{:02x}_{id}", opcode.0);
        let counted = (2..).map(|count| format!("{full}_{count}"));
        let mut choices = plain.chain([full.clone()]).chain(counted);
        choices.find(|name| taken.insert(name.clone()))
    };
    records
        .filter_map(|record| Some((record.key, name(record)?)))
        .collect()
}
