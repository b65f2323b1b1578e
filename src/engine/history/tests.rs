use std::fs;
use std::time::Duration;

use jiff::Timestamp;
use tempfile::TempDir;

use super::{History, MAX_BYTES, MAX_STEPS, Step};
use crate::assets::{Environment, Source};
use crate::engine::{Engine, Input, Now, Output, Request, Touch, TouchSource};
use crate::gfx::Point;
use crate::project::{Loaded, load};
use crate::protocol::hex;

/// `INK` is what an edit changes.
const PROJECT: &str = "
format = 1
screen = { width = 200, height = 120 }
picture = [
    { id = 0, items = [{ file = 'page.png', at = [0, 0] }] },
    { id = 1, items = [{ file = 'veil.png', at = [0, 0] }] },
]
text = [{ id = 0, at = [0, 0], size = 16, color = 'INK' }]
bar = [{ id = 0, at = [0, 30], size = [90, 8], direction = 'right', color = 'INK' }]
slider = [{ id = 0, at = [0, 50], size = [100, 10], direction = 'right', track = '#404040', color = 'INK' }]
curve = [{ id = 0, at = [100, 0], size = [90, 40], min = 0, max = 99, channels = [{ channel = 0, color = 'INK' }] }]
pager = [{ id = 0, at = [100, 60], pages = [{ file = 'one.png' }, { file = 'two.png', actions = ['C0 00 32'] }] }]
keypad = [{ id = 0, at = [0, 0], size = [200, 120] }]
area = [{ id = 0, at = [0, 100], size = [20, 20], actions = ['CE 01', 'CA 01'] }]
sound = [{ id = 0, file = 'tap.wav' }]
video = [{ id = 0, file = 'shot.mp4' }]
macro = [
    { id = 0, actions = ['C0 00 30', 'A2 00'] },
    { id = 1, actions = ['80 00', 'B8 00', 'B0 00 00 20', 'A2 00', 'CE 02', 'BA 09'] },
    { id = 2, actions = ['80 00', 'C0 00 39'] },
]
";

fn project(text: &str) -> (TempDir, Loaded) {
    let folder = TempDir::new().unwrap();
    let path = |name| folder.path().join(name);
    for (name, width, height, color) in [
        ("page.png", 200, 120, [0, 0, 90, 255]),
        ("veil.png", 200, 120, [0, 0, 0, 100]),
        ("one.png", 100, 60, [0, 90, 0, 255]),
        ("two.png", 100, 60, [90, 0, 0, 255]),
    ] {
        let picture = image::RgbaImage::from_pixel(width, height, image::Rgba(color));
        picture.save(path(name)).unwrap();
    }
    let sound = include_bytes!("../../../examples/demo/sounds/tap.wav");
    fs::write(path("tap.wav"), sound).unwrap();
    let video = include_bytes!("../../../examples/demo/care/shot.mp4");
    fs::write(path("shot.mp4"), video).unwrap();
    fs::write(path("panel.toml"), text).unwrap();
    let source = Source::Folder(folder.path().into());
    let loaded = load(&source, &Environment::default()).unwrap_or_else(|report| panic!("{report}"));
    (folder, loaded)
}

fn at(seconds: u64) -> Now {
    Now {
        uptime: Duration::from_secs(seconds),
        system: Timestamp::UNIX_EPOCH,
    }
}

/// An engine that has run `script`: bodies in hex, and `drag X Y X Y`.
fn played(text: &str, script: &[&str]) -> (TempDir, Engine) {
    let (folder, loaded) = project(text);
    let mut engine = crate::testing::engine(project(text).1, at(0));
    engine.keep_history();
    engine.load(loaded.project, loaded.library);
    for (line, second) in script.iter().zip(1..) {
        if let Some(numbers) = line.strip_prefix("drag ") {
            let n: Vec<_> = numbers.split(' ').map(|n| n.parse().unwrap()).collect();
            let (from, to) = (Point::new(n[0], n[1]), Point::new(n[2], n[3]));
            for touch in [Touch::Down(from), Touch::Move(to), Touch::Up] {
                engine.handle(Input::Touch(TouchSource::Program, touch));
            }
        } else {
            assert_eq!(engine.execute(&hex::parse(line).unwrap()).refusal, None);
        }
        engine.advance(at(second));
    }
    engine.take_outputs();
    (folder, engine)
}

