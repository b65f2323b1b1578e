//! The kinds of value that hold other values: lists and tables.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::kind::{Context, Kind, Value};
use super::schema::{self, Schema, json};
use super::table::Fields;

/// An array with a number of items in a range.
pub struct List<K>(pub K, pub RangeInclusive<usize>);

impl<C: Context, K: Kind<C>> Kind<C> for List<K> {
    type Output = Vec<K::Output>;

    fn wanted(&self) -> String {
        let item = self.0.wanted();
        match (*self.1.start(), *self.1.end()) {
            (0, usize::MAX) => format!("a list in square brackets, each item {item}"),
            (least, most) if least == most => format!("a list [...] of {most} items, each {item}"),
            (least, most) => format!("a list [...] of {least} to {most} items, each {item}"),
        }
    }

    fn schema(&self, context: &mut C) -> Schema {
        schema::list(self.0.schema(context), &self.1)
    }

    fn parse(&self, value: &Value<'_>, context: &mut C) -> Option<Self::Output> {
        let items = value.get_ref().as_array();
        let items = items.filter(|items| self.1.contains(&items.len()))?;
        // Every item is read before any failure ends the list, so that each is reported.
        let items = items.iter().map(|item| self.0.parse(item, context));
        Vec::from_iter(items).into_iter().collect()
    }
}

/// A table with known keys: its name in messages, and its reader.
pub struct Nested<'a, F>(pub &'a str, pub F);

impl<C: Context, T, F: Fn(&mut Fields<'_, C>) -> T> Kind<C> for Nested<'_, F> {
    type Output = T;

    fn wanted(&self) -> String {
        format!("a table for {}", self.0)
    }

    fn schema(&self, context: &mut C) -> Schema {
        Fields::describe(context, &self.1)
    }

    fn parse(&self, value: &Value<'_>, context: &mut C) -> Option<T> {
        let table = value.get_ref().as_table()?;
        Some(Fields::read(table, value.span(), self.0, context, &self.1))
    }
}

/// A table whose keys the user picks.
pub struct Map<N, K> {
    /// Converts a key. Its error is the cure.
    pub key: fn(&str) -> Result<N, String>,
    pub value: K,
}

impl<C: Context, N: Ord, K: Kind<C>> Kind<C> for Map<N, K> {
    type Output = BTreeMap<N, K::Output>;

    fn wanted(&self) -> String {
        format!("a table whose values are each {}", self.value.wanted())
    }

    fn schema(&self, context: &mut C) -> Schema {
        json!({ "type": "object", "additionalProperties": self.value.schema(context) })
    }

    fn parse(&self, value: &Value<'_>, context: &mut C) -> Option<Self::Output> {
        let entries = value.get_ref().as_table()?.iter().map(|(key, value)| {
            let name = key.get_ref();
            match (self.key)(name) {
                Ok(key) => Some((key, self.value.read(name, value, context)?)),
                Err(cure) => {
                    let table = context.path().join(".");
                    let message = format!("`{name}` is not a key for [{table}]");
                    context.refuse(key.span(), message, cure)
                }
            }
        });
        Some(entries.flatten().collect())
    }
}
