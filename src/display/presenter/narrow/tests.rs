use proptest::prelude::*;

use super::*;
use crate::assets::{Environment, Source};
use crate::engine::Now;
use crate::gfx::{Color, Point, Size};
use crate::project::load;
use crate::testing::seeded;

const SIZE: Size = Size::new(90, 70);

/// Brings `canvas` up to `picture` within `damage`, and gives the areas to send.
fn narrowed(canvas: &mut Canvas, picture: &Canvas, damage: &[Rect]) -> Vec<Rect> {
    let mut changes = Changes::default();
    for area in damage {
        changes.compose_and_compare(*area, canvas, |area, to| to.copy_from(picture, area));
    }
    changes.into_areas()
}

/// The areas to send when the pixels that `is_lit` picks turn white.
fn lit(size: Size, is_lit: impl Fn(i32, i32) -> bool) -> Vec<Rect> {
    let mut canvas = Canvas::new(size, Color::BLACK);
    let (mut picture, mut glass) = (canvas.clone(), canvas.clone());
    for (pixel, n) in picture.pixels_mut().iter_mut().zip(0..) {
        *pixel = 0xFFFF * u16::from(is_lit(n % size.width, n / size.width));
    }
    let areas = narrowed(&mut canvas, &picture, &[size.rect()]);
    areas.iter().for_each(|a| glass.copy_from(&canvas, *a));
    assert!(glass.pixels() == picture.pixels());
    areas
}

#[test]
fn no_change_sends_nothing_and_a_block_is_one_window() {
    assert_eq!(lit(SIZE, |_, _| false), []);
    let block = Rect::from_edges(7, 9, 30, 60);
    assert_eq!(lit(SIZE, |x, y| block.contains(Point::new(x, y))), [block]);
}

#[test]
fn near_changes_share_a_window_and_distant_ones_do_not() {
    let near = lit(SIZE, |x, y| [(3, 3), (12, 9)].contains(&(x, y)));
    assert_eq!(near, [Rect::from_edges(3, 3, 13, 10)]);
    let distant = lit(SIZE, |x, y| [(3, 3), (80, 60)].contains(&(x, y)));
    assert_eq!(cost(&distant), 2 * (11 + 2));
}

#[test]
fn a_slanted_line_is_sent_in_bands() {
    let areas = lit(Size::new(90, 80), |x, y| (y..y + 10).contains(&x));
    assert!(cost(&areas) <= 80 * 10 * 3, "{areas:?}");
}

#[test]
fn scattered_changes_stay_within_the_bounds() {
    let size = Size::new(800, 480);
    let areas = lit(size, |x, y| (x + 3 * y) % 20 == 0);
    assert!(areas.len() <= MAX_WINDOWS + 1);
    assert!(cost(&areas) <= 2 * size.area() + 2 * 11);
}

/// Plays `steps` on a project of the gallery. Each but the first may cost `percent` of
/// the changed bytes, and 256 more.
fn assert_cheap(entry: &str, percent: usize, steps: impl Iterator<Item = Vec<u8>>) {
    let folder = format!("{}/examples/gallery/{entry}", env!("CARGO_MANIFEST_DIR"));
    let loaded = load(&Source::Folder(folder.into()), &Environment::default()).unwrap();
    let mut engine = crate::testing::engine(loaded, Now::default());
    let mut canvas = engine.screenshot();
    for (index, body) in steps.enumerate() {
        assert!(engine.execute(&body).refusal.is_none());
        let (damage, picture) = (engine.take_damage(), engine.screenshot());
        let pairs = canvas.pixels().iter().zip(picture.pixels());
        let changed = 2 * pairs.filter(|(old, new)| old != new).count();
        let areas = narrowed(&mut canvas, &picture, damage.rects());
        let has_new_rows = |n: usize| n == 0 || areas[n - 1].rows() != areas[n].rows();
        let bytes = |n| 6 + 5 * usize::from(has_new_rows(n)) + 2 * areas[n].area();
        let sent: usize = (0..areas.len()).map(bytes).sum();
        let is_cheap = changed > 0 && sent <= changed * percent / 100 + 256;
        assert!(index == 0 || is_cheap, "step {index}: {sent} for {changed}");
    }
}

#[test]
fn a_changed_digit_costs_about_its_pixels() {
    let text = |n| [&[0xC0, 1], format!("93.{} C", n % 10).as_bytes()].concat();
    assert_cheap("text", 150, (0..=10).map(text));
}

#[test]
fn a_step_of_a_bar_costs_about_its_pixels() {
    assert_cheap("bar", 150, (0..=100).map(|value| vec![0xB0, 0, 0, value]));
}

/// A slanted sliver 4 pixels wide costs at best 31 bytes for each 16, in windows two rows high.
#[test]
fn a_step_of_a_needle_costs_about_its_pixels() {
    let angles = (0..360).chain((0..360).step_by(10)).map(u16::to_be_bytes);
    let steps = angles.map(|[high, low]| vec![0xB1, 0, high, low]);
    assert_cheap("needle", 225, steps);
}

fn rect() -> impl Strategy<Value = Rect> {
    (0..SIZE.width, 0..SIZE.height, 1..60, 1..60).prop_map(|(x, y, width, height)| {
        Rect::new(Point::new(x, y), Size::new(width, height)).intersect(SIZE.rect())
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_display_fed_only_the_narrowed_areas_equals_the_canvas(
        frames in prop::collection::vec(
            prop::collection::vec((rect(), 1..40_usize, 0..3_u16, 0..9), 0..5),
            1..6,
        ),
    ) {
        let mut picture = Canvas::new(SIZE, Color::BLACK);
        let (mut canvas, mut glass) = (picture.clone(), picture.clone());
        for strokes in frames {
            let mut damage = Vec::new();
            for (area, step, color, margin) in strokes {
                let pixels = picture.rows_mut(area).flatten();
                pixels.step_by(step).for_each(|pixel| *pixel = color);
                damage.push(area.grow(margin).intersect(SIZE.rect()));
            }
            for area in narrowed(&mut canvas, &picture, &damage) {
                prop_assert!(!area.is_empty() && SIZE.rect().covers(area));
                glass.copy_from(&canvas, area);
            }
            prop_assert!(canvas.pixels() == picture.pixels());
            prop_assert!(glass.pixels() == picture.pixels());
        }
    }
}
