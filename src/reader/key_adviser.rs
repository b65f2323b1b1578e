//! Cures for a key that its table does not have.

use toml::de::DeValue;

use super::synonyms;
use crate::text_file::fields::{Advice, Schema, UnknownKey};
use crate::text_file::spelling::Speller;

/// Finds cures. It learns the type of each key from the JSON Schema.
pub struct KeyAdviser {
    make_schema: fn() -> Schema,
    /// Made for the first unknown key.
    schema: Option<Schema>,
    speller: Speller,
}

impl KeyAdviser {
    pub fn new(make_schema: fn() -> Schema) -> Self {
        Self {
            make_schema,
            schema: None,
            speller: Speller::default(),
        }
    }

    /// The most specific cure that fits a `key` of the table at `path`.
    pub fn advise(&mut self, key: &UnknownKey<'_>, path: &[&'static str]) -> Advice {
        let root = &*self.schema.get_or_insert_with(self.make_schema);
        let table = path.iter().fold(root, |table, name| {
            let value = &table["properties"][name];
            value.get("items").unwrap_or(value)
        });
        let key = KeyInContext {
            key,
            path,
            value: key.value.get_ref(),
            word: synonyms::normalize(key.name),
            root: &root["properties"],
            keys: &table["properties"],
        };
        key.misplaced_record()
            .or_else(|| key.explained())
            .or_else(|| key.renamed())
            .or_else(|| key.misplaced_setting())
            .or_else(|| key.misspelt(&mut self.speller))
            .unwrap_or_else(|| key.choices())
    }
}

/// An unknown key, with the schemas of the file and of its table.
struct KeyInContext<'a> {
    key: &'a UnknownKey<'a>,
    /// The keys that lead from the top of the file to its table.
    path: &'a [&'static str],
    value: &'a DeValue<'a>,
    /// The key's name as [`synonyms::normalize`] gives it.
    word: String,
    /// The schema of each key at the top of the file.
    root: &'a Schema,
    /// The schema of each key of its own table.
    keys: &'a Schema,
}

impl KeyInContext<'_> {
    /// Whether the table can be given `name`. Records of a kind may be written any number of times.
    fn can_add(&self, name: &str) -> bool {
        !self.key.table.contains_key(name) || holds_tables(self.value)
    }

    fn fits(&self, name: &str) -> bool {
        has_type(&self.keys[name], self.value)
    }

    fn did_you_mean(&self, name: &'static str) -> Advice {
        Advice {
            cure: format!("did you mean `{name}`?"),
            supplies: vec![name],
        }
    }

    /// TOML puts a key into the table whose heading came last, however many blank lines follow.
    fn misplaced_record(&self) -> Option<Advice> {
        let (name, value) = (self.key.name, self.value);
        let top = self.root.get(name).filter(|top| has_type(top, value))?;
        let cure = "a key belongs to the heading above it, so move this to the top of the file, before the first heading";
        Some(match top["type"] == "array" {
            true => format!("{cure}; or start each record with [[{name}]]").into(),
            false => cure.into(),
        })
    }

    fn misplaced_setting(&self) -> Option<Advice> {
        let (name, path) = (self.key.name, self.path);
        let of_screen = self.root["screen"]["properties"].get(name);
        // A record's `width` or `background` is not meant for the screen.
        if of_screen.is_some() && (path.is_empty() || ["encoding", "hold"].contains(&name)) {
            return Some("move it under [screen]".into());
        }
        (matches!(path, [] | ["screen"]) && synonyms::is_of_config(&self.word)).then(|| {
            "remove it; the board's devices are set in the daemon's config, paneld.toml".into()
        })
    }

    fn explained(&self) -> Option<Advice> {
        let (cure, supplies) = synonyms::explanation(self.path, &self.word)?;
        let supplies: Vec<_> = supplies.split_whitespace().collect();
        let is_usable = |name: &&str| self.key.known.contains(name) && self.can_add(name);
        supplies.iter().all(is_usable).then(|| Advice {
            cure: cure.into(),
            supplies,
        })
    }

    /// A word that other tools have for one of the table's keys.
    fn renamed(&self) -> Option<Advice> {
        let names = || {
            synonyms::keys_for(self.path, &self.word)
                .filter(|name| self.key.known.contains(name) && self.can_add(name))
        };
        if self.path.is_empty() {
            let headings: Vec<_> = names().map(|name| format!("[[{name}]]")).collect();
            let is_record = holds_tables(self.value) || self.value.is_table();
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
        // `[buton]` has two mistakes, and the next run reports the single brackets.
        let is_heading = self.path.is_empty() && self.value.is_table();
        let names = self.key.known.iter().copied();
        let names = names.filter(|name| self.can_add(name) && (is_heading || self.fits(name)));
        let name = speller.nearest(self.key.name, names)?;
        is_typo(&self.word, &synonyms::normalize(name)).then(|| self.did_you_mean(name))
    }

    fn choices(&self) -> Advice {
        let is_record = |name: &&str| self.root[name]["type"] == "array";
        let is_absent = |name: &&str| !self.key.table.contains_key(*name);
        let names = self.key.known.iter().copied();
        let (kind, names): (_, Vec<_>) = match self.path {
            [] => ("the kinds of record are", names.filter(is_record).collect()),
            _ => (
                "the keys that can be added are",
                names.filter(is_absent).collect(),
            ),
        };
        match names[..] {
            [] => "remove it".into(),
            _ => format!("remove it; {kind}: {}", names.join(", ")).into(),
        }
    }
}

/// Whether `word` is near enough to be a mistyped `name`. Short words differ in few letters anyway.
fn is_typo(word: &str, name: &str) -> bool {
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
