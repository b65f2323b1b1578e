//! The arcs and needles of gauges.
//!
//! They change with every value, so they skip the general scan converter. A pixel's alpha is its
//! distance from the edge, in integers, and only the pixels near the shape are visited.

use std::ops::Range;

use super::{Coverage, Point, Raster, Rect, heading};

/// Places are in this many parts of a pixel, counted from the middle of a pixel.
const FINE: i32 = 64;

/// A unit vector's length is two to the power of this.
const UNIT_BITS: u32 = 20;

/// A unit vector.
#[derive(Clone, Copy)]
struct Heading {
    x: i32,
    y: i32,
}

impl Heading {
    fn new(degrees: f32) -> Self {
        let vector = heading(degrees % 360.0) * (1 << UNIT_BITS) as f32;
        Self {
            x: vector.x as i32,
            y: vector.y as i32,
        }
    }

    /// The place at this distance.
    fn times(self, distance: i32) -> Point {
        let part = |unit: i32| {
            ((i64::from(unit) * i64::from(distance) + (1 << (UNIT_BITS - 1))) >> UNIT_BITS) as i32
        };
        Point::new(part(self.x), part(self.y))
    }

    /// How far ahead a place lies.
    fn ahead(self, at: Point) -> i32 {
        let sum = i64::from(self.x) * i64::from(at.x) + i64::from(self.y) * i64::from(at.y);
        (sum >> UNIT_BITS) as i32
    }

    /// How far to the right, which is clockwise, a place lies.
    fn aside(self, at: Point) -> i32 {
        self.ahead(Point::new(at.y, -at.x))
    }
}

#[derive(Clone, Copy)]
struct Disc {
    center: Point,
    /// To where its alpha ends.
    reach: i32,
    /// Turns a difference of squared distances into an alpha with 32 more bits.
    slope: i64,
}

impl Disc {
    fn new(center: Point, radius: i32) -> Self {
        Self {
            center,
            reach: radius + FINE / 2,
            slope: (256 << 32) / i64::from(2 * FINE * radius.max(1)),
        }
    }

    /// Within a pixel of the edge, the square of the distance serves as well as the distance.
    fn alpha(self, at: Point) -> u8 {
        let square = |length: i32| i64::from(length) * i64::from(length);
        let Point { x, y } = at - self.center;
        let depth = square(self.reach) - square(x) - square(y);
        match depth {
            ..=0 => 0,
            _ if depth >= i64::from(2 * FINE * (self.reach - FINE / 2)) => u8::MAX,
            _ => ((depth * self.slope) >> 32) as u8,
        }
    }

    /// The pixels that it may touch.
    fn bounds(self) -> Rect {
        let pixel = |by: i32| {
            let Point { x, y } = self.center;
            Point::new((x + by).div_euclid(FINE), (y + by).div_euclid(FINE))
        };
        Rect::from_corners(pixel(-self.reach), pixel(self.reach))
    }
}

/// Builds the coverage of a shape around the pixel `center`, which `area` and the callbacks count
/// from. `columns` gives the parts of a row that the shape may touch.
fn scan<const N: usize>(
    center: Point,
    area: Rect,
    raster: Raster,
    columns: impl Fn(i32) -> [Range<i32>; N],
    alpha: impl Fn(Point) -> u8,
) -> Coverage {
    let area = area.intersect(raster.clip.translate(Point::ORIGIN - center));
    let (mut coverage, mut alphas) = (Coverage::default(), Vec::new());
    for y in area.rows() {
        for Range { start, end } in columns(y) {
            let (start, end) = (start.max(area.left), end.min(area.right));
            alphas.clear();
            alphas.extend((start..end).map(|x| alpha(Point::new(x * FINE, y * FINE))));
            raster.finish(&mut alphas);
            coverage.push_row(center + Point::new(start, y), &alphas);
        }
    }
    coverage
}

/// A ring around the middle of a pixel.
#[derive(Clone, Copy)]
pub struct Band {
    pub center: Point,
    /// The inner one.
    pub radius: i32,
    pub width: i32,
}

