use std::cell::Cell;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::time::Duration;

use jiff::Timestamp;
use proptest::prelude::*;
use proptest::sample::Index;
use tempfile::TempDir;

use super::Unfit;
use crate::engine::{Engine, Now, Output, Request, Touch, TouchSource, UpdateNews};
use crate::gfx::{Frame, Point};
use crate::project::{Environment, Source, load};
use crate::protocol::{Event, Opcode, Playback, hex};
use crate::specimen;

/// A project whose records all come from the media folder.
const MEDIA_PROJECT: &str = "
format = 1
screen = { width = 200, height = 120, hold = true }
picture = [{ id = 0, items = [{ file = 'media:page.png', at = [0, 0] }] }, { id = 1, items = [{ file = 'media:absent.png', at = [20, 20] }] }]
button = [{ id = 0, name = 'button', file = 'media:absent.png', pressed = 'media:page.png', at = [90, 50], actions = ['CE 01', 'B8 00'] }]
area = [{ id = 0, at = [0, 0], size = [200, 120], actions = ['CE 02', '80 01'] }]
keypad = [{ id = 0, at = [0, 0], size = [200, 120], file = 'media:page.png' }]
scroll = [{ id = 0, files = ['media:absent.png', 'art/red.png'], at = [20, 60], direction = 'left', interval_ms = 40 }]
slide_in = [{ id = 0, file = 'media:absent.png', at = [120, 60], direction = 'up', interval_ms = 200 }]
slideshow = [{ id = 0, files = ['media:absent.png', 'art/blue.png'], at = [150, 10], interval_ms = 300 }]
analog_clock = [{ id = 0, center = [60, 40], radius = 20, face = 'media:absent.png' }]
gallery = [{ id = 0, files = ['media:page.png', 'art/green-page.png'] }]
sound = [{ id = 0, file = 'media:beep.wav', on_end = ['CE 03'] }]
video = [{ id = 0, file = 'media:clip.mp4', at = [5, 5], size = [60, 40], on_end = ['CE 04'] }]
";

const MEDIA_COMMANDS: &str = "8000 8001 8501 A000 A100 A200 A400 A500 D900 DB00 D800 8100 8400 9300 \
    B400 B800 B880 FB00 FA00001000100040003001 8E01 8E00 8E00";

/// Each file of the media folder, and the specimen's files that it may be.
const MEDIA_FILES: [(&str, [&str; 3]); 4] = [
    (
        "absent.png",
        ["art/yellow.png", "art/quarters.png", "art/red.png"],
    ),
    (
        "page.png",
        ["art/blue-page.png", "art/red-page.png", "veil.png"],
    ),
    ("beep.wav", ["beep.wav"; 3]),
    ("clip.mp4", ["clip.mp4"; 3]),
];

#[derive(Clone, Debug)]
enum Step {
    Command(Index),
    Touch(Touch),
    Tap(Point),
    Hotkey(bool),
    CancelHotkey,
    CancelPresses,
    Wait(u64),
    /// One of [`MEDIA_FILES`] becomes one of its forms, or goes.
    Media(usize, Option<usize>),
    UpdateCard(UpdateNews),
    TestPattern(u64),
    /// A frame of this colour comes for each video.
    Frame(u16),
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
        3 => media_change(),
        1 => prop_oneof![
            2 => Just(Step::UpdateCard(UpdateNews::Installed)),
            1 => Just(Step::UpdateCard(UpdateNews::Working(50))),
            1 => (1..400u64).prop_map(Step::TestPattern),
        ],
        1 => any::<u16>().prop_map(Step::Frame),
    ];
    prop::collection::vec(step, 0..most)
}

