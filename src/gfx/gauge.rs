//! The arcs and needles of gauges.
//!
//! They change with every value, so they skip the general scan converter. A pixel's alpha is its
//! distance from the edge, in integers, and only the pixels near the shape are visited.

use std::ops::Range;

use super::kernels::with_vectors;
use super::{Coverage, Point, Raster, Rect, heading};

/// Fine units in a pixel. Lengths with a fraction are in these units.
const FINE: i32 = 64;

/// A unit vector's length. Its product with any length on a gauge fits 31 bits.
const UNIT: i32 = 1 << 16;

/// A piece of a row up to this long is blended whole, with no search for solid or empty pixels.
const SHORT_PIECE: i32 = 40;

/// A direction, as a vector of length [`UNIT`].
#[derive(Clone, Copy)]
struct UnitVector {
    x: i32,
    y: i32,
}

impl UnitVector {
    fn new(degrees: f32) -> Self {
        let vector = heading(degrees % 360.0) * UNIT as f32;
        Self {
            x: vector.x as i32,
            y: vector.y as i32,
        }
    }

    /// The point at this distance. The distance and the point are in fine units.
    fn scaled(self, distance: i32) -> Point {
        let part = |unit: i32| ((i64::from(unit) * i64::from(distance) + (1 << 15)) >> 16) as i32;
        Point::new(part(self.x), part(self.y))
    }

    /// How far along this direction a pixel lies, in fine units.
    #[inline(always)]
    fn ahead(self, x: i32, y: i32) -> i32 {
        (self.x * x + self.y * y) >> 10
    }

    /// How far to the right of this direction a pixel lies. Right is clockwise.
    #[inline(always)]
    fn to_the_right(self, x: i32, y: i32) -> i32 {
        self.ahead(y, -x)
    }
}

/// A disc measured in 1/`PARTS` of a pixel. A large disc needs a small `PARTS`, or squares overflow.
#[derive(Clone, Copy)]
struct Disc<const PARTS: i32> {
    center: Point,
    /// The radius at which its alpha reaches 0.
    reach: i32,
    /// The square of `reach`, minus the square of the radius at which it is solid.
    ramp: i32,
    /// Turns such a difference into an alpha with 22 more bits.
    slope: i32,
}

impl<const PARTS: i32> Disc<PARTS> {
    fn new(center: Point, radius: i32) -> Self {
        let ramp = 2 * PARTS * radius.max(1);
        Self {
            center,
            reach: if radius > 0 { radius + PARTS / 2 } else { 0 },
            ramp,
            slope: (255 << 22) / ramp + 1,
        }
    }

    /// Within a pixel of the edge, the square of the distance serves as well as the distance.
    #[inline(always)]
    fn alpha(self, x: i32, y: i32) -> i32 {
        let x = (x * PARTS - self.center.x).abs().min(self.reach);
        let y = (y * PARTS - self.center.y).abs().min(self.reach);
        let depth = self.reach * self.reach - y * y - x * x;
        (depth.max(0).min(self.ramp) * self.slope) >> 22
    }

    /// The pixels that it may touch.
    fn bounds(self) -> Rect {
        let Point { x, y } = self.center;
        let pixel = |by: i32| Point::new((x + by).div_euclid(PARTS), (y + by).div_euclid(PARTS));
        Rect::from_corners(pixel(-self.reach), pixel(self.reach))
    }
}

/// Builds the coverage of a shape around the pixel `center`, which is the origin for its methods.
struct Scanner {
    center: Point,
    /// The part of the shape's rectangle that is wanted.
    area: Rect,
    raster: Raster,
    coverage: Coverage,
    row: Vec<u8>,
}

impl Scanner {
    fn new(center: Point, bounds: Rect, raster: Raster) -> Self {
        let area = bounds.intersect(raster.clip.translate(Point::ORIGIN - center));
        let rows = area.height() as usize;
        Self {
            center,
            area,
            raster,
            coverage: Coverage::with_capacity(2 * rows, 32 * rows),
            row: vec![0; area.width() as usize + LANES],
        }
    }

    /// Calls `row` for each row of the area, and returns the result.
    fn each_row(mut self, row: impl Fn(&mut Self, i32)) -> Coverage {
        with_vectors(
            #[inline(always)]
            || {
                for y in self.area.rows() {
                    row(&mut self, y);
                }
            },
        );
        self.coverage
    }

    fn visible(&self, columns: Range<i32>) -> Range<i32> {
        columns.start.max(self.area.left)..columns.end.min(self.area.right)
    }

    /// Adds some visible columns of a row.
    #[inline(always)]
    fn add(&mut self, columns: Range<i32>, y: i32, alpha: impl Fn(i32) -> i32) {
        if columns.is_empty() {
            return;
        }
        let padded = columns.len().next_multiple_of(LANES);
        fill(&mut self.row[..padded], columns.start, alpha);
        let row = &mut self.row[..columns.len()];
        self.raster.apply_threshold(row);
        let origin = self.center + Point::new(columns.start, y);
        if columns.end - columns.start <= SHORT_PIECE {
            self.coverage.push_run(origin, row);
        } else {
            self.coverage.push_row(origin, row);
        }
    }
}

/// A function of its own, so that the compiler knows that `row` overlaps nothing that `alpha` reads.
#[inline(always)]
fn fill(row: &mut [u8], first: i32, alpha: impl Fn(i32) -> i32) {
    for (index, slot) in row.iter_mut().enumerate() {
        *slot = alpha(first + index as i32) as u8;
    }
}

/// Alphas are worked out this many at a time, so that short pieces use vectors too.
const LANES: usize = if cfg!(target_arch = "arm") { 1 } else { 8 };

