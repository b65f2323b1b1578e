//! The JSON Schema of what the readers accept.
//!
//! Nothing is described twice. Each reader is run over an empty table, and the keys and kinds that
//! it asks for become its schema.

use std::ops::RangeInclusive;

pub use serde_json::{Value as Schema, json};
use toml::de::DeTable;

use super::{Context, Fields, Parse};

/// The keys that a reader has asked for.
#[derive(Default)]
pub(super) struct Outline {
    properties: serde_json::Map<String, Schema>,
    required: Vec<&'static str>,
}

impl Fields<'_, '_> {
    /// The schema of the tables that `read` accepts.
    pub fn describe<T>(
        context: &mut Context<'_>,
        read: impl FnOnce(&mut Fields<'_, '_>) -> T,
    ) -> Schema {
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

    /// Reads a table that has two forms: with `first` if `is_first`, and else with `second`.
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

    /// Gives `key` the schema that `describe` makes, if this table is being described.
    pub fn note(&mut self, key: &str, describe: impl FnOnce(&mut Context<'_>) -> Schema) {
        if let Some(outline) = &mut self.outline {
            outline
                .properties
                .insert(key.into(), describe(self.context));
        }
    }

    pub(super) fn note_kind(&mut self, key: &str, kind: &impl Parse) {
        self.note(key, |context| {
            let mut schema = kind.schema(context);
            schema["description"] = format!("Write {}.", kind.wanted()).into();
            schema
        });
    }

    pub(super) fn note_required(&mut self, key: &'static str) {
        if let Some(outline) = &mut self.outline {
            outline.required.push(key);
        }
    }

    fn swap_required(&mut self, keys: Vec<&'static str>) -> Vec<&'static str> {
        let swap = |outline: &mut Outline| std::mem::replace(&mut outline.required, keys);
        self.outline.as_mut().map(swap).unwrap_or_default()
    }
}

/// Any text.
pub fn text() -> Schema {
    json!({ "type": "string" })
}

/// Text with a number of characters in a range.
pub fn text_of(length: RangeInclusive<usize>) -> Schema {
    json!({ "type": "string", "minLength": length.start(), "maxLength": length.end() })
}

/// A whole number in a range.
pub fn whole<T: serde::Serialize>(range: &RangeInclusive<T>) -> Schema {
    json!({ "type": "integer", "minimum": range.start(), "maximum": range.end() })
}

/// An array with a number of items in a range.
pub fn list(item: Schema, count: &RangeInclusive<usize>) -> Schema {
    json!({ "type": "array", "items": item, "minItems": count.start(), "maxItems": count.end() })
}

/// Two whole numbers in a range.
pub fn pair(range: RangeInclusive<i32>) -> Schema {
    list(whole(&range), &(2..=2))
}

/// One whole number in a range, or two.
pub fn one_or_pair(range: RangeInclusive<i32>) -> Schema {
    json!({ "anyOf": [whole(&range), pair(range)] })
}
