use std::path::PathBuf;
use std::time::Duration;

use jiff::Timestamp;
use proptest::prelude::*;
use proptest::sample::Index;
use tempfile::TempDir;

use super::Unfit;
use crate::engine::{Engine, Now, Output, Request, Touch, TouchSource};
use crate::gfx::Point;
use crate::project::{Environment, Source, load};
use crate::protocol::{Event, Opcode, Playback, hex};
use crate::specimen;

#[derive(Clone, Debug)]
enum Step {
    Command(Index),
    Touch(Touch),
    Tap(Point),
    Hotkey(bool),
    CancelHotkey,
    CancelPresses,
    Wait(u64),
}

fn steps(most: usize) -> impl Strategy<Value = Vec<Step>> {
    let point = || (0..200, 0..120).prop_map(|(x, y)| Point::new(x, y));
    let step = prop_oneof![
        12 => any::<Index>().prop_map(Step::Command),
        1 => point().prop_map(|at| Step::Touch(Touch::Down(at))),
        2 => point().prop_map(|at| Step::Touch(Touch::Move(at))),
        1 => Just(Step::Touch(Touch::Up)),
        1 => prop_oneof![
            2 => Just(Step::Touch(Touch::Cancel)),
            1 => Just(Step::CancelHotkey),
            1 => Just(Step::CancelPresses),
        ],
        2 => point().prop_map(Step::Tap),
        1 => any::<bool>().prop_map(Step::Hotkey),
        3 => (1..900u64).prop_map(Step::Wait),
    ];
    prop::collection::vec(step, 0..most)
}

fn hex(text: &str) -> Vec<u8> {
    hex::parse(text).unwrap()
}

fn at(millis: u64) -> Now {
    let uptime = Duration::from_millis(millis);
    let system = Timestamp::UNIX_EPOCH + uptime;
    Now { uptime, system }
}

/// The specimen's folder.
struct Bench(TempDir);

