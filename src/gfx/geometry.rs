//! Points, sizes, rectangles, alignment and quarter turns.
//!
//! Coordinates from the wire and from projects fit 16 bits and are held in 32,
//! so sums of a few of them cannot overflow.

use std::fmt;
use std::ops::{Add, Range, Sub};

use serde::{Deserialize, Deserializer, Serialize, de};

/// Reads a coordinate, and refuses one so large that sums could overflow. Any real text fits.
fn coordinate<'de, D: Deserializer<'de>>(deserializer: D) -> Result<i32, D::Error> {
    Some(i32::deserialize(deserializer)?)
        .filter(|coordinate| coordinate.unsigned_abs() <= 1 << 26)
        .ok_or_else(|| de::Error::custom("a coordinate is out of range"))
}

/// A pixel position; y grows downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Point {
    #[serde(deserialize_with = "coordinate")]
    pub x: i32,
    #[serde(deserialize_with = "coordinate")]
    pub y: i32,
}

impl Point {
    pub const ORIGIN: Self = Self::new(0, 0);

    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

/// A width and a height in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    pub width: i32,
    pub height: i32,
}

impl Size {
    pub const fn new(width: i32, height: i32) -> Self {
        Self { width, height }
    }

    /// The number of pixels.
    pub fn area(self) -> usize {
        (self.width.max(0) as usize).saturating_mul(self.height.max(0) as usize)
    }

    /// The rectangle of this size at the origin.
    pub fn rect(self) -> Rect {
        Rect::new(Point::ORIGIN, self)
    }

    /// Whether `other` is neither wider nor taller.
    pub fn holds(self, other: Self) -> bool {
        other.width <= self.width && other.height <= self.height
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// A rectangle of pixels. `right` and `bottom` lie just outside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Rect {
    #[serde(deserialize_with = "coordinate")]
    pub left: i32,
    #[serde(deserialize_with = "coordinate")]
    pub top: i32,
    #[serde(deserialize_with = "coordinate")]
    pub right: i32,
    #[serde(deserialize_with = "coordinate")]
    pub bottom: i32,
}

impl Rect {
    pub const EMPTY: Self = Self::from_edges(0, 0, 0, 0);

    pub const fn new(at: Point, size: Size) -> Self {
        Self::from_edges(at.x, at.y, at.x + size.width, at.y + size.height)
    }

    pub const fn from_edges(left: i32, top: i32, right: i32, bottom: i32) -> Self {
        Self {
            left,
            top,
            right,
            bottom,
        }
    }

    /// The rectangle that includes both corner pixels, given in any order.
    pub fn from_corners(a: Point, b: Point) -> Self {
        let (right, bottom) = (a.x.max(b.x) + 1, a.y.max(b.y) + 1);
        Self::from_edges(a.x.min(b.x), a.y.min(b.y), right, bottom)
    }

    /// The square that reaches `radius` pixels beyond the pixel `center`.
    pub fn around(center: Point, radius: i32) -> Self {
        Self::new(center, Size::new(1, 1)).grow(radius)
    }

    pub fn origin(self) -> Point {
        Point::new(self.left, self.top)
    }

    pub fn center(self) -> Point {
        Point::new(self.left + self.width() / 2, self.top + self.height() / 2)
    }

    pub fn width(self) -> i32 {
        (self.right - self.left).max(0)
    }

    pub fn height(self) -> i32 {
        (self.bottom - self.top).max(0)
    }

    pub fn size(self) -> Size {
        Size::new(self.width(), self.height())
    }

    pub fn area(self) -> usize {
        self.size().area()
    }

    pub fn is_empty(self) -> bool {
        self.right <= self.left || self.bottom <= self.top
    }

    pub fn rows(self) -> Range<i32> {
        self.top..self.bottom
    }

    pub fn contains(self, point: Point) -> bool {
        (self.left..self.right).contains(&point.x) && self.rows().contains(&point.y)
    }

    /// Whether every pixel of `other` lies inside.
    pub fn covers(self, other: Self) -> bool {
        other.is_empty() || self.intersect(other) == other
    }

    pub fn overlaps(self, other: Self) -> bool {
        !self.intersect(other).is_empty()
    }

    /// The shared pixels, or [`Rect::EMPTY`].
    pub fn intersect(self, other: Self) -> Self {
        let (left, right) = (self.left.max(other.left), self.right.min(other.right));
        let (top, bottom) = (self.top.max(other.top), self.bottom.min(other.bottom));
        if right <= left || bottom <= top {
            return Self::EMPTY;
        }
        Self::from_edges(left, top, right, bottom)
    }

    /// The smallest rectangle that covers both.
    pub fn union(self, other: Self) -> Self {
        if self.is_empty() {
            return other;
        }
        if other.is_empty() {
            return self;
        }
        let (left, right) = (self.left.min(other.left), self.right.max(other.right));
        let (top, bottom) = (self.top.min(other.top), self.bottom.max(other.bottom));
        Self::from_edges(left, top, right, bottom)
    }

