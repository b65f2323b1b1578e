//! Cures for a key that its table does not have.

use toml::de::{DeTable, DeValue};

use super::words;
use crate::project::json_schema;
use crate::project::reader::Schema;
use crate::project::spelling::Speller;

/// A key that no reader asked for.
pub struct UnknownKey<'a> {
    pub name: &'a str,
    pub value: &'a DeValue<'a>,
    pub table: &'a DeTable<'a>,
    /// The keys that lead from the top of the file to its table.
    pub path: &'a [&'static str],
    /// The keys that its table takes.
    pub known: &'a [&'static str],
}

/// What to do about an [`UnknownKey`].
pub struct Advice {
    pub cure: String,
    /// The keys that the table has once the cure is followed.
    pub supplies: Vec<&'static str>,
}

impl<T: Into<String>> From<T> for Advice {
    fn from(cure: T) -> Self {
        Self {
            cure: cure.into(),
            supplies: Vec::new(),
        }
    }
}

/// Finds cures. It learns the type of each key from the JSON Schema.
#[derive(Default)]
pub struct KeyAdviser {
    /// Made for the first unknown key.
    schema: Option<Schema>,
    speller: Speller,
}

impl KeyAdviser {
    /// The most specific cure that fits.
    pub fn advise(&mut self, key: &UnknownKey<'_>) -> Advice {
        let root = &*self.schema.get_or_insert_with(json_schema);
        let table = key.path.iter().fold(root, |table, name| {
            let value = &table["properties"][name];
            value.get("items").unwrap_or(value)
        });
        let case = Case {
            key,
            word: words::normalize(key.name),
            root: &root["properties"],
            keys: &table["properties"],
        };
        (case.misplaced_record())
            .or_else(|| case.explained())
            .or_else(|| case.renamed())
            .or_else(|| case.misplaced_setting())
            .or_else(|| case.misspelt(&mut self.speller))
            .unwrap_or_else(|| case.choices())
    }
}

/// An unknown key, with the schemas that bear on it.
struct Case<'a> {
    key: &'a UnknownKey<'a>,
    /// The key's name as [`words`] has it.
    word: String,
    /// The schema of each key at the top of the file.
    root: &'a Schema,
    /// The same for the key's own table.
    keys: &'a Schema,
}