impl Bench {
    fn new() -> Self {
        let bench = Self(TempDir::new().unwrap());
        specimen::write(bench.0.path()).unwrap();
        bench
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// An engine that has just started cold.
    fn engine(&self, now: Now) -> Engine {
        let environment = Environment {
            cache: Some(self.path("cache")),
            dictionary: Some(self.path("pinyin.yaml")),
            ..Environment::default()
        };
        let loaded = load(&Source::Folder(self.0.path().into()), &environment)
            .unwrap_or_else(|report| panic!("{:#?}", report.lines().collect::<Vec<_>>()));
        crate::testing::engine(loaded, now)
    }

    /// The engine that takes over from one that ran these commands, at `millis`.
    fn resumed(&self, commands: &[&str], millis: u64) -> Engine {
        let mut first = self.engine(at(0));
        for body in commands {
            assert_eq!(first.execute(&hex(body)).refusal, None);
        }
        let mut second = self.engine(at(millis));
        second.resume(&snapshot(&mut first), &[]).unwrap();
        second
    }
}

/// Takes a snapshot and starts its journal.
fn snapshot(engine: &mut Engine) -> Vec<u8> {
    *engine.journal() = Default::default();
    engine.snapshot().unwrap().concat()
}

/// Gives the reply and the outputs.
fn play(engine: &mut Engine, step: &Step, commands: &[Vec<u8>]) -> (Option<Vec<u8>>, Vec<Output>) {
    let (mut reply, source) = (None, TouchSource::Device);
    match step {
        Step::Command(index) => reply = engine.execute(index.get::<Vec<u8>>(commands)).reply,
        Step::Touch(touch) => engine.touch(source, *touch),
        Step::Tap(point) => {
            engine.touch(source, Touch::Down(*point));
            engine.touch(source, Touch::Up);
        }
        Step::Hotkey(is_down) => engine.hotkey("button", *is_down),
        Step::CancelHotkey => engine.cancel_hotkey("button"),
        Step::CancelPresses => engine.cancel_presses(),
        Step::Wait(millis) => engine.advance(at(engine.now.uptime.as_millis() as u64 + millis)),
    }
    (reply, engine.take_outputs())
}

fn assert_same(resumed: &Engine, original: &Engine) {
    assert!(resumed.screenshot() == original.screenshot(), "the view");
    let beneath = resumed.surface.screen() == original.surface.screen();
    assert!(beneath, "the screen beneath the overlays");
    let facts = |engine: &Engine| {
        let registers: (Vec<u8>, u8) = engine.registers.clone().into();
        let levels = (engine.brightness(), engine.backlight(), engine.volume());
        (registers, levels, engine.saved(), engine.deadline())
    };
    assert_eq!(facts(resumed), facts(original));
}

#[test]
fn a_resumed_engine_equals_the_original_from_then_on() {
    let bench = Bench::new();
    let mut commands = specimen::commands(bench.engine(at(0)).project());
    // A photo frame asks for its photo again, so its outputs differ.
    commands.retain(|body| body != &[Opcode::SLIDESHOW.0, 0x70]);
    proptest!(crate::testing::seeded(200), |(before in steps(50), journalled in steps(15), after in steps(25))| {
        let mut original = bench.engine(at(0));
        for step in &before {
            play(&mut original, step, &commands);
        }
        let snapshot = snapshot(&mut original);
        for step in &journalled {
            play(&mut original, step, &commands);
        }
        prop_assert!(!original.journal().has_gap);
        let mut resumed = bench.engine(original.now);
        resumed.resume(&snapshot, &original.journal().entries).unwrap();
        original.take_outputs();
        original.restart_media();
        original.cancel_touch();
        prop_assert_eq!(resumed.take_outputs(), original.take_outputs());
        assert_same(&resumed, &original);
        for step in &after {
            prop_assert_eq!(play(&mut resumed, step, &commands), play(&mut original, step, &commands));
            assert_same(&resumed, &original);
        }
    });
}

#[test]
fn a_press_that_was_called_off_stays_so_after_a_resume() {
    let bench = Bench::new();
    let (down, up) = (Touch::Down(Point::new(160, 100)), Touch::Up);
    for steps in [
        [down, Touch::Cancel, up].map(Step::Touch),
        [Step::Touch(down), Step::CancelPresses, Step::Touch(up)],
        [Step::Hotkey(true), Step::CancelHotkey, Step::Hotkey(false)],
    ] {
        let mut original = bench.engine(at(0));
        original.execute(&hex("A000"));
        let snapshot = snapshot(&mut original);
        for step in &steps {
            play(&mut original, step, &[]);
        }
        let mut resumed = bench.engine(at(0));
        (resumed.resume(&snapshot, &original.journal().entries)).unwrap();
        assert_eq!(resumed.registers.get(1), 0, "{steps:?}");
        assert_same(&resumed, &original);
    }
}

#[test]
fn animations_and_clocks_count_the_time_that_the_restart_took() {
    let (bench, commands) = (Bench::new(), ["D900", "9200"]);
    let mut original = bench.engine(at(0));
    for body in commands {
        original.execute(&hex(body));
    }
    let first = original.screenshot();
    original.advance(at(1300));
    assert!(original.screenshot() != first);
    assert_same(&bench.resumed(&commands, 1300), &original);
}

#[test]
fn a_hidden_buffer_and_a_label_above_a_button_are_resumed() {
    let bench = Bench::new();
    let manifest = specimen::manifest()
        .unwrap()
        .replace("hold = true", "hold = 'buffer'");
    std::fs::write(bench.path("panel.toml"), manifest).unwrap();
    let commands = ["8000", "8001", "8E00", "A001", "C00141"];
    let (mut original, mut resumed) = (bench.engine(at(0)), bench.resumed(&commands, 0));
    for body in commands {
        original.execute(&hex(body));
    }
    assert_same(&resumed, &original);
    let hidden = resumed.screenshot();
    for engine in [&mut original, &mut resumed] {
        engine.execute(&hex("8E01"));
        engine.touch(TouchSource::Device, Touch::Down(Point::new(130, 30)));
    }
    assert!(resumed.screenshot() != hidden);
    assert_same(&resumed, &original);
}

#[test]
fn a_clip_that_repeats_starts_again_and_any_other_ends() {
    let bench = Bench::new();
    let mut engine = bench.resumed(&["B800", "F980", "F801"], 5);
    assert_eq!(engine.brightness(), 1, "the sound's on_end");
    let outputs = engine.take_outputs();
    let [
        Output::Media(Request::PlayMusic(music)),
        Output::Media(Request::Track(Playback::Pause)),
        Output::ClipEnded { key, .. },
    ] = &outputs[..]
    else {
        panic!("{outputs:?}");
    };
    assert!(music.repeat);
    assert_eq!(key.opcode, Opcode::SOUND);
}

#[test]
fn bytes_that_do_not_fit_leave_the_cold_start_as_it_was() {
    let bench = Bench::new();
    let mut first = bench.engine(at(100));
    first.execute(&hex("8000"));
    let whole = snapshot(&mut first);
    let longer = [&whole[..], &[0]].concat();
    for (snapshot, entries, millis) in [
        (&whole[..whole.len() - 1], &[][..], 100),
        (&whole[..9], &[], 100),
        (&longer, &[], 100),
        (&whole, &[1, 2], 100),
        (&whole, &[], 99),
    ] {
        let mut engine = bench.engine(at(millis));
        assert_eq!(engine.resume(snapshot, entries), Err(Unfit));
        assert_same(&engine, &bench.engine(at(millis)));
        assert_eq!(engine.take_outputs(), [Output::Event(Event::Started)]);
    }
}

/// If this fails, raise `FORMAT` in `daemon/resume/file.rs` and then put the new hash here.
/// A new picture or action in the specimen changes it too, and needs no new format.
#[test]
fn the_format_is_that_of_its_version() {
    let bench = Bench::new();
    let mut engine = bench.engine(at(7));
    engine.journal();
    for body in "9C00 A000 A200 C901 9400 B20100050006 8800 A400 B880 CC07 8B".split(' ') {
        assert_eq!(engine.execute(&hex(body)).refusal, None);
    }
    engine.touch(TouchSource::Device, Touch::Down(Point::new(5, 6)));
    // Footprints are stored in no fixed order.
    engine
        .page
        .footprints
        .retain(|key, _| key.opcode == Opcode::GIF);
    let data = engine.snapshot().unwrap()[0].to_vec();
    let hash = xxhash_rust::xxh32::xxh32(&[data, engine.journal().entries.clone()].concat(), 0);
    assert_eq!(hash, 116_671_949);
}