    pub fn translate(self, by: Point) -> Self {
        let (left, right) = (self.left + by.x, self.right + by.x);
        Self::from_edges(left, self.top + by.y, right, self.bottom + by.y)
    }

    /// Moves every edge outwards, or inwards for a negative `by`.
    pub fn grow(self, by: i32) -> Self {
        let (left, right) = (self.left - by, self.right + by);
        Self::from_edges(left, self.top - by, right, self.bottom + by)
    }

    /// The four strips that lie between `inner` and the edges of this rectangle.
    pub fn strips_around(self, inner: Self) -> [Self; 4] {
        [
            Self::from_edges(self.left, self.top, self.right, inner.top),
            Self::from_edges(self.left, inner.bottom, self.right, self.bottom),
            Self::from_edges(self.left, inner.top, inner.left, inner.bottom),
            Self::from_edges(inner.right, inner.top, self.right, inner.bottom),
        ]
    }

    /// A rectangle of `size` in the middle of this one.
    pub fn centered(self, size: Size) -> Self {
        let x = (self.width() - size.width) / 2;
        let y = (self.height() - size.height) / 2;
        Self::new(self.origin() + Point::new(x, y), size)
    }
}

/// Where something sits along one axis of a larger box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Start,
    Center,
    End,
}

impl Align {
    /// How much of the spare room goes in front.
    pub fn offset(self, spare: i32) -> i32 {
        match self {
            Self::Start => 0,
            Self::Center => spare / 2,
            Self::End => spare,
        }
    }
}

/// A clockwise turn by a multiple of 90 degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Rotation {
    #[default]
    Deg0,
    Deg90,
    Deg180,
    Deg270,
}

impl Rotation {
    /// The turn that undoes this one.
    pub fn inverse(self) -> Self {
        match self {
            Self::Deg90 => Self::Deg270,
            Self::Deg270 => Self::Deg90,
            other => other,
        }
    }

    /// The size of a picture after the turn.
    pub fn size(self, size: Size) -> Size {
        match self {
            Self::Deg0 | Self::Deg180 => size,
            Self::Deg90 | Self::Deg270 => Size::new(size.height, size.width),
        }
    }

    /// Where a pixel of a picture of `size` lands when the picture is turned.
    pub fn point(self, point: Point, size: Size) -> Point {
        let (from_right, from_bottom) = (size.width - 1 - point.x, size.height - 1 - point.y);
        match self {
            Self::Deg0 => point,
            Self::Deg90 => Point::new(from_bottom, point.x),
            Self::Deg180 => Point::new(from_right, from_bottom),
            Self::Deg270 => Point::new(point.y, from_right),
        }
    }

    /// Turns a corner between pixels around the origin.
    pub fn about_origin(self, Point { x, y }: Point) -> Point {
        match self {
            Self::Deg0 => Point::new(x, y),
            Self::Deg90 => Point::new(-y, x),
            Self::Deg180 => Point::new(-x, -y),
            Self::Deg270 => Point::new(y, -x),
        }
    }

    /// Turns a rectangle around the origin.
    pub fn rect_about_origin(self, rect: Rect) -> Rect {
        let a = self.about_origin(rect.origin());
        let b = self.about_origin(Point::new(rect.right, rect.bottom));
        Rect::from_edges(a.x.min(b.x), a.y.min(b.y), a.x.max(b.x), a.y.max(b.y))
    }

    /// Where a part of a picture of `size` lands when the picture is turned.
    pub fn rect(self, rect: Rect, size: Size) -> Rect {
        if rect.is_empty() {
            return Rect::EMPTY;
        }
        let last = Point::new(rect.right - 1, rect.bottom - 1);
        Rect::from_corners(self.point(rect.origin(), size), self.point(last, size))
    }
}

impl TryFrom<i64> for Rotation {
    type Error = String;

    fn try_from(degrees: i64) -> Result<Self, String> {
        match degrees {
            0 => Ok(Self::Deg0),
            90 => Ok(Self::Deg90),
            180 => Ok(Self::Deg180),
            270 => Ok(Self::Deg270),
            _ => Err(format!("a rotation is 0, 90, 180 or 270, not {degrees}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corners_are_inclusive_in_any_order() {
        let rect = Rect::from_corners(Point::new(5, 1), Point::new(2, 3));
        assert_eq!(rect, Rect::new(Point::new(2, 1), Size::new(4, 3)));
    }

    #[test]
    fn a_quarter_turn_takes_the_top_left_corner_to_the_top_right() {
        let size = Size::new(4, 3);
        assert_eq!(Rotation::Deg90.size(size), Size::new(3, 4));
        assert_eq!(Rotation::Deg90.point(Point::ORIGIN, size), Point::new(2, 0));
    }

    #[test]
    fn the_inverse_undoes_every_turn() {
        let (size, point) = (Size::new(7, 4), Point::new(5, 1));
        for degrees in [0, 90, 180, 270] {
            let turn = Rotation::try_from(degrees).unwrap();
            let turned = turn.point(point, size);
            let back = turn.inverse().point(turned, turn.size(size));
            assert_eq!(back, point);
        }
    }
}
