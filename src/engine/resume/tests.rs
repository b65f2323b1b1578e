use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::Timestamp;
use proptest::prelude::*;
use proptest::sample::Index;
use tempfile::TempDir;

use super::Unfit;
use crate::engine::{Engine, Now, Output, Request, Touch, TouchSource};
use crate::gfx::Point;
use crate::project::{Environment, Source, load};
use crate::protocol::{Command, Event, Opcode, Playback};

/// What the widgets' test project lacks.
const MORE: &str = "
gif = [{ id = 0, file = 'film.gif', at = [30, 30] }]
slideshow = [{ id = 0, files = ['art/red.png', 'art/stencil.png'], at = [40, 40], interval_ms = 150 }]
translucent = [{ id = 0, file = 'art/red-page.png', at = [0, 0], opacity = 100 }]
bar = [{ id = 0, at = [10, 50], size = [90, 20], direction = 'right', color = '#ff8000' }]
image = [{ id = 0, file = 'veil.png' }]
keypad = [{ id = 0, at = [0, 0], size = [200, 120] }]
keyboard = [{ id = 0, at = [0, 0], size = [200, 120], pinyin = false }]
sound = [{ id = 0, file = 'beep.wav', on_end = ['BA 01'] }]
music = [{ id = 0, file = 'beep.wav' }]
";

/// Commands that name no record, or need more than its number.
const BODIES: &[&str] = &[
    "8E01",
    "8E00",
    "BA03",
    "BC02",
    "BC01",
    "CB09",
    "CC2A",
    "CE01",
    "CD00",
    "F710",
    "8B",
    "8D",
    "8C1A0C1F173B3A00",
    "8500",
    "8501",
    "A100",
    "A300",
    "8900",
    "DB00",
    "9500",
    "9ED9",
    "A500",
    "8F0000000000010000",
    "B200001000500020",
    "B202FFF00010",
    "C00031",
    "C000383838",
    "B1000020",
    "B1000090",
    "B1010040",
    "B1010100",
    "B0000010",
    "B0000050",
    "DC0100100080",
    "980041",
    "910031",
    "91003031",
    "9F0141",
];

#[derive(Clone, Debug)]
enum Step {
    Command(Index),
    Touch(Touch),
    Tap(Point),
    Hotkey(bool),
    Wait(u64),
}

fn steps(most: usize) -> impl Strategy<Value = Vec<Step>> {
    let point = || (0..200, 0..120).prop_map(|(x, y)| Point::new(x, y));
    let step = prop_oneof![
        12 => any::<Index>().prop_map(Step::Command),
        1 => point().prop_map(|at| Step::Touch(Touch::Down(at))),
        2 => point().prop_map(|at| Step::Touch(Touch::Move(at))),
        1 => Just(Step::Touch(Touch::Up)),
        2 => point().prop_map(Step::Tap),
        1 => any::<bool>().prop_map(Step::Hotkey),
        3 => (1..900u64).prop_map(Step::Wait),
    ];
    prop::collection::vec(step, 0..most)
}

fn hex(text: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&text[at..at + 2], 16).unwrap();
    (0..text.len()).step_by(2).map(byte).collect()
}

fn at(millis: u64) -> Now {
    let uptime = Duration::from_millis(millis);
    let system = Timestamp::UNIX_EPOCH + uptime;
    Now { uptime, system }
}

/// A project with every kind of record that leaves state behind.
struct Bench(TempDir);

impl Bench {
    fn new() -> Self {
        let bench = Self(TempDir::new().unwrap());
        let widgets = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scenarios/widgets");
        fs::create_dir(bench.path("art")).unwrap();
        for file in fs::read_dir(widgets.join("art")).unwrap().flatten() {
            fs::copy(file.path(), bench.path("art").join(file.file_name())).unwrap();
        }
        let manifest = fs::read_to_string(widgets.join("panel.toml")).unwrap();
        let manifest = manifest.replace("[screen]", "[screen]\nhold = true");
        fs::write(bench.path("panel.toml"), [MORE, &manifest].concat()).unwrap();
        let veil = image::RgbaImage::from_pixel(200, 120, image::Rgba([9, 99, 199, 128]));
        veil.save(bench.path("veil.png")).unwrap();
        let dot = |frame| move |x, _| image::Rgba([255 * u8::from(x / 8 == frame), 0, 0, 255]);
        let frames = (0..5).map(|frame| image::RgbaImage::from_fn(40, 40, dot(frame)));
        image::codecs::gif::GifEncoder::new(fs::File::create(bench.path("film.gif")).unwrap())
            .encode_frames(frames.map(image::Frame::new))
            .unwrap();
        // 8 kHz, 16 bits, one channel, four samples.
        let format = "1000000001000100401F0000803E000002001000";
        let wav =
            format!("524946462C00000057415645666D7420{format}64617461080000000000000000000000");
        fs::write(bench.path("beep.wav"), hex(&wav)).unwrap();
        bench
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// An engine that has just started cold.
    fn engine(&self, now: Now) -> Engine {
        let environment = Environment {
            cache: Some(self.path("cache")),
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

/// [`BODIES`], and each command that shows a record by its number alone.
fn commands(engine: &Engine) -> Vec<Vec<u8>> {
    let mut by_key = BTreeMap::new();
    for body in (0x80..=0xFF).flat_map(|opcode| (0..4).map(move |id| vec![opcode, id])) {
        let key = Command::parse(&body)
            .ok()
            .and_then(|parsed| parsed.record());
        let is_shown = |key: &crate::protocol::RecordKey| {
            key.opcode.0 == body[0] && ![Opcode::SOUND, Opcode::MUSIC].contains(&key.opcode)
        };
        if let Some(key) =
            key.filter(|key| is_shown(key) && engine.project.directory.contains(*key))
        {
            by_key.insert(key, body);
        }
    }
    assert!(by_key.len() > 40);
    let listed = BODIES.iter().map(|body| hex(body));
    by_key.into_values().chain(listed).collect()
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
    let commands = commands(&bench.engine(at(0)));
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
    assert_eq!(hash, 688_089_308);
}
