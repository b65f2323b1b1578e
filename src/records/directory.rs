//! Which records exist, what they are called, and the command that a name stands for.

use std::collections::{BTreeMap, HashMap};

use crate::protocol::levetop::encode_command;
use crate::protocol::{Command, ImageMode, Opcode, RecordKey, Takes, Value, WireEncoding};
use crate::text_file::spelling::nearest;

/// The longest name of a record, in characters.
pub const MAX_NAME: usize = 64;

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
        let all = self.names.iter();
        all.filter_map(|(key, name)| Some((*key, name.as_deref()?)))
    }

    pub fn key(&self, name: &str) -> Option<RecordKey> {
        self.keys.get(name).copied()
    }

    /// A record of the same kind and id as `key`, under another opcode.
    pub fn namesake(&self, key: RecordKey) -> Option<RecordKey> {
        let mut others = (0..=u8::MAX).map(|opcode| RecordKey::new(Opcode(opcode), key.id));
        others.find(|other| {
            *other != key && other.kind_name() == key.kind_name() && self.contains(*other)
        })
    }

    /// Every record, by opcode and id.
    pub fn keys(&self) -> impl Iterator<Item = RecordKey> {
        self.names.keys().copied()
    }

    /// Every name, in any order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.keys.keys().map(String::as_str)
    }

    /// The body that shows the record called `name` with `value`, which may be empty.
    pub fn command(
        &self,
        name: &str,
        value: &str,
        encoding: WireEncoding,
    ) -> Result<Vec<u8>, ShowError> {
        let key = self.key(name).ok_or_else(|| ShowError::UnknownName {
            name: name.to_owned(),
            similar: nearest(name, self.names()).map(str::to_owned),
        })?;
        command_body(key, value, encoding).map_err(|wanted| ShowError::BadValue {
            name: name.to_owned(),
            key,
            wanted,
        })
    }
}

/// The body that shows a record with a value as people write it. Fails with what that should be.
pub fn command_body(
    key: RecordKey,
    written: &str,
    encoding: WireEncoding,
) -> Result<Vec<u8>, String> {
    let words = written.split([' ', ',']).filter(|word| !word.is_empty());
    let numbers: Option<Vec<u16>> = words.map(|word| word.parse().ok()).collect();
    let text;
    let value = match (
        key.opcode.takes().unwrap_or(Takes::Nothing),
        numbers.as_deref(),
    ) {
        (Takes::Text, _) => {
            text = encoding.encode(written).ok_or_else(|| {
                let is_lacking = |one: &char| encoding.encode(&one.to_string()).is_none();
                let lacking = written.chars().find(is_lacking).unwrap_or_default();
                format!("only characters that {encoding} has, and not {lacking:?}")
            })?;
            Value::Text(&text)
        }
        (Takes::Data, _) => Value::Data(written.as_bytes()),
        (Takes::Number, Some(&[number])) => Value::Number(number),
        (Takes::Number, _) => return Err("a whole number from 0 to 65535".into()),
        (Takes::Arc, Some(&[sweep])) => Value::Arc { start: 0, sweep },
        (Takes::Arc, Some(&[start, sweep])) => Value::Arc { start, sweep },
        (Takes::Arc, _) => return Err("\"START SWEEP\" in degrees, or a sweep alone".into()),
        (Takes::Place, Some(&[x, y])) => Value::Place((x, y)),
        (Takes::Image, Some(&[x, y])) => Value::Image((x, y), ImageMode::Keyed),
        (Takes::Nothing | Takes::Repeat | Takes::Place, Some([])) => Value::None,
        (Takes::Place | Takes::Image, _) => return Err("a place as \"X Y\"".into()),
        (Takes::TextBox, _) => return Err("no command of its own; FD draws with it".into()),
        (Takes::Nothing | Takes::Repeat, _) => return Err("no value".into()),
    };
    Ok(encode_command(Command::Show(key, value)))
}
