//! Which records exist, what they are called, and the command that a name stands for.

use std::collections::{BTreeMap, HashMap};

use super::{WireEncoding, nearest};
use crate::protocol::{Opcode, RecordKey};

/// The longest name of a record, in characters.
pub(super) const MAX_NAME: usize = 64;

/// Why a name and a value make no command.
#[derive(Debug, thiserror::Error)]
pub enum ShowError {
    #[error("no record is called {name:?}{}", similar.as_ref().map(|name| format!("; did you mean {name:?}?")).unwrap_or_default())]
    UnknownName {
        name: String,
        similar: Option<String>,
    },
    #[error("{name:?} is {key}, which takes {wanted}")]
    BadValue {
        name: String,
        key: RecordKey,
        wanted: String,
    },
}

/// The keys and names of a project's records.
#[derive(Default)]
pub struct Directory {
    names: BTreeMap<RecordKey, Option<String>>,
    keys: HashMap<String, RecordKey>,
}

impl Directory {
    /// False if the key is taken.
    pub(super) fn add(&mut self, key: RecordKey) -> bool {
        self.names.insert(key, None).is_none()
    }

    /// Fails with the record that has the name already.
    pub(super) fn add_name(&mut self, key: RecordKey, name: &str) -> Result<(), RecordKey> {
        if let Some(holder) = self.key(name) {
            return Err(holder);
        }
        self.keys.insert(name.to_owned(), key);
        self.names.insert(key, Some(name.to_owned()));
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn contains(&self, key: RecordKey) -> bool {
        self.names.contains_key(&key)
    }

    pub fn name(&self, key: RecordKey) -> Option<&str> {
        self.names.get(&key)?.as_deref()
    }

    /// The records that have a name, in the order of their keys.
    pub fn named(&self) -> impl Iterator<Item = (RecordKey, &str)> {
        (self.names.iter()).filter_map(|(key, name)| Some((*key, name.as_deref()?)))
    }

    pub fn key(&self, name: &str) -> Option<RecordKey> {
        self.keys.get(name).copied()
    }

    /// A record of the same kind and id as `key`, under another opcode.
    pub fn namesake(&self, key: RecordKey) -> Option<RecordKey> {
        let mut others = (0..=u8::MAX).map(|opcode| RecordKey::new(Opcode(opcode), key.id));
        others.find(|other| *other != key && other.kind() == key.kind() && self.contains(*other))
    }

    /// Every record, by opcode and id.
    pub fn keys(&self) -> impl Iterator<Item = RecordKey> {
        self.names.keys().copied()
    }

    /// Every name, in any order.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.keys.keys().map(String::as_str)
    }

    /// The body that shows the record called `name` with `value`, which may be empty.
    pub(super) fn command(
        &self,
        name: &str,
        value: &str,
        encoding: WireEncoding,
    ) -> Result<Vec<u8>, ShowError> {
        let key = self.key(name).ok_or_else(|| ShowError::UnknownName {
            name: name.to_owned(),
            similar: nearest(name, self.names()).map(str::to_owned),
        })?;
        body(key, value, encoding).map_err(|wanted| ShowError::BadValue {
            name: name.to_owned(),
            key,
            wanted,
        })
    }
}

/// Fails with what the value should be.
pub(super) fn body(key: RecordKey, value: &str, encoding: WireEncoding) -> Result<Vec<u8>, String> {
    let [id_high, id] = key.id.to_be_bytes();
    let words = value.split([' ', ',']).filter(|word| !word.is_empty());
    let numbers: Option<Vec<u16>> = words.map(|word| word.parse().ok()).collect();
    let words = |numbers: &[u16]| {
        numbers
            .iter()
            .flat_map(|number| number.to_be_bytes())
            .collect::<Vec<_>>()
    };
    let parameters = match (key.opcode, numbers.as_deref()) {
        (opcode, _) if opcode.is_any_text() => encoding.encode(value).ok_or_else(|| {
            let is_lacking = |one: &char| encoding.encode(&one.to_string()).is_none();
            let lacking = value.chars().find(is_lacking).unwrap_or_default();
            format!("only characters that {encoding} has, and not {lacking:?}")
        })?,
        (Opcode::QR, _) => value.into(),
        (Opcode::BAR | Opcode::NEEDLE, Some(one @ [_])) => words(one),
        (Opcode::BAR | Opcode::NEEDLE, _) => return Err("a whole number from 0 to 65535".into()),
        (Opcode::RING, Some(&[sweep])) => words(&[0, sweep]),
        (Opcode::RING | Opcode::POINT, Some(two @ [_, _])) => words(two),
        (Opcode::RING, _) => return Err("\"START SWEEP\" in degrees, or a sweep alone".into()),
        (Opcode::IMAGE, Some(at @ [_, _])) => [words(at), vec![1, id_high, id]].concat(),
        (Opcode::POINT, Some([])) => Vec::new(),
        (Opcode::IMAGE | Opcode::POINT, _) => return Err("a place as \"X Y\"".into()),
        (Opcode::TEXT_BOX, _) => return Err("no command of its own; FD draws with it".into()),
        (_, Some([])) => Vec::new(),
        _ => return Err("no value".into()),
    };
    Ok([&[key.opcode.0, id], &parameters[..]].concat())
}
