//! The plain kinds of value that projects have: lengths, points, colours and directions.

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::assets::MAX_SIDE;
use crate::gfx::{Align, Color, Point, Size};
use crate::protocol::Direction;
use crate::text_file::fields::schema::{self, json};
use crate::text_file::fields::{Number, Plain, Value, Word, integer, pair};

/// The largest coordinate or length.
pub const REACH: i32 = MAX_SIDE as i32;

pub const LENGTH: Number<i32> = Number(1..=REACH);
pub const RADIUS: Number<i32> = Number(0..=REACH);
pub const LINE_WIDTH: Number<i32> = Number(1..=255);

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
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    is_hex.then_some([red, green, blue])
}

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