/// A ring around the middle of a pixel.
#[derive(Clone, Copy)]
pub struct Band {
    pub center: Point,
    /// The inner radius.
    pub radius: i32,
    pub width: i32,
}

impl Band {
    /// The round end of an arc.
    fn cap(self, heading: UnitVector) -> Disc<FINE> {
        let half = self.width * FINE / 2;
        Disc::new(heading.scaled(self.radius * FINE + half), half)
    }

    /// The bounds of an arc from one angle clockwise to another, with its round ends.
    pub fn bounds(self, from: f32, to: f32) -> Rect {
        let quarters = (from / 90.0).ceil() as i32..=(to / 90.0).floor() as i32;
        let angles = quarters.map(|quarter| (quarter * 90) as f32);
        let angles = angles.chain([from, to]);
        let caps = angles.map(|at| self.cap(UnitVector::new(at)));
        let bounds = caps.map(Disc::bounds).fold(Rect::EMPTY, Rect::union);
        bounds.grow(1).translate(self.center)
    }

    /// The part from the angle `start` on by `sweep` degrees, with round ends.
    pub fn arc(self, start: f32, sweep: f32, raster: Raster) -> Coverage {
        if sweep <= 0.0 {
            return Coverage::default();
        }
        let (inner, outer) = (self.radius, self.radius + self.width);
        let [hole, rim] = [inner, outer].map(|radius| Disc::<2>::new(Point::ORIGIN, 2 * radius));
        let ring = move |x, y| rim.alpha(x, y).min(255 - hole.alpha(x, y));
        let [first, last] = [start, start + sweep].map(UnitVector::new);
        let (is_whole, is_wide) = (sweep >= 360.0, sweep > 180.0);
        let is_swept = move |x, y| {
            let (is_after, is_before) = (first.to_the_right(x, y) > 0, last.to_the_right(x, y) < 0);
            is_whole | (is_after & is_before) | (is_wide & (is_after | is_before))
        };
        let caps = [first, last].map(|heading| self.cap(heading));
        let cap_bounds = caps.map(|cap| cap.bounds().grow(1));
        let scan = Scanner::new(self.center, Rect::around(Point::ORIGIN, outer), raster);
        scan.each_row(
            #[inline(always)]
            |scan, y| {
                // A pixel is touched if it is less than half a pixel beyond an edge.
                let far = (outer * (outer + 1) - y * y).max(0).isqrt();
                let near = (inner * (inner - 1) - y * y).max(0).isqrt();
                for side in [-far..1 - near, near.max(1)..far + 1] {
                    let Range { start, end } = scan.visible(side);
                    if start >= end {
                        continue;
                    }
                    let piece = Rect::from_edges(start, y, end, y + 1);
                    let [a, b] = cap_bounds.map(|bounds| bounds.intersect(piece));
                    let capped = Some(a.union(b)).filter(|capped| !is_whole && !capped.is_empty());
                    let (left, right) = capped.map_or((end, end), |rect| (rect.left, rect.right));
                    // The sweep ends only under the caps, so elsewhere one pixel decides a whole piece.
                    if is_swept(start, y) {
                        scan.add(start..left, y, |x| ring(x, y));
                    }
                    let capped_ring =
                        |x, cap: i32| ring(x, y).min(if is_swept(x, y) { 255 } else { cap });
                    if a.is_empty() || b.is_empty() {
                        let cap = caps[usize::from(a.is_empty())];
                        scan.add(left..right, y, |x| capped_ring(x, cap.alpha(x, y)));
                    } else {
                        let either = |x| caps[0].alpha(x, y).max(caps[1].alpha(x, y));
                        scan.add(left..right, y, |x| capped_ring(x, either(x)));
                    }
                    if is_swept(right, y) {
                        scan.add(right..end, y, |x| ring(x, y));
                    }
                }
            },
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
    /// Its coverage when it points at this angle.
    pub fn at(self, degrees: f32, raster: Raster) -> Coverage {
        let along = UnitVector::new(degrees);
        let radius = (self.width * FINE / 2).min(self.length * FINE + FINE / 2);
        let [ahead, behind] =
            [self.length, self.tail].map(|reach| (reach * FINE + FINE / 2 - radius).max(0));
        let [tip, end] = [ahead, -behind].map(|at| Disc::<FINE>::new(along.scaled(at), radius));
        let scan = Scanner::new(self.center, tip.bounds().union(end.bounds()), raster);
        // How far the middle of the stroke moves for each row down, and its half width; in units.
        let slant = (along.y.abs() >= UNIT >> 10).then(|| {
            let half = (i64::from(tip.reach) << 32) / i64::from(along.y.abs() * FINE);
            ((i64::from(along.x) << 16) / i64::from(along.y), half)
        });
        scan.each_row(
            #[inline(always)]
            |scan, y| {
                let columns = scan.visible(slant.map_or(i32::MIN..i32::MAX, |(step, half)| {
                    let edge = |by: i64| ((step * i64::from(y) + by) >> 16) as i32 + 1;
                    edge(-half)..edge(half)
                }));
                if columns.is_empty() {
                    return;
                }
                let shaft =
                    |x| ((tip.reach - along.to_the_right(x, y).abs()) * (256 / FINE)).clamp(0, 255);
                let is_beside = |x| (-behind..=ahead).contains(&along.ahead(x, y));
                if is_beside(columns.start) && is_beside(columns.end - 1) {
                    scan.add(columns, y, shaft);
                } else {
                    let ends = |x| tip.alpha(x, y).max(end.alpha(x, y));
                    let alpha = |x| if is_beside(x) { shaft(x) } else { ends(x) };
                    scan.add(columns, y, alpha);
                }
            },
        )
    }
}

#[cfg(test)]
mod tests;