/// The screen after an edit must be the one that the edited project would have drawn all along.
#[track_caller]
fn assert_carries_over(edited: &str, script: &[&str]) {
    let (_files, mut engine) = played(&PROJECT.replace("INK", "#ff0000"), script);
    let (_files, expected) = played(edited, script);
    assert!(engine.screenshot() != expected.screenshot(), "no change");
    // The end of a sound that still plays would be an output.
    engine.execute(&[0xB9]);
    engine.take_outputs();
    let (_files, loaded) = project(edited);
    engine.load_in_place(loaded.project, loaded.library);
    assert!(engine.screenshot() == expected.screenshot(), "{script:?}");
    assert_eq!(engine.take_outputs(), []);
    assert_eq!(engine.backlight(), expected.backlight());
    assert!(engine.core.cx.values.registers == expected.core.cx.values.registers);
    assert_eq!(engine.touch_areas(), expected.touch_areas());
}

#[test]
fn what_a_hidden_buffer_erased_stays_erased_after_an_edit() {
    let buffered = PROJECT.replace("height = 120", "height = 120, hold = 'buffer'");
    let script = ["80 00", "B0 00 00 20", "8E 00", "C0 00 31", "8E 01"];
    assert_carries_over(&buffered.replace("INK", "#00ff00"), &script);
}

#[test]
fn an_edit_shows_on_the_same_page_with_the_same_values_and_nobody_hears_of_it() {
    let edited = PROJECT.replace("INK", "#00ff00");
    for script in [
        &[][..],
        &["C0 00 31", "C0 00 37 37", "B0 00 00 40", "BA 03"],
        &["drag 5 105 5 105", "BA 02"],
        &["drag 5 105 5 105", "drag 5 105 5 105"],
        &["9A 01", "C0 00 31", "80 01"],
        &["94 00", "drag 10 55 70 55"],
        &["B3 00", "B2 00 00 10 00 50 00 20"],
        &["9C 00", "drag 190 90 110 90"],
        &["A4 00", "drag 20 50 20 50", "A5 00"],
    ] {
        assert_carries_over(&edited, script);
    }
}

#[test]
fn an_open_keypad_keeps_its_entry() {
    let edited = PROJECT.replace("INK", "#ff0000");
    let edited = edited.replace("size = [200, 120] }", "size = [200, 119] }");
    let script = ["A4 00", "drag 20 40 20 40"];
    let screen = |script| played(&edited, script).1.screenshot();
    assert!(screen(&script) != screen(&script[..1]), "no key was hit");
    assert_carries_over(&edited, &script);
}

#[test]
fn a_step_added_to_the_macro_of_the_page_shows() {
    let edited = PROJECT.replace("INK", "#ff0000");
    let edited = edited.replace("'BA 09'", "'BA 09', 'C0 00 35'");
    assert_carries_over(&edited, &["drag 5 105 5 105"]);
}

/// An area that turns to a page which is a rectangle.
const TWO_PAGES: &str = "
format = 1
screen = { width = 200, height = 120 }
rectangle = [
    { id = 0, name = 'one', from = [0, 0], to = [199, 119], fill = '#000080' },
    { id = 1, name = 'two', from = [0, 0], to = [199, 119], fill = '#008000' },
]
text = [{ id = 0, name = 'label', at = [9, 9], size = 16, color = '#ffffff' }]
button = [{ id = 0, name = 'back', file = 'one.png', at = [90, 50] }]
slider = [{ id = 0, name = 'level', at = [0, 50], size = [80, 10], direction = 'right', track = '#404040', color = '#ff0000' }]
area = [{ id = 0, name = 'next', at = [0, 100], size = [20, 20], actions = ['two', 'label Two', 'level', 'back'] }]
macro = [{ id = 0, actions = ['one', 'next'] }]
";