impl Case<'_> {
    /// Whether the table can be given `name`. Records of a kind may be written any number of times.
    fn is_free(&self, name: &str) -> bool {
        !self.key.table.contains_key(name) || holds_tables(self.key.value)
    }

    fn fits(&self, name: &str) -> bool {
        has_type(&self.keys[name], self.key.value)
    }

    fn did_you_mean(&self, name: &'static str) -> Advice {
        Advice {
            cure: format!("did you mean `{name}`?"),
            supplies: vec![name],
        }
    }

    /// TOML puts a key into the table whose heading came last, however many blank lines follow.
    fn misplaced_record(&self) -> Option<Advice> {
        let (name, value) = (self.key.name, self.key.value);
        let top = self.root.get(name).filter(|top| has_type(top, value))?;
        let cure = "a key belongs to the heading above it, so move this to the top of the file, before the first heading";
        Some(match top["type"] == "array" {
            true => format!("{cure}; or start each record with [[{name}]]").into(),
            false => cure.into(),
        })
    }

    fn misplaced_setting(&self) -> Option<Advice> {
        let (name, path) = (self.key.name, self.key.path);
        let of_screen = self.root["screen"]["properties"].get(name);
        // A record's `width` or `background` is not meant for the screen.
        if of_screen.is_some() && (path.is_empty() || ["encoding", "hold"].contains(&name)) {
            return Some("move it under [screen]".into());
        }
        (matches!(path, [] | ["screen"]) && words::is_of_config(&self.word)).then(|| {
            "remove it; the board's devices are set in the daemon's config, paneld.toml".into()
        })
    }

    fn explained(&self) -> Option<Advice> {
        let (cure, supplies) = words::explanation(self.key.path, &self.word)?;
        let supplies: Vec<_> = supplies.split_whitespace().collect();
        let is_apt = |name: &&str| self.key.known.contains(name) && self.is_free(name);
        supplies.iter().all(is_apt).then(|| Advice {
            cure: cure.into(),
            supplies,
        })
    }

    /// A word that other tools have for one of the table's keys.
    fn renamed(&self) -> Option<Advice> {
        let names = || {
            words::synonyms(self.key.path, &self.word)
                .filter(|name| self.key.known.contains(name) && self.is_free(name))
        };
        if self.key.path.is_empty() {
            let headings: Vec<_> = names().map(|name| format!("[[{name}]]")).collect();
            let is_record = holds_tables(self.key.value) || self.key.value.is_table();
            return (is_record && !headings.is_empty())
                .then(|| format!("paneld's record for this is {}", headings.join(" or ")).into());
        }
        if let Some(name) = names().find(|name| self.fits(name)) {
            return Some(self.did_you_mean(name));
        }
        let name = names().next()?;
        let wanted = self.keys[name]["description"].as_str()?;
        let wanted = wanted.trim_start_matches("Write ").trim_end_matches('.');
        Some(Advice {
            cure: format!("replace it with `{name}`, which takes {wanted}"),
            supplies: vec![name],
        })
    }

    fn misspelt(&self, speller: &mut Speller) -> Option<Advice> {
        // `[buton]` has two mistakes, and the next check names the other.
        let is_heading = self.key.path.is_empty() && self.key.value.is_table();
        let names = (self.key.known.iter().copied())
            .filter(|name| self.is_free(name) && (is_heading || self.fits(name)));
        let name = speller.nearest(self.key.name, names)?;
        is_slip(&self.word, &words::normalize(name)).then(|| self.did_you_mean(name))
    }

    fn choices(&self) -> Advice {
        let is_record = |name: &&str| self.root[name]["type"] == "array";
        let names = self.key.known.iter().copied();
        let (kind, names): (_, Vec<_>) = match self.key.path {
            [] => ("the kinds of record are", names.filter(is_record).collect()),
            _ => (
                "the keys that can be added are",
                (names.filter(|name| !self.key.table.contains_key(*name))).collect(),
            ),
        };
        match names[..] {
            [] => "remove it".into(),
            _ => format!("remove it; {kind}: {}", names.join(", ")).into(),
        }
    }
}

/// Whether `word` is near enough to be a mistyped `name`. Short words differ in few letters anyway.
fn is_slip(word: &str, name: &str) -> bool {
    let most = match word.len().max(name.len()) {
        ..=5 => 1,
        6..=9 => 2,
        _ => 3,
    };
    strsim::damerau_levenshtein(word, name) <= most
}

fn holds_tables(value: &DeValue<'_>) -> bool {
    let first = value.as_array().and_then(|items| items.first());
    first.is_some_and(|item| item.get_ref().is_table())
}

/// Whether `value` is of the type that `schema` wants, whatever its range.
fn has_type(schema: &Schema, value: &DeValue<'_>) -> bool {
    if let Some(choices) = schema["anyOf"].as_array() {
        return choices.iter().any(|choice| has_type(choice, value));
    }
    let (kind, example) = (&schema["type"], &schema["enum"][0]);
    match value {
        DeValue::String(text) => {
            let description = schema["description"].as_str().unwrap_or_default();
            // Colours and paths are both strings, and `fill` is one letter from `file`.
            let is_right_sort = match text.starts_with('#') {
                true => description.contains("colour"),
                false => !text.contains('.') || schema.get("pattern").is_none(),
            };
            (kind == "string" || example.is_string()) && is_right_sort
        }
        DeValue::Integer(_) => kind == "integer" || example.is_number(),
        DeValue::Boolean(_) => kind == "boolean",
        DeValue::Table(_) => kind == "object",
        DeValue::Array(items) => {
            let fits = |item: &toml::Spanned<_>| has_type(&schema["items"], item.get_ref());
            kind == "array" && items.first().is_none_or(fits)
        }
        DeValue::Float(_) | DeValue::Datetime(_) => false,
    }
}
