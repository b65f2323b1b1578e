//! A serde deserializer over TOML values, whose errors keep their kind and their place.
//!
//! That of the `toml` crate gives only a sentence about Rust's types. It also takes a list for a
//! table, and ignores what a list has too many of.

use std::fmt;

use serde::de::{self, DeserializeSeed, Expected, IntoDeserializer, Unexpected, Visitor};
use toml::Spanned;
use toml::de::DeValue;

use crate::project::{Fault, nearest, wrong_value};

type Value<'a> = Spanned<DeValue<'a>>;

/// Why a value does not suit its type.
#[derive(Debug, thiserror::Error)]
pub enum Mistake {
    /// What the value should be, to follow the word "write".
    #[error("write {0}")]
    Wanted(String),
    /// A cure, such as a type's own words.
    #[error("{0}")]
    Cure(String),
    /// With the keys that its table has.
    #[error("unknown key")]
    UnknownKey(&'static [&'static str]),
    /// One of the above, with the entry that it concerns.
    #[error("{}", .0.mistake)]
    In(Box<Entry>),
}

/// A faulty key or value.
#[derive(Debug)]
pub struct Entry {
    /// The dotted name of the table, which is empty at the top of the file.
    pub table: String,
    pub key: Spanned<String>,
    pub mistake: Mistake,
    /// What to say if the value is at fault.
    pub fault: Fault,
}

impl de::Error for Mistake {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::Cure(message.to_string())
    }

    fn invalid_type(_: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::Wanted(match expected.to_string() {
            words if words == "a nonzero u8" => "a whole number from 1 to 255".into(),
            words => words,
        })
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn unknown_variant(word: &str, choices: &'static [&'static str]) -> Self {
        match nearest(word, choices.iter().copied()) {
            Some(similar) => Self::Cure(format!("did you mean {similar:?}?")),
            None => one_of(choices),
        }
    }

    fn unknown_field(_: &str, known: &'static [&'static str]) -> Self {
        Self::UnknownKey(known)
    }
}

fn one_of(choices: &[&str]) -> Mistake {
    Mistake::Wanted(format!("one of \"{}\"", choices.join("\", \"")))
}

fn wanted<T>(words: &str) -> Result<T, Mistake> {
    Err(Mistake::Wanted(words.into()))
}

/// One value of the file.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub value: &'a Value<'a>,
    /// Its dotted name.
    pub name: &'a str,
    /// The offsets of the keys to pass over.
    pub skipped: &'a [usize],
}

impl Reader<'_> {
    fn integer(self) -> Option<i64> {
        crate::project::integer(self.value)
    }
}

macro_rules! whole_numbers {
    ($($method:ident $type:ty),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
            match self.integer().filter(|number| <$type>::try_from(*number).is_ok()) {
                Some(number) => visitor.visit_i64(number),
                // The ends of a wide type are no help: the key's own range is narrower.
                None if self.integer().is_none() && <$type>::BITS > 16 => wanted("a whole number"),
                None => wanted(&format!("a whole number from {} to {}", <$type>::MIN, <$type>::MAX)),
            }
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Reader<'_> {
    type Error = Mistake;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match (self.value.get_ref(), self.integer()) {
            (_, Some(number)) => visitor.visit_i64(number),
            (DeValue::String(text), _) => visitor.visit_str(text),
            _ => Err(de::Error::invalid_type(Unexpected::Unit, &visitor)),
        }
    }

    whole_numbers!(
        deserialize_u8 u8, deserialize_u16 u16, deserialize_u32 u32, deserialize_u64 u64,
        deserialize_i8 i8, deserialize_i16 i16, deserialize_i32 i32, deserialize_i64 i64
    );

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match self.value.get_ref() {
            DeValue::Boolean(flag) => visitor.visit_bool(*flag),
            _ => wanted("true or false"),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match self.value.get_ref() {
            DeValue::String(text) => visitor.visit_str(text),
            _ => wanted("text in quotes"),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        let DeValue::Array(items) = self.value.get_ref() else {
            return wanted("a list in square brackets");
        };
        let items = items.iter().map(|value| Reader { value, ..self });
        visitor.visit_seq(de::value::SeqDeserializer::new(items))
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        match self.value.get_ref() {
            DeValue::Array(items) if items.len() == length => self.deserialize_seq(visitor),
            _ => wanted(&format!("a list of {length} numbers in square brackets")),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        let DeValue::Table(table) = self.value.get_ref() else {
            return wanted(&format!("[{}] on a line, with its keys below", self.name));
        };
        let mut entries: Vec<_> = (table.iter())
            .filter(|(key, _)| !self.skipped.contains(&key.span().start))
            .map(|(key, value)| (Spanned::new(key.span(), &**key.get_ref()), value))
            .collect();
        // They are taken from the end, and so in the order of the file.
        entries.sort_by_key(|(key, _)| std::cmp::Reverse(key.span().start));
        visitor.visit_map(Table {
            reader: self,
            entries,
        })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        choices: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        let word = self.value.get_ref().as_str();
        visitor.visit_enum(word.ok_or_else(|| one_of(choices))?.into_deserializer())
    }

    serde::forward_to_deserialize_any! {
        f32 f64 char str bytes byte_buf unit unit_struct tuple_struct identifier ignored_any
    }
}

impl IntoDeserializer<'_, Mistake> for Reader<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// The entries of a table that are still to be read, the next one last.
struct Table<'a> {
    reader: Reader<'a>,
    entries: Vec<(Spanned<&'a str>, &'a Value<'a>)>,
}

impl Table<'_> {
    /// Blames the entry that is being read, unless one within it has the blame.
    fn blame(&self, mistake: Mistake, is_of_key: bool) -> Mistake {
        let Some((key, value)) = self.entries.last() else {
            return mistake;
        };
        let name = key.get_ref();
        let fault = match &mistake {
            Mistake::In(_) => return mistake,
            Mistake::Wanted(words) if !is_of_key => wrong_value(name, value, words),
            cure if is_of_key => {
                let message = format!("`{name}` is not a key for [{}]", self.reader.name);
                Fault::error(key.span(), message, cure.to_string())
            }
            cure => {
                let message = format!("this is not a value for `{name}`");
                Fault::error(value.span(), message, cure.to_string())
            }
        };
        Mistake::In(Box::new(Entry {
            table: self.reader.name.into(),
            key: Spanned::new(key.span(), name.to_string()),
            mistake,
            fault,
        }))
    }
}

impl<'de> de::MapAccess<'de> for Table<'_> {
    type Error = Mistake;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Mistake> {
        let key = self.entries.last().map(|(key, _)| *key.get_ref());
        let key = key.map(|key| seed.deserialize(key.into_deserializer()));
        key.transpose().map_err(|mistake| self.blame(mistake, true))
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Mistake> {
        let Some((key, value)) = self.entries.last() else {
            return wanted("a key before the value");
        };
        let name = format!("{}.{}", self.reader.name, key.get_ref());
        let outcome = seed.deserialize(Reader {
            value,
            name: name.trim_start_matches('.'),
            ..self.reader
        });
        let outcome = outcome.map_err(|mistake| self.blame(mistake, false));
        self.entries.pop();
        outcome
    }
}