#[test]
fn an_edit_that_changes_an_opcode_or_an_id_keeps_the_page() {
    let tap = ["drag 5 105 5 105", "drag 10 55 60 55"];
    let (_files, mut engine) = played(TWO_PAGES, &[tap[0], tap[1], "A1 00"]);
    let mut text = TWO_PAGES.to_owned();
    for (old, new, erase) in [
        (
            "fill = '#008000'",
            "fill = '#008000', stroke = '#ffffff'",
            "A1 00",
        ),
        ("id = 0, name = 'label'", "id = 4, name = 'label'", "A1 00"),
        ("id = 0, name = 'level'", "id = 5, name = 'level'", "A1 00"),
        ("id = 0, name = 'back'", "id = 6, name = 'back'", "A1 06"),
        (", stroke = '#ffffff'", "", "A1 06"),
    ] {
        text = text.replace(old, new);
        let (_files, loaded) = project(&text);
        engine.load_in_place(loaded.project, loaded.library);
        let (_files, expected) = played(&text, &[tap[0], tap[1], erase]);
        assert!(engine.screenshot() == expected.screenshot(), "{old}");
        assert_eq!(engine.touch_areas(), expected.touch_areas(), "{old}");
        assert_eq!(engine.take_outputs(), [], "{old}");
    }
}

#[test]
fn a_record_on_the_page_that_an_edit_removes_is_reported() {
    let (_files, mut engine) = played(TWO_PAGES, &["drag 5 105 5 105"]);
    let edited = TWO_PAGES.replace("id = 1, name = 'two'", "id = 2, name = 'three'");
    let (_files, loaded) = project(&edited.replace("'two'", "'three'"));
    engine.load_in_place(loaded.project, loaded.library);
    let outputs = engine.take_outputs();
    assert!(
        matches!(&outputs[..], [Output::StepRefused { body, .. }] if body == &[0xE8, 1]),
        "{outputs:?}"
    );
}

#[test]
fn a_sound_is_stopped_and_not_started_again() {
    let text = PROJECT.replace("INK", "#ff0000");
    let (_files, mut engine) = played(&text, &["9A 01"]);
    let (_files, loaded) = project(&text);
    engine.load_in_place(loaded.project, loaded.library);
    let mut outputs = engine.take_outputs();
    outputs.retain(|output| !matches!(output, Output::ClipEnded { .. }));
    assert_eq!(outputs, [Output::Media(Request::StopEffect)]);
}

#[test]
fn a_video_starts_again_only_if_it_was_playing() {
    let text = PROJECT.replace("INK", "#ff0000");
    for (script, starts) in [(&["FB 00"][..], 1), (&["FB 00", "F8 00"], 0)] {
        let (_files, mut engine) = played(&text, script);
        let (_files, loaded) = project(&text);
        engine.load_in_place(loaded.project, loaded.library);
        let is_start =
            |output: &&Output| matches!(output, Output::Media(Request::PlayVideo { .. }));
        assert_eq!(
            engine.take_outputs().iter().filter(is_start).count(),
            starts
        );
    }
}

#[test]
fn a_host_that_never_changes_the_page_fills_no_memory_and_loses_no_value() {
    let text = PROJECT.replace("INK", "#ff0000").replace(
        "keypad =",
        "image = [{ id = 0, file = 'one.png' }]\nkeypad =",
    );
    let (_files, mut engine) = played(&text, &["B0 00 00 40"]);
    for x in 0..2 * MAX_STEPS as u16 {
        let [high, low] = (x + 200).to_be_bytes();
        assert_eq!(
            engine.execute(&[0x8F, 0, high, low, 0, 0, 1, 0, 0]).refusal,
            None
        );
        engine.execute(&[0xC0, 0, b'0' + low % 10]);
    }
    let steps = &engine.core.history.as_ref().unwrap().steps;
    let bodies = || steps.iter().flat_map(|(_, step)| step.bodies());
    assert_eq!(steps.len(), MAX_STEPS);
    assert!(bodies().map(Vec::len).sum::<usize>() <= MAX_BYTES);
    assert!(bodies().any(|body| body == &[0xB0, 0, 0, 0x40]));
}

#[test]
fn the_history_may_hold_256_kb_and_no_more() {
    let step = |number: u8, length: usize| {
        let mut body = vec![number; length];
        body[0] = 0x60;
        Step::Commands(vec![body], None)
    };
    let mut history = History::default();
    (0..64).for_each(|number| history.add(step(number, 4096)));
    assert_eq!(history.steps.len(), 64);
    history.add(step(64, 1));
    assert_eq!(history.steps.len(), 64);
    // The first step is the one that covered the screen, so the second goes.
    assert!(history.steps[1].1 == step(2, 4096));
}
