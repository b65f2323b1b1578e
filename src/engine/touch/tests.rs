use std::fs;

use crate::assets::{Environment, Source};
use crate::engine::{Engine, Input, Now, Output, Touch, TouchSource};
use crate::gfx::{Color, Point};
use crate::project::load;
use crate::protocol::levetop::encode_event;

const PROJECT: &str = "
format = 1
screen = { width = 320, height = 240 }
button = [
  { id = 0, name = 'go', file = 'white.png', at = [0, 0], actions = ['BA 03'] },
  { id = 1, name = 'jog', file = 'white.png', at = [20, 0], always_release = true },
]
area = [{ id = 2, name = 'back', at = [40, 0], size = [9, 9] }]
keypad = [{ id = 0, name = 'pad', at = [0, 0], size = [320, 240] }]
";

fn engine() -> Engine {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("panel.toml"), PROJECT).unwrap();
    let white = image::RgbImage::from_pixel(8, 8, image::Rgb([255; 3]));
    white.save(folder.path().join("white.png")).unwrap();
    let source = Source::Folder(folder.path().into());
    let loaded = load(&source, &Environment::default()).unwrap();
    let mut engine = crate::testing::engine(loaded, Now::default());
    play(&mut engine, "A000 A001 A202");
    engine
}

/// `+name` and `-name` are keys, `!name` is a lost key, and any other word is a command.
/// Gives the events.
fn play(engine: &mut Engine, script: &str) -> String {
    for word in script.split_whitespace() {
        match word.split_at(1) {
            (sign @ ("+" | "-"), name) => engine.handle(Input::Hotkey(name, sign == "+")),
            ("!", name) => engine.handle(Input::CancelHotkey(name)),
            _ => {
                let byte = |at| u8::from_str_radix(&word[at..at + 2], 16).unwrap();
                let body: Vec<_> = (0..word.len()).step_by(2).map(byte).collect();
                assert_eq!(engine.execute(&body).refusal, None);
            }
        }
    }
    let hex = |output| match output {
        Output::Event(event) => encode_event(&event)
            .iter()
            .map(|b| format!("{b:02X}"))
            .collect(),
        other => format!("{other:?}"),
    };
    let events: Vec<String> = engine.take_outputs().into_iter().map(hex).collect();
    events.join(" ")
}

/// Whether `go` and `jog` look pressed.
fn looks(engine: &Engine) -> [bool; 2] {
    let screen = engine.screenshot();
    let row = screen.rows(screen.bounds()).next().unwrap();
    [row[0], row[20]].map(|pixel| pixel != Color::WHITE.0)
}

#[test]
fn a_key_gives_its_controls_events_and_runs_its_actions_on_release() {
    let engine = &mut engine();
    assert_eq!(play(engine, "+go +go"), "A00031");
    assert_eq!(engine.brightness(), 15);
    assert_eq!(play(engine, "-go -go +back -back"), "A00030 A20231 A20230");
    assert_eq!(engine.brightness(), 3);
}

#[test]
fn a_key_and_a_finger_each_hold_their_own_button() {
    let engine = &mut engine();
    engine.handle(Input::Touch(
        TouchSource::Device,
        Touch::Down(Point::new(21, 1)),
    ));
    assert_eq!(play(engine, "+go"), "A00131 A00031");
    assert_eq!(looks(engine), [true, true]);
    engine.handle(Input::Touch(TouchSource::Device, Touch::Up));
    assert_eq!(looks(engine), [true, false]);
    engine.take_damage();
    assert_eq!(play(engine, "-go"), "A00130 A00030");
    assert!(engine.has_damage());
    assert_eq!(looks(engine), [false, false]);
}

#[test]
fn a_lost_key_runs_no_actions_and_releases_only_a_control_that_always_does() {
    let engine = &mut engine();
    assert_eq!(play(engine, "+go +jog !go"), "A00031 A00131");
    assert_eq!(looks(engine), [false, true]);
    assert_eq!(play(engine, "-go !jog !jog !nothing"), "A00130");
    assert_eq!(looks(engine), [false, false]);
    assert_eq!(engine.brightness(), 15);
}

#[test]
fn a_cancelled_touch_leaves_a_held_key_alone() {
    let engine = &mut engine();
    engine.handle(Input::Touch(
        TouchSource::Device,
        Touch::Down(Point::new(21, 1)),
    ));
    assert_eq!(play(engine, "+go"), "A00131 A00031");
    engine.handle(Input::Touch(TouchSource::Device, Touch::Cancel));
    assert_eq!(looks(engine), [true, false]);
    assert_eq!(play(engine, "-go"), "A00130 A00030");
}

#[test]
fn a_key_works_only_a_control_that_is_on_the_page() {
    assert_eq!(play(&mut engine(), "A100 +go A000 -go +nothing"), "");
    assert_eq!(play(&mut engine(), "+go A100 -go"), "A00031");
    assert_eq!(play(&mut engine(), "+jog A101 -jog"), "A00131 A00130");
    assert_eq!(play(&mut engine(), "+back A202 -back"), "A20231 A20230");
}

#[test]
fn a_keypad_or_calibration_shuts_the_keys_out() {
    assert_eq!(play(&mut engine(), "A400 +go -go"), "");
    assert_eq!(play(&mut engine(), "8B +go -go"), "");
}

#[test]
fn the_test_pattern_shuts_the_keys_out_and_lights_the_lamp() {
    let engine = &mut engine();
    engine.show_test_pattern(None, std::time::Duration::from_secs(1));
    assert_eq!(play(engine, "BA00 +go -go"), "");
    assert_eq!(engine.backlight(), 15);
    engine.end_test_pattern();
    assert_eq!(engine.backlight(), 0);
}

#[test]
fn switching_off_calls_a_press_off_and_a_waking_key_is_swallowed() {
    let engine = &mut engine();
    assert_eq!(play(engine, "+go +jog BC00"), "A00031 A00131 A00130");
    assert_eq!(looks(engine), [false, false]);
    assert_eq!(play(engine, "-go -jog +go -go"), "");
    assert_eq!(engine.backlight(), 0);
    assert_eq!(play(engine, "BC02 +go -go"), "");
    assert_eq!(engine.backlight(), 15);
    assert_eq!(play(engine, "+go"), "A00031");
}

#[test]
fn only_buttons_and_areas_are_controls() {
    let engine = engine();
    let known = ["go", "back", "pad", "nothing"].map(|name| engine.has_control(name));
    assert_eq!(known, [true, true, false, false]);
}
