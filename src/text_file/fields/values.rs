//! The kinds of single value: numbers, flags, text and words.

use std::ops::RangeInclusive;

use toml::Spanned;

use super::kind::{Context, Kind, Value};
use super::schema::{self, Schema, json};

/// A whole number in a range.
pub struct Number<T>(pub RangeInclusive<T>);

impl<C: Context, T: TryFrom<i64> + PartialOrd + std::fmt::Display + serde::Serialize> Kind<C>
    for Number<T>
{
    type Output = T;

    fn wanted(&self) -> String {
        format!("a whole number from {} to {}", self.0.start(), self.0.end())
    }

    fn schema(&self, _: &mut C) -> Schema {
        schema::whole(&self.0)
    }

    fn parse(&self, value: &Value<'_>, _: &mut C) -> Option<T> {
        let number = T::try_from(integer(value)?).ok()?;
        self.0.contains(&number).then_some(number)
    }
}

/// The value as a whole number, in whichever base it is written.
pub fn integer(value: &Value<'_>) -> Option<i64> {
    let integer = value.get_ref().as_integer()?;
    i64::from_str_radix(integer.as_str(), integer.radix()).ok()
}

/// The value as two whole numbers, each in `range`.
pub fn pair(value: &Value<'_>, range: RangeInclusive<i32>) -> Option<(i32, i32)> {
    let number = |value| {
        let number = i32::try_from(integer(value)?).ok()?;
        range.contains(&number).then_some(number)
    };
    match &value.get_ref().as_array()?[..] {
        [first, second] => Some((number(first)?, number(second)?)),
        _ => None,
    }
}

/// A kind that needs nothing but the value itself.
pub struct Plain<T> {
    pub wanted: &'static str,
    pub schema: fn() -> Schema,
    pub parse: fn(&Value<'_>) -> Option<T>,
}

impl<C: Context, T> Kind<C> for Plain<T> {
    type Output = T;

    fn wanted(&self) -> String {
        self.wanted.into()
    }

    fn schema(&self, _: &mut C) -> Schema {
        (self.schema)()
    }

    fn parse(&self, value: &Value<'_>, _: &mut C) -> Option<T> {
        (self.parse)(value)
    }
}

pub const FLAG: Plain<bool> = Plain {
    wanted: "true or false",
    schema: || json!({ "type": "boolean" }),
    parse: |value| value.get_ref().as_bool(),
};

pub const STRING: Plain<Spanned<String>> = Plain {
    wanted: "text in quotes",
    schema: schema::text,
    parse: |value| {
        let text = value.get_ref().as_str()?;
        Some(Spanned::new(value.span(), text.to_owned()))
    },
};

/// A plain value that a function checks and converts. The function's error is the cure.
pub struct Checked<I, T>(pub Plain<I>, pub fn(I) -> Result<T, String>);

impl<C: Context, I, T> Kind<C> for Checked<I, T> {
    type Output = T;

    fn wanted(&self) -> String {
        self.0.wanted.into()
    }

    fn schema(&self, _: &mut C) -> Schema {
        (self.0.schema)()
    }

    fn parse(&self, value: &Value<'_>, context: &mut C) -> Option<T> {
        let key = context.path().last().copied().unwrap_or_default();
        let converted = self.1((self.0.parse)(value)?);
        converted.map_or_else(|cure| context.refuse_value(key, value, cure), Some)
    }
}

/// One of a few words.
pub struct Word<T: 'static>(pub &'static [(&'static str, T)]);

impl<C: Context, T: Copy> Kind<C> for Word<T> {
    type Output = T;

    fn wanted(&self) -> String {
        let words: Vec<_> = self.0.iter().map(|(word, _)| format!("{word:?}")).collect();
        format!("one of {}", words.join(", "))
    }

    fn schema(&self, _: &mut C) -> Schema {
        json!({ "enum": self.0.iter().map(|(word, _)| word).collect::<Vec<_>>() })
    }

    fn parse(&self, value: &Value<'_>, _: &mut C) -> Option<T> {
        let written = value.get_ref().as_str()?;
        let found = self.0.iter().find(|(word, _)| *word == written);
        found.map(|(_, meaning)| *meaning)
    }
}