fn media_change() -> impl Strategy<Value = Step> {
    let form = prop::option::weighted(0.7, 0..3usize);
    (0..MEDIA_FILES.len(), form).prop_map(|(file, form)| Step::Media(file, form))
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
        fs::create_dir(bench.path("media")).unwrap();
        bench
    }

    /// With [`MEDIA_PROJECT`] in the specimen's place.
    fn of_media() -> Self {
        let bench = Self::new();
        fs::write(bench.path("panel.toml"), MEDIA_PROJECT).unwrap();
        bench
    }

    /// A link is used, since a file that is written twice within a tick would look unchanged.
    fn set_media(&self, file: usize, form: Option<usize>) {
        let (name, forms) = MEDIA_FILES[file];
        let link = self.path("media").join(name);
        // It may be gone already.
        let _ = fs::remove_file(&link);
        if let Some(form) = form {
            symlink(self.path(forms[form]), link).unwrap();
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// An engine that has just started cold.
    fn engine(&self, now: Now) -> Engine {
        let environment = Environment {
            cache: Some(self.path("cache")),
            media: self.path("media"),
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
fn play(
    bench: &Bench,
    engine: &mut Engine,
    step: &Step,
    commands: &[Vec<u8>],
) -> (Option<Vec<u8>>, Vec<Output>) {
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
        Step::Media(file, form) => bench.set_media(*file, *form),
        Step::UpdateCard(news) => engine.show_update(news.clone()),
        Step::TestPattern(millis) => engine.show_test_pattern(None, Duration::from_millis(*millis)),
        Step::Frame(color) => deliver_frame(engine, Some(*color)),
    }
    (reply, engine.take_outputs())
}

/// Fills the video's window with a colour, or empties it.
fn deliver_frame(engine: &mut Engine, color: Option<u16>) {
    if let Some(Request::PlayVideo { feed, .. }) = engine.video_request(false) {
        let words = |color| Box::new(vec![color; feed.size.area()]);
        let frame = |color| Frame::new(words(color), feed.size, feed.size.width as usize);
        engine.deliver_frame(feed.ticket, color.and_then(frame));
    }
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
    assert_resumes_equal(&bench, &commands);
}

#[test]
fn a_resumed_engine_equals_the_original_whatever_happens_to_the_media_folder() {
    let commands: Vec<_> = MEDIA_COMMANDS.split_whitespace().map(hex).collect();
    assert_resumes_equal(&Bench::of_media(), &commands);
}

/// Saves an engine as the daemon does, resumes it after a change of the media folder, and
/// compares the two through more steps.
fn assert_resumes_equal(bench: &Bench, commands: &[Vec<u8>]) {
    const CASES: u32 = 200;
    let (cases, replays) = (Cell::new(0), Cell::new(0));
    let meanwhile = prop::collection::vec(media_change(), 0..5);
    proptest!(crate::testing::seeded(CASES), |(before in steps(50), journalled in steps(15), meanwhile in meanwhile, after in steps(25))| {
        (0..MEDIA_FILES.len()).for_each(|file| bench.set_media(file, Some(0)));
        let mut original = bench.engine(at(0));
        for step in &before {
            play(bench, &mut original, step, commands);
        }
        let mut saved = snapshot(&mut original);
        for step in &journalled {
            play(bench, &mut original, step, commands);
            if original.journal().has_gap {
                saved = snapshot(&mut original);
            }
        }
        let entries = original.journal().entries.clone();
        cases.set(cases.get() + 1);
        replays.set(replays.get() + u32::from(!entries.is_empty()));
        for step in &meanwhile {
            play(bench, &mut original, step, commands);
        }
        let mut resumed = bench.engine(original.now);
        resumed.resume(&saved, &entries).unwrap();

        // What a resume is known to end.
        (original.update_card, original.test_pattern) = (None, None);
        deliver_frame(&mut original, None);
        original.restart_media();
        original.cancel_touch();
        prop_assert_eq!(resumed.take_outputs(), original.take_outputs());
        assert_same(&resumed, &original);
        for step in &after {
            let outcome = play(bench, &mut original, step, commands);
            prop_assert_eq!(play(bench, &mut resumed, step, commands), outcome);
            assert_same(&resumed, &original);
        }
    });
    // The ARM9 runs only a few cases, by PROPTEST_CASES, and a share of those would say nothing.
    let least = if cases.get() < CASES {
        1
    } else {
        CASES / 2 + 1
    };
    assert!(replays.get() >= least, "too few cases had a journal");
}

#[test]
fn only_what_a_replay_could_not_repeat_calls_for_a_checkpoint() {
    let bench = Bench::new();
    let mut engine = bench.engine(at(0));
    snapshot(&mut engine);
    for body in specimen::commands(engine.project()) {
        // A display that is held keeps a video's frame.
        engine.execute(&hex("BD"));
        engine.execute(&body);
        assert!(!engine.journal().has_gap, "{body:02X?}");
    }
    bench.set_media(0, Some(0));
    assert_eq!(engine.execute(&hex("D97F")).refusal, None);
    assert!(engine.journal().has_gap);
}

#[test]
fn holding_the_display_over_a_video_or_a_held_button_calls_for_a_checkpoint() {
    let bench = Bench::new();
    for (body, step) in [("FB00", Step::Frame(0x1234)), ("A000", Step::Hotkey(true))] {
        let mut engine = bench.engine(at(0));
        assert_eq!(engine.execute(&hex(body)).refusal, None);
        play(&bench, &mut engine, &step, &[]);
        snapshot(&mut engine);
        engine.execute(&hex("8E01"));
        assert!(engine.journal().has_gap, "{body}");
    }
}

#[test]
fn a_photo_frame_whose_folder_has_gone_waits_for_it_after_a_resume() {
    let bench = Bench::new();
    let mut first = bench.engine(at(0));
    assert_eq!(first.execute(&hex("8170")).refusal, None);
    let mut resumed = bench.engine(at(5));
    fs::remove_dir_all(bench.path("photos")).unwrap();
    resumed.resume(&snapshot(&mut first), &[]).unwrap();
    assert!(matches!(resumed.take_outputs()[..], [Output::WantPhoto(_)]));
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
            play(&bench, &mut original, step, &[]);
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
