//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::engine::{Engine, Now, Saved, Settings};
use crate::gfx::{Canvas, Color};
use crate::project::Loaded;

pub const RED: Color = Color::from_hex(0xFF0000);
pub const GREEN: Color = Color::from_hex(0x00FF00);
pub const BLUE: Color = Color::from_hex(0x0000FF);

/// The letters of [`assert_art`]. Any other colour shows as `?`.
const LEGEND: [(Color, char); 5] = [
    (Color::BLACK, '.'),
    (Color::WHITE, 'W'),
    (RED, 'R'),
    (GREEN, 'G'),
    (BLUE, 'B'),
];

/// Runs a property the same way every time.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0xE41B_11EE),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Compares a canvas with rows of letters, separated by white space.
#[track_caller]
pub fn assert_art(canvas: &Canvas, expected: &str) {
    let letter = |pixel: &u16| {
        let known = LEGEND.iter().find(|(color, _)| color.0 == *pixel);
        known.map_or('?', |(_, letter)| *letter)
    };
    let rows: Vec<String> = canvas
        .rows(canvas.bounds())
        .map(|row| row.iter().map(letter).collect())
        .collect();
    let expected: Vec<_> = expected.split_whitespace().collect();
    assert!(
        rows == expected,
        "drawn:\n{}\nexpected:\n{}",
        rows.join("\n"),
        expected.join("\n")
    );
}

/// An engine that has just started a project, on a board with every optional device.
pub fn engine(loaded: Loaded, now: Now) -> Engine {
    let mut engine = Engine::new(Settings::default(), Saved::default(), now);
    engine.load(loaded.project, loaded.library);
    engine
}
