//! Reading a file of settings, such as `paneld.toml`: fixed tables in which every key is optional.

use std::path::PathBuf;
use std::str::FromStr;

use toml::de::DeTable;

use super::fault::{Fault, Faults};
use super::fields::{Advice, Context, Fields, Kind, List, Schema, UnknownKey, Value};
pub use super::fields::{Checked, FLAG, Map, Nested, Number, Plain, Word, integer, pair, schema};

/// No more faults of one file are reported.
const MAX_FAULTS: usize = 20;

/// A table of settings that is being read.
pub type Table<'a> = Fields<'a, Reading>;

/// A type that holds the settings of one table.
pub trait Section: Default {
    /// Reads the keys one by one. Whether they suit each other is checked afterwards.
    fn read(table: &mut Table<'_>) -> Self;
}

/// Reads a whole file.
pub fn read<T: Section>(root: &DeTable<'_>) -> Result<T, Vec<Fault>> {
    let mut reading = Reading {
        describe: |reading| Fields::describe(reading, T::read),
        schema: None,
        faults: Faults::default(),
        path: Vec::new(),
    };
    let settings = Fields::read(root, 0..0, "", &mut reading, T::read);
    match reading.faults.has_errors() {
        true => Err(reading.faults.first(MAX_FAULTS)),
        false => Ok(settings),
    }
}

/// What an empty table gives, so that a section states its defaults only in its reader.
pub fn defaults<T: Section>() -> T {
    read(&DeTable::new()).expect("every setting is optional")
}

/// Reads the text of one table. It fails with the faults, one on each line.
#[cfg(any(test, feature = "harness"))]
pub fn from_str<T: Section>(text: &str) -> Result<T, String> {
    let root = DeTable::parse(text).map_err(|error| error.to_string())?;
    read(root.get_ref()).map_err(|faults| {
        let report = super::fault::Report::new(String::new(), text, faults);
        Vec::from_iter(report.lines()).join("\n")
    })
}

impl Table<'_> {
    /// Reads the table under `key`, which may be absent.
    pub fn section<T: Section>(&mut self, key: &'static str) -> T {
        let path = [&self.context.path[..], &[key]].concat().join(".");
        self.or_default(key, Nested(&format!("[{path}]"), T::read))
    }

    /// Reads a list of any length, which may be absent.
    pub fn list<K: Kind<Reading>>(&mut self, key: &'static str, item: K) -> Vec<K::Output> {
        self.or_default(key, List(item, 0..=usize::MAX))
    }
}

/// The state of reading a file of settings.
pub struct Reading {
    /// Makes the schema of the whole file, which is needed only for an unknown key.
    describe: fn(&mut Self) -> Schema,
    schema: Option<Schema>,
    faults: Faults,
    path: Vec<&'static str>,
}

impl Reading {
    /// The tables that take `key`, in words that follow "it belongs".
    fn places_of(&mut self, key: &str) -> Vec<String> {
        let schema = self.schema.take().unwrap_or_else(|| (self.describe)(self));
        let root = &*self.schema.insert(schema);
        let takes_key = |table: &Schema| table["properties"].get(key).is_some();
        let top = takes_key(root).then(|| "at the top of the file".into());
        let tables = root["properties"].as_object().into_iter().flatten();
        let tables = tables.filter(|(_, table)| takes_key(table));
        let tables = tables.map(|(name, _)| format!("in [{name}]"));
        top.into_iter().chain(tables).collect()
    }
}

impl Context for Reading {
    type TableState = ();

    fn faults(&mut self) -> &mut Faults {
        &mut self.faults
    }

    fn path(&mut self) -> &mut Vec<&'static str> {
        &mut self.path
    }

    fn advise(&mut self, key: &UnknownKey<'_>) -> Advice {
        let places = self.places_of(key.name);
        if !places.is_empty() {
            return format!("it belongs {}", places.join(" or ")).into();
        }
        let mut known = key.known.iter().copied();
        let similar = self.faults.speller.nearest(key.name, known.clone());
        match similar.or_else(|| known.find(|known| key.name.starts_with(known))) {
            Some(similar) => format!("did you mean `{similar}`?").into(),
            None => format!("the keys here are: {}", key.known.join(", ")).into(),
        }
    }

    fn cure_for_value(&mut self, value: &Value<'_>, kind: &impl Kind<Self>) -> Option<String> {
        let schema = kind.schema(self);
        if schema["type"] == "object" {
            let path = self.path.join(".");
            return Some(format!("write [{path}] on a line, with its keys below"));
        }
        let words = schema["enum"].as_array()?.iter().filter_map(Schema::as_str);
        let written = value.get_ref().as_str()?;
        let similar = self.faults.speller.nearest(written, words)?;
        Some(format!("did you mean {similar:?}?"))
    }
}

pub const TEXT: Plain<String> = Plain {
    wanted: "text in quotes",
    schema: schema::text,
    parse: |value| value.get_ref().as_str().map(str::to_owned),
};

pub const PATH: Checked<String, PathBuf> = Checked(TEXT, |text| Ok(text.into()));

/// Text in the notation of the type that it is read into.
pub fn parsed<T: FromStr<Err = String>>() -> Checked<String, T> {
    Checked(TEXT, |text| text.parse())
}

pub const INTEGER: Plain<i64> = Plain {
    wanted: "a whole number",
    schema: || schema::json!({ "type": "integer" }),
    parse: integer,
};

pub const U8: Number<u8> = Number(0..=u8::MAX);
pub const U16: Number<u16> = Number(0..=u16::MAX);

/// Its range is told only for a number outside it, since each key's own range is much narrower.
pub const U32: Checked<i64, u32> = Checked(INTEGER, |number| {
    u32::try_from(number).map_err(|_| format!("write a whole number from 0 to {}", u32::MAX))
});

pub const U16_PAIR: Plain<[u16; 2]> = Plain {
    wanted: "a list of 2 numbers in square brackets, each from 0 to 65535",
    schema: || schema::pair(0..=65535),
    parse: |value| pair(value, 0..=65535).map(|(x, y)| [x as u16, y as u16]),
};
