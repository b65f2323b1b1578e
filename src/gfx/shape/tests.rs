use proptest::prelude::*;

use super::*;
use crate::gfx::{Canvas, Painter};
use crate::testing::{BLUE, RED, assert_art};

const OUTLINE: Ink = Ink {
    fill: None,
    stroke: Some(RED),
    stroke_width: 1,
};
const FRAMED: Ink = Ink {
    fill: Some(BLUE),
    ..OUTLINE
};

fn draw_within(shape: &Shape, size: Size, clip: Rect, antialias: bool) -> Canvas {
    let mut canvas = Canvas::new(size, Color::BLACK);
    let figure = shape.figure(Raster { clip, antialias });
    figure.draw(&mut Painter::new(&mut canvas, clip), Point::ORIGIN);
    canvas
}

fn draw(shape: &Shape, width: i32, height: i32, antialias: bool) -> Canvas {
    let size = Size::new(width, height);
    draw_within(shape, size, size.rect(), antialias)
}

fn rectangle(ink: Ink) -> Shape {
    let rect = Rect::from_corners(Point::new(1, 1), Point::new(4, 3));
    Shape::Rectangle {
        rect,
        radii: Size::default(),
        ink,
    }
}

#[test]
fn an_outline_lies_on_the_stated_corners() {
    let canvas = draw(&rectangle(OUTLINE), 6, 5, true);
    assert_art(&canvas, "...... .RRRR. .R..R. .RRRR. ......");
}

#[test]
fn a_frame_lies_outside_the_stated_corners() {
    let canvas = draw(&rectangle(FRAMED), 6, 5, true);
    assert_art(&canvas, "RRRRRR RBBBBR RBBBBR RBBBBR RRRRRR");
}

#[test]
fn level_lines_are_sharp_and_include_both_ends() {
    let (from, to) = (Point::new(1, 1), Point::new(4, 1));
    let line = |width| Shape::Line {
        from,
        to,
        width,
        round: false,
        color: RED,
    };
    assert_art(&draw(&line(1), 6, 4, true), "...... .RRRR. ...... ......");
    assert_art(&draw(&line(2), 6, 4, true), "...... .RRRR. .RRRR. ......");
    assert_art(&draw(&line(3), 6, 4, true), ".RRRR. .RRRR. .RRRR. ......");
}

#[test]
fn a_circle_without_antialiasing_is_whole_pixels() {
    let rect = Rect::around(Point::new(3, 3), 3);
    assert_art(
        &draw(&Shape::Ellipse { rect, ink: OUTLINE }, 7, 7, false),
        "..RRR..
         .R...R.
         R.....R
         R.....R
         R.....R
         .R...R.
         ..RRR..",
    );
}

#[test]
fn an_antialiased_disc_has_the_area_of_a_circle() {
    let rect = Rect::around(Point::new(25, 25), 20);
    let ink = Ink::filled(BLUE);
    let canvas = draw(&Shape::Ellipse { rect, ink }, 51, 51, true);
    let blues = canvas.pixels().iter().map(|pixel| f64::from(*pixel) / 31.0);
    let area: f64 = blues.sum();
    let exact = std::f64::consts::PI * 20.5 * 20.5;
    assert!((area / exact - 1.0).abs() < 0.01, "{area}");
    assert!(canvas.pixels().iter().any(|pixel| (8..24).contains(pixel)));
}

#[test]
fn a_filled_triangle_includes_its_corners() {
    let points = vec![Point::new(0, 0), Point::new(3, 0), Point::new(0, 3)];
    let ink = Ink::filled(BLUE);
    let triangle = Shape::Polygon { points, ink };
    let canvas = draw(&triangle, 5, 5, false);
    assert_art(&canvas, "BBBB. BBB.. BB... B.... .....");
}

#[test]
fn a_table_has_lines_around_every_cell() {
    let grid = Grid {
        at: Point::ORIGIN,
        cell: Size::new(2, 1),
        columns: 2,
        rows: 2,
        stroke: RED,
        stroke_width: 1,
        fill: None,
        header_row: Some(BLUE),
        header_column: None,
    };
    let canvas = draw(&Shape::Grid(grid), 7, 5, true);
    assert_art(&canvas, "RRRRRRR RBBRBBR RRRRRRR R..R..R RRRRRRR");
}

/// Shapes over the whole range that a project may state.
fn any_shape() -> impl Strategy<Value = Shape> {
    let coordinate =
        || prop_oneof![3 => -20..60, 1 => -8192..=8192, 1 => Just(8192), 1 => Just(-8192)];
    let point = move || (coordinate(), coordinate()).prop_map(|(x, y)| Point::new(x, y));
    let width = prop_oneof![1..4, 1..=255];
    let points = prop::collection::vec(point(), 3..=5);
    (points, width, 0..3usize, 0..4u8).prop_map(|(points, width, ink, kind)| {
        let ink = Ink {
            stroke_width: width,
            ..[OUTLINE, FRAMED, Ink::filled(BLUE)][ink]
        };
        let rect = Rect::from_corners(points[0], points[1]);
        let radii = Size::new(points[2].x.abs(), points[2].y.abs());
        match kind {
            0 => Shape::Line {
                from: points[0],
                to: points[1],
                width,
                round: true,
                color: RED,
            },
            1 => Shape::Ellipse { rect, ink },
            2 => Shape::Rectangle { rect, radii, ink },
            _ => Shape::Polygon { points, ink },
        }
    })
}

proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn clipping_a_shape_only_removes_pixels(shape in any_shape(), left in 0..20, top in 0..20) {
        let size = Size::new(40, 40);
        let clip = Rect::new(Point::new(left, top), Size::new(20, 20));
        let whole = draw_within(&shape, size, size.rect(), true);
        let part = draw_within(&shape, size, clip, true);
        for point in (0..40 * 40).map(|n| Point::new(n % 40, n / 40)) {
            let found = part.get(point).unwrap().to_rgb();
            if clip.contains(point) {
                // Moving the origin may round a curve's edge by one step in each layer.
                let wanted = whole.get(point).unwrap().to_rgb();
                prop_assert!((0..3).all(|n| found[n].abs_diff(wanted[n]) <= 17), "{point:?}: {found:?}, not {wanted:?}");
            } else {
                prop_assert_eq!(found, [0; 3]);
            }
        }
    }
}
