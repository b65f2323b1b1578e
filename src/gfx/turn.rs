//! Turning a picture by any angle.

use super::{Color, Picture, Point, Rect, heading};

/// Source positions have this many binary places.
const BITS: i32 = 14;

impl Picture {
    /// The picture turned clockwise around its pixel `pivot`, which lands on `center`,
    /// and where its top left corner then is. Only what lies in `clip` is made.
    pub fn turned(&self, pivot: Point, center: Point, degrees: f32, clip: Rect) -> (Self, Point) {
        let up = heading(degrees) * (1 << BITS) as f32;
        let (sin, cos) = (up.x.round() as i32, -up.y.round() as i32);
        let from = self.size().rect().translate(Point::ORIGIN - pivot);
        let (left, top, right, bottom) = (from.left, from.top, from.right, from.bottom);
        let landed = [(left, top), (right, top), (left, bottom), (right, bottom)].map(|(x, y)| {
            center + Point::new((x * cos - y * sin) >> BITS, (x * sin + y * cos) >> BITS)
        });
        let corners = landed.into_iter().map(|corner| Rect::around(corner, 2));
        let area = corners.fold(Rect::EMPTY, Rect::union).intersect(clip);
        let (colors, alphas, size) = (self.pixels(), self.alphas(), self.size());
        let texel = |x: i32, y: i32| {
            size.rect().contains(Point::new(x, y)).then(|| {
                let index = (y * size.width + x) as usize;
                let alpha = alphas.map_or(u8::MAX, |alphas| alphas[index]);
                (colors[index], alpha)
            })
        };
        let places = area
            .rows()
            .flat_map(|y| (area.left..area.right).map(move |x| Point::new(x, y) - center));
        let pixels = places.map(|Point { x, y }| {
            let source_x = x * cos + y * sin + (pivot.x << BITS);
            let source_y = y * cos - x * sin + (pivot.y << BITS);
            sample(source_x, source_y, texel)
        });
        (Self::from_pixels(area.size(), true, pixels), area.origin())
    }
}

/// Blends the four pixels around a place. A clear pixel adds no colour, so edges get no fringe.
fn sample(x: i32, y: i32, texel: impl Fn(i32, i32) -> Option<(u16, u8)>) -> (Color, u8) {
    let part = |position: i32| (position >> (BITS - 8)) as u8;
    let at = |x, y| texel(x, y).unwrap_or_default();
    let pair = |y: i32| blend(at(x >> BITS, y), at((x >> BITS) + 1, y), part(x));
    let (color, alpha) = blend(pair(y >> BITS), pair((y >> BITS) + 1), part(y));
    (Color(color), alpha)
}

fn blend((near, near_alpha): (u16, u8), (far, far_alpha): (u16, u8), part: u8) -> (u16, u8) {
    let color = match (near_alpha, far_alpha) {
        (_, 0) => near,
        (0, _) => far,
        _ => super::kernels::mix(near, far, part),
    };
    let alpha = i32::from(near_alpha)
        + (((i32::from(far_alpha) - i32::from(near_alpha)) * i32::from(part)) >> 8);
    (color, alpha as u8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gfx::{Blend, Canvas, Painter, Size};
    use crate::testing::{BLUE, GREEN, RED, assert_art};

    fn turned(degrees: f32) -> Canvas {
        let pixels = [RED, GREEN, BLUE].map(|color| (color, 255));
        let hand = Picture::from_pixels(Size::new(1, 3), false, pixels);
        let mut canvas = Canvas::new(Size::new(5, 5), Color::BLACK);
        let clip = canvas.bounds();
        let (picture, at) = hand.turned(Point::new(0, 2), Point::new(2, 2), degrees, clip);
        Painter::new(&mut canvas, clip).picture(&picture, at, Blend::Alpha);
        canvas
    }

    #[test]
    fn quarter_turns_go_clockwise_and_lose_nothing() {
        assert_art(&turned(0.0), "..R.. ..G.. ..B.. ..... .....");
        assert_art(&turned(90.0), "..... ..... ..BGR ..... .....");
        assert_art(&turned(180.0), "..... ..... ..B.. ..G.. ..R..");
    }
}