impl Band {
    /// The round end of an arc.
    fn cap(self, heading: Heading) -> Disc {
        let half = self.width * FINE / 2;
        Disc::new(heading.times(self.radius * FINE + half), half)
    }

    /// Around an arc from one angle clockwise to another, with its ends.
    pub fn bounds(self, from: f32, to: f32) -> Rect {
        let quarters = (from / 90.0).ceil() as i32..=(to / 90.0).floor() as i32;
        let angles = quarters.map(|quarter| (quarter * 90) as f32);
        let caps = angles
            .chain([from, to])
            .map(|at| self.cap(Heading::new(at)));
        let bounds = caps.map(Disc::bounds).fold(Rect::EMPTY, Rect::union);
        bounds.grow(1).translate(self.center)
    }

    /// The part from the angle `start` on by `sweep` degrees, with round ends.
    pub fn arc(self, start: f32, sweep: f32, raster: Raster) -> Coverage {
        if sweep <= 0.0 {
            return Coverage::default();
        }
        let (inner, outer) = (self.radius, self.radius + self.width);
        let [hole, rim] = [inner, outer].map(|radius| Disc::new(Point::ORIGIN, radius * FINE));
        let [first, last] = [start, start + sweep].map(Heading::new);
        let caps = [self.cap(first), self.cap(last)];
        let (is_whole, is_wide) = (sweep >= 360.0, sweep > 180.0);
        let columns = |y: i32| {
            // A pixel is touched if it is less than half a pixel beyond an edge.
            let far = (outer * (outer + 1) - y * y).max(0).isqrt();
            let near = (inner * (inner - 1) - y * y).max(0).isqrt();
            [-far..-near + 1, near.max(1)..far + 1]
        };
        let alpha = |at: Point| {
            let hollow = if inner > 0 { hole.alpha(at) } else { 0 };
            let ring = rim.alpha(at).min(u8::MAX - hollow);
            let (is_after, is_before) = (first.aside(at) > 0, last.aside(at) < 0);
            if is_whole || (is_after && is_before) || (is_wide && (is_after || is_before)) {
                ring
            } else {
                ring.min(caps[0].alpha(at).max(caps[1].alpha(at)))
            }
        };
        scan(
            self.center,
            Rect::around(Point::ORIGIN, outer),
            raster,
            columns,
            alpha,
        )
    }
}

/// A straight stroke with round ends, which turns around the middle of a pixel.
#[derive(Clone, Copy)]
pub struct Pointer {
    pub center: Point,
    /// How far it reaches ahead, and behind.
    pub length: i32,
    pub tail: i32,
    pub width: i32,
}

impl Pointer {
    /// As it points at this angle.
    pub fn at(self, degrees: f32, raster: Raster) -> Coverage {
        let along = Heading::new(degrees);
        let radius = (self.width * FINE / 2).min(self.length * FINE + FINE / 2);
        let [ahead, behind] =
            [self.length, self.tail].map(|reach| (reach * FINE + FINE / 2 - radius).max(0));
        let [tip, end] = [ahead, -behind].map(|at| Disc::new(along.times(at), radius));
        let area = tip.bounds().union(end.bounds());
        // The middle of the stroke in a row, for each row down, and its half width; both in 1/65536.
        let slant = (along.y.abs() >= 1 << (UNIT_BITS - 10)).then(|| {
            let half = (i64::from(tip.reach) << (16 + UNIT_BITS)) / i64::from(along.y.abs() * FINE);
            ((i64::from(along.x) << 16) / i64::from(along.y), half)
        });
        let columns = |y: i32| {
            [slant.map_or(area.left..area.right, |(step, half)| {
                let middle = step * i64::from(y);
                ((middle - half) >> 16) as i32..((middle + half) >> 16) as i32 + 2
            })]
        };
        let alpha = |at: Point| match along.ahead(at) {
            distance if distance > ahead => tip.alpha(at),
            distance if distance < -behind => end.alpha(at),
            _ => ((tip.reach - along.aside(at).abs()) * (256 / FINE)).clamp(0, 255) as u8,
        };
        scan(self.center, area, raster, columns, alpha)
    }
}

#[cfg(test)]
mod tests;
