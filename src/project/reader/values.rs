//! The kinds of plain value: numbers, points, colours, words and lists.

use std::ops::RangeInclusive;
use std::time::Duration;

use toml::Spanned;

use super::schema::{self, Schema, json};
use super::{Context, Fields, Parse, Value};
use crate::gfx::{Color, Point, Size};
use crate::project::assets::MAX_SIDE;
use crate::protocol::{Align, Direction};

/// The largest coordinate or length.
pub const REACH: i32 = MAX_SIDE as i32;

/// A whole number in a range.
pub struct Number<T>(pub RangeInclusive<T>);

pub const LENGTH: Number<i32> = Number(1..=REACH);
pub const RADIUS: Number<i32> = Number(0..=REACH);
pub const LINE_WIDTH: Number<i32> = Number(1..=255);

impl<T: TryFrom<i64> + PartialOrd + std::fmt::Display + serde::Serialize> Parse for Number<T> {
    type Output = T;

    fn wanted(&self) -> String {
        format!("a whole number from {} to {}", self.0.start(), self.0.end())
    }

    fn schema(&self, _: &mut Context<'_>) -> Schema {
        schema::whole(&self.0)
    }

    fn parse(&self, value: &Value<'_>, _: &mut Context<'_>) -> Option<T> {
        T::try_from(integer(value)?)
            .ok()
            .filter(|number| self.0.contains(number))
    }
}

/// The value as a whole number, in whichever base it is written.
pub fn integer(value: &Value<'_>) -> Option<i64> {
    let integer = value.get_ref().as_integer()?;
    i64::from_str_radix(integer.as_str(), integer.radix()).ok()
}

/// A kind that needs nothing but the value itself.
pub struct Plain<T> {
    pub wanted: &'static str,
    pub schema: fn() -> Schema,
    pub parse: fn(&Value<'_>) -> Option<T>,
}

impl<T> Parse for Plain<T> {
    type Output = T;

    fn wanted(&self) -> String {
        self.wanted.into()
    }

    fn schema(&self, _: &mut Context<'_>) -> Schema {
        (self.schema)()
    }

