use proptest::prelude::*;

use super::*;
use crate::gfx::{Canvas, Color, Painter, Size};

const SIZE: Size = Size::new(90, 90);
const CENTER: Point = Point::new(45, 45);

fn raster() -> Raster {
    Raster {
        clip: SIZE.rect(),
        antialias: true,
    }
}

/// Compares with the exact depth of each pixel's middle beneath the shape's edge.
fn assert_follows(coverage: &Coverage, depth: impl Fn(f64, f64) -> f64) {
    let mut canvas = Canvas::new(SIZE, Color::BLACK);
    Painter::new(&mut canvas, SIZE.rect()).coverage(coverage, Point::ORIGIN, Color::WHITE);
    for (pixel, n) in canvas.pixels().iter().zip(0..) {
        let Point { x, y } = Point::new(n % SIZE.width, n / SIZE.width) - CENTER;
        let wanted = (depth(x.into(), y.into()) + 0.5).clamp(0.0, 1.0);
        let drawn = f64::from(pixel & 31) / 31.0;
        assert!(
            (drawn - wanted).abs() < 0.3,
            "{drawn} for {wanted} at {x}, {y}"
        );
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(300))]

    #[test]
    fn an_arc_is_all_within_half_its_width_of_its_middle_line(
        radius in 1..40, width in 1..20, start in -360..360i16, sweep in 1..=360i16,
    ) {
        let band = Band { center: CENTER, radius, width };
        let coverage = band.arc(start.into(), sweep.into(), raster());
        let mut canvas = Canvas::new(SIZE, Color::BLACK);
        let mut painter = Painter::new(&mut canvas, SIZE.rect());
        painter.coverage(&coverage, Point::ORIGIN, Color::WHITE);
        painter.fill(band.bounds(start.into(), (start + sweep).into()), Color::BLACK);
        prop_assert!(canvas.pixels().iter().all(|pixel| *pixel == 0));
        let (half, start, sweep) = (f64::from(width) / 2.0, f64::from(start), f64::from(sweep));
        let middle = f64::from(radius) + half;
        assert_follows(&coverage, |x, y| {
            let angle = x.atan2(-y).to_degrees();
            let on_arc = Some(angle).filter(|angle| (angle - start).rem_euclid(360.0) <= sweep);
            let depths = on_arc.into_iter().chain([start, start + sweep]).map(|angle| {
                let (sin, cos) = angle.to_radians().sin_cos();
                half - (x - sin * middle).hypot(y + cos * middle)
            });
            depths.fold(f64::MIN, f64::max)
        });
    }

    #[test]
    fn a_pointer_is_all_within_half_its_width_of_its_middle_line(
        length in 10..60, tail in 0..30, width in 1..20, degrees in 0..360i16,
    ) {
        let coverage = Pointer { center: CENTER, length, tail, width }.at(degrees.into(), raster());
        let ((sin, cos), half) = (f64::from(degrees).to_radians().sin_cos(), f64::from(width) / 2.0);
        let [ahead, behind] = [length, tail].map(|reach| (f64::from(reach) + 0.5 - half).max(0.0));
        assert_follows(&coverage, |x, y| {
            let nearest = (x * sin - y * cos).clamp(-behind, ahead);
            half - (x - sin * nearest).hypot(y + cos * nearest)
        });
    }

    #[test]
    fn the_largest_ones_stay_within_the_clip(degrees in 0..360i16, far in prop::bool::ANY) {
        let center = if far { Point::new(-8192, 45) } else { CENTER };
        let arc = Band { center, radius: 8192, width: 255 }.arc(degrees.into(), 200.0, raster());
        let pointer = Pointer { center, length: 8192, tail: 8192, width: 255 };
        for coverage in [arc, pointer.at(degrees.into(), raster())] {
            prop_assert!(SIZE.rect().covers(coverage.bounds()));
        }
    }
}
