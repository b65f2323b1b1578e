//! One table, while its reader asks for its keys.

use toml::Spanned;
use toml::de::DeTable;

use super::kind::{Context, Kind, UnknownKey, Value};
use super::schema::{Schema, json};
use crate::text_file::fault::{Fault, Span};

/// A table that is being read. The keys that are asked for are its known keys.
pub struct Fields<'a, C: Context> {
    table: &'a DeTable<'a>,
    span: Span,
    known: Vec<&'static str>,
    /// Each required key that is missing, with the words for its kind.
    missing: Vec<(&'static str, String)>,
    /// Present only during [`Fields::describe`].
    outline: Option<Outline>,
    pub context: &'a mut C,
    pub state: C::TableState,
}

/// The keys that a reader has asked for, as parts of a schema.
#[derive(Default)]
struct Outline {
    properties: serde_json::Map<String, Schema>,
    required: Vec<&'static str>,
}

impl<'a, C: Context> Fields<'a, C> {
    /// Runs `read` over a table, then reports its unknown and missing keys. Messages call the
    /// table `name`, or "the top of the file" if that is empty.
    pub fn read<T>(
        table: &'a DeTable<'a>,
        span: Span,
        name: &str,
        context: &'a mut C,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut fields = Self {
            table,
            span,
            known: Vec::new(),
            missing: Vec::new(),
            outline: None,
            context,
            state: Default::default(),
        };
        let output = read(&mut fields);
        fields.finish(name);
        output
    }

    /// The JSON Schema of the tables that `read` accepts. Nothing is described twice: `read` runs
    /// over an empty table, and the keys and kinds that it asks for become the schema.
    pub fn describe<T>(context: &mut C, read: impl FnOnce(&mut Fields<'_, C>) -> T) -> Schema {
        let outline = Fields::read(&DeTable::new(), 0..0, "", context, |fields| {
            fields.outline = Some(Outline::default());
            read(fields);
            fields.outline.take().unwrap_or_default()
        });
        let mut schema = json!({
            "type": "object",
            "properties": outline.properties,
            "additionalProperties": false,
        });
        if !outline.required.is_empty() {
            schema["required"] = outline.required.into();
        }
        schema
    }

    pub fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// The place of the key's value, or else of the table.
    pub fn span(&self, key: &str) -> Span {
        self.table.get(key).map_or(self.span.clone(), Spanned::span)
    }

    /// The value as TOML, for a reader that gives the key its schema with [`Fields::note`].
    pub fn raw(&mut self, key: &'static str) -> Option<&'a Value<'a>> {
        self.known.push(key);
        self.table.get(key)
    }

    /// Gives `key` the schema that `describe` makes, if this table is being described.
    pub fn note(&mut self, key: &str, describe: impl FnOnce(&mut C) -> Schema) {
        if let Some(Outline { properties, .. }) = &mut self.outline {
            properties.insert(key.into(), describe(self.context));
        }
    }

    /// The value of `key`, unless it is absent or faulty.
    pub fn optional<K: Kind<C>>(&mut self, key: &'static str, kind: K) -> Option<K::Output> {
        self.note(key, |context| {
            let mut schema = kind.schema(context);
            schema["description"] = format!("Write {}.", kind.wanted()).into();
            schema
        });
        let value = self.raw(key)?;
        self.context.path().push(key);
        let output = kind.read(key, value, self.context);
        self.context.path().pop();
        output
    }

    /// The value of an optional key, or else `default`.
    pub fn or<K: Kind<C>>(&mut self, key: &'static str, kind: K, default: K::Output) -> K::Output {
        self.optional(key, kind).unwrap_or(default)
    }

    /// The value of an optional key, or else its type's default.
    pub fn or_default<T: Default>(
        &mut self,
        key: &'static str,
        kind: impl Kind<C, Output = T>,
    ) -> T {
        self.optional(key, kind).unwrap_or_default()
    }

    /// The value of a key that must be present. After an error, the type's default stands in.
    pub fn required<T: Default>(&mut self, key: &'static str, kind: impl Kind<C, Output = T>) -> T {
        self.try_required(key, kind).unwrap_or_default()
    }

    /// As [`Fields::required`], but `None` after an error.
    pub fn try_required<K: Kind<C>>(&mut self, key: &'static str, kind: K) -> Option<K::Output> {
        self.refuse_if_missing(key, &kind);
        if let Some(outline) = &mut self.outline {
            outline.required.push(key);
        }
        self.optional(key, kind)
    }

    /// Makes it an error if `key` is missing from this table. In the schema it stays optional.
    pub fn refuse_if_missing(&mut self, key: &'static str, kind: &impl Kind<C>) {
        if !self.has(key) {
            self.missing.push((key, kind.wanted()));
        }
    }

    /// Reads a table that has two forms: with `first` if `is_first`, and else with `second`.
    /// Its schema has the keys of both, and requires those that both require.
    pub fn either<T>(
        &mut self,
        is_first: bool,
        first: impl FnOnce(&mut Self) -> T,
        second: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if self.outline.is_none() {
            return if is_first { first(self) } else { second(self) };
        }
        let common = self.swap_required(Vec::new());
        first(self);
        let of_first = self.swap_required(Vec::new());
        let output = second(self);
        let mut of_both = self.swap_required(Vec::new());
        of_both.retain(|key| of_first.contains(key));
        self.swap_required([common, of_both].concat());
        output
    }

    fn swap_required(&mut self, keys: Vec<&'static str>) -> Vec<&'static str> {
        let swap = |outline: &mut Outline| std::mem::replace(&mut outline.required, keys);
        self.outline.as_mut().map(swap).unwrap_or_default()
    }

    /// Notes an error at a key, or at the table if that key is absent.
    pub fn refuse(&mut self, key: &str, message: impl Into<String>, cure: impl Into<String>) {
        let fault = Fault::error(self.span(key), message, cure);
        self.context.faults().push(fault);
    }

    /// As [`Fields::refuse`], for something that loads but is probably not meant.
    pub fn warn(&mut self, key: &str, message: impl Into<String>, cure: impl Into<String>) {
        let fault = Fault::warning(self.span(key), message, cure);
        self.context.faults().push(fault);
    }

    fn finish(mut self, table_name: &str) {
        let mut supplied = Vec::new();
        for (key, value) in self.table {
            let name = key.get_ref().as_ref();
            if self.known.contains(&name) {
                continue;
            }
            let advice = self.context.advise(&UnknownKey {
                name,
                value,
                table: self.table,
                known: &self.known,
            });
            let mut message = match table_name {
                "" => format!("unknown key `{name}` at the top of the file"),
                _ => format!("unknown key `{name}` in {table_name}"),
            };
            // A misspelt key is also a missing one. Both are told in one fault.
            let missing = self.missing.iter().map(|(key, _)| key);
            let lacking = missing.filter(|key| advice.supplies.contains(key));
            let lacking: Vec<_> = lacking.map(|key| format!("`{key}`")).collect();
            if !lacking.is_empty() {
                message += &format!(", which lacks {}", lacking.join(" and "));
                supplied.extend(advice.supplies);
            }
            self.context.refuse::<()>(key.span(), message, advice.cure);
        }
        self.missing.retain(|(key, _)| !supplied.contains(key));
        for (key, wanted) in self.missing {
            let message = format!("{table_name} lacks `{key}`");
            let cure = self.context.cure_for_missing(key);
            let cure = cure.map_or_else(|| format!("add `{key}` with {wanted}"), str::to_owned);
            self.context.refuse::<()>(self.span.clone(), message, cure);
        }
    }
}
