//! Parts of a JSON Schema, with which each kind of value describes itself.

use std::ops::RangeInclusive;

pub use serde_json::{Value as Schema, json};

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