    fn parse(&self, value: &Value<'_>, _: &mut Context<'_>) -> Option<T> {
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
        Some(Spanned::new(
            value.span(),
            value.get_ref().as_str()?.to_owned(),
        ))
    },
};

pub const POINT: Plain<Point> = Plain {
    wanted: "[x, y], whole numbers from -8192 to 8192",
    schema: || schema::pair(-REACH..=REACH),
    parse: |value| pair(value, -REACH..=REACH).map(|(x, y)| Point::new(x, y)),
};

pub const SIZE: Plain<Size> = Plain {
    wanted: "[width, height], whole numbers from 1 to 8192",
    schema: || schema::pair(1..=REACH),
    parse: |value| pair(value, 1..=REACH).map(|(width, height)| Size::new(width, height)),
};

pub const INTERVAL: Plain<Duration> = Plain {
    wanted: "a whole number of milliseconds from 1 to 86400000",
    schema: || schema::whole(&(1..=86_400_000)),
    parse: |value| {
        integer(value)
            .filter(|ms| (1..=86_400_000).contains(ms))
            .map(|ms| Duration::from_millis(ms as u64))
    },
};

pub const RGB: Plain<[u8; 3]> = Plain {
    wanted: "a colour as \"#rrggbb\"",
    schema: || json!({ "type": "string", "pattern": "^#[0-9a-fA-F]{6}$" }),
    parse: rgb,
};

pub const COLOR: Plain<Color> = Plain {
    wanted: RGB.wanted,
    schema: RGB.schema,
    parse: |value| rgb(value).map(Color::from_rgb),
};

pub fn pair(value: &Value<'_>, range: RangeInclusive<i32>) -> Option<(i32, i32)> {
    let number = |value| {
        i32::try_from(integer(value)?)
            .ok()
            .filter(|number| range.contains(number))
    };
    match &value.get_ref().as_array()?[..] {
        [first, second] => Some((number(first)?, number(second)?)),
        _ => None,
    }
}

/// One number for both axes, or one for each.
pub fn one_or_pair(value: &Value<'_>, range: RangeInclusive<i32>) -> Option<Size> {
    let one = integer(value)
        .and_then(|number| i32::try_from(number).ok())
        .filter(|number| range.contains(number));
    let (width, height) = one
        .map(|number| (number, number))
        .or_else(|| pair(value, range))?;
    Some(Size::new(width, height))
}

fn rgb(value: &Value<'_>) -> Option<[u8; 3]> {
    let digits = value.get_ref().as_str()?.strip_prefix('#')?;
    let is_hex = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let [_, red, green, blue] = u32::from_str_radix(digits, 16)
        .ok()
        .filter(|_| is_hex)?
        .to_be_bytes();
    Some([red, green, blue])
}

/// One of a few words.
pub struct Word<T: 'static>(pub &'static [(&'static str, T)]);

pub const DIRECTION: Word<Direction> = Word(&[
    ("up", Direction::Up),
    ("down", Direction::Down),
    ("left", Direction::Left),
    ("right", Direction::Right),
]);

pub const ALIGN: Word<Align> = Word(&[
    ("left", Align::Start),
    ("center", Align::Center),
    ("right", Align::End),
    ("start", Align::Start),
    ("centre", Align::Center),
    ("end", Align::End),
]);

pub const VALIGN: Word<Align> = Word(&[
    ("top", Align::Start),
    ("middle", Align::Center),
    ("bottom", Align::End),
    ("start", Align::Start),
    ("center", Align::Center),
    ("centre", Align::Center),
    ("end", Align::End),
]);

impl<T: Copy> Parse for Word<T> {
    type Output = T;

    fn wanted(&self) -> String {
        let words: Vec<_> = self.0.iter().map(|(word, _)| format!("{word:?}")).collect();
        format!("one of {}", words.join(", "))
    }

    fn schema(&self, _: &mut Context<'_>) -> Schema {
        json!({ "enum": self.0.iter().map(|(word, _)| word).collect::<Vec<_>>() })
    }

    fn parse(&self, value: &Value<'_>, _: &mut Context<'_>) -> Option<T> {
        let written = value.get_ref().as_str()?;
        self.0
            .iter()
            .find(|(word, _)| *word == written)
            .map(|(_, meaning)| *meaning)
    }
}

/// An array with a number of items in a range.
pub struct List<P>(pub P, pub RangeInclusive<usize>);

impl<P: Parse> Parse for List<P> {
    type Output = Vec<P::Output>;

    fn wanted(&self) -> String {
        let count = match (self.1.start(), self.1.end()) {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        };
        format!("a list [...] of {count} items, each {}", self.0.wanted())
    }

    fn schema(&self, context: &mut Context<'_>) -> Schema {
        schema::list(self.0.schema(context), &self.1)
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<Self::Output> {
        let items = value
            .get_ref()
            .as_array()
            .filter(|items| self.1.contains(&items.len()))?;
        // Every item is read before any failure ends the list, so that each is reported.
        let items: Vec<_> = items
            .iter()
            .map(|item| self.0.parse(item, context))
            .collect();
        items.into_iter().collect()
    }
}

/// A table inside a record. Messages call it by the first field.
pub struct Nested<F>(pub &'static str, pub F);

impl<T, F: Fn(&mut Fields<'_, '_>) -> T> Parse for Nested<F> {
    type Output = T;

    fn wanted(&self) -> String {
        format!("a table for {}", self.0)
    }

    fn schema(&self, context: &mut Context<'_>) -> Schema {
        Fields::describe(context, &self.1)
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<T> {
        let table = value.get_ref().as_table()?;
        Some(Fields::read(
            table,
            value.span(),
            self.0,
            context,
            |fields| self.1(fields),
        ))
    }
}
