use std::cell::Cell;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::time::Duration;

use jiff::Timestamp;
use proptest::prelude::*;
use proptest::sample::Index;
use tempfile::TempDir;

use super::{Damaged, restart_clips, upgrade};
use crate::assets::{Environment, Source};
use crate::engine::{Engine, Input, Now, Output, Request, Touch, TouchSource, UpdateNews};
use crate::gfx::{Frame, Point};
use crate::layers::{Depth, SectionWriter, Sections};
use crate::project::load;
use crate::protocol::{Event, Opcode, Playback, hex};
use crate::records::Viewer;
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
        Step::Touch(touch) => engine.handle(Input::Touch(source, *touch)),
        Step::Tap(point) => {
            engine.handle(Input::Touch(source, Touch::Down(*point)));
            engine.handle(Input::Touch(source, Touch::Up));
        }
        Step::Hotkey(is_down) => engine.handle(Input::Hotkey("button", *is_down)),
        Step::CancelHotkey => engine.handle(Input::CancelHotkey("button")),
        Step::CancelPresses => engine.handle(Input::CancelPresses),
        Step::Wait(millis) => engine.advance(at(engine.uptime().as_millis() as u64 + millis)),
        Step::Media(file, form) => bench.set_media(*file, *form),
        Step::UpdateCard(news) => engine.show_update(news.clone()),
        Step::TestPattern(millis) => engine.show_test_pattern(None, Duration::from_millis(*millis)),
        Step::Frame(color) => deliver_frame(engine, Some(*color)),
    }
    (reply, engine.take_outputs())
}

/// Fills the video's window with a colour, or empties it.
fn deliver_frame(engine: &mut Engine, color: Option<u16>) {
    if let Some(Request::PlayVideo { feed, .. }) = engine
        .core
        .stack
        .get_as::<Viewer>(Depth::VIDEO)
        .and_then(|video| video.request(false))
    {
        let words = |color| Box::new(vec![color; feed.size.area()]);
        let frame = |color| Frame::new(words(color), feed.size, feed.size.width as usize);
        engine.deliver_frame(feed.ticket, color.and_then(frame));
    }
}

fn assert_same(resumed: &Engine, original: &Engine) {
    assert!(resumed.screenshot() == original.screenshot(), "the view");
    let beneath = resumed.core.cx.surface.screen() == original.core.cx.surface.screen();
    assert!(beneath, "the screen beneath the overlays");
    let facts = |engine: &Engine| {
        let registers: (Vec<u8>, u8) = engine.core.cx.values.registers.clone().into();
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
        let mut resumed = bench.engine(original.core.cx.clock.now);
        resumed.resume(&saved, &entries).unwrap();

        // What a resume is known to end.
        original.core.stack.close_where(|id| id.depth > Depth::HOLD, &mut original.core.cx);
        deliver_frame(&mut original, None);
        restart_clips(&mut original.core);
        original.core.cancel_presses();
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
        assert_eq!(resumed.core.cx.values.registers.get(1), 0, "{steps:?}");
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
        engine.handle(Input::Touch(
            TouchSource::Device,
            Touch::Down(Point::new(130, 30)),
        ));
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
        assert_eq!(engine.resume(snapshot, entries), Err(Damaged));
        assert_same(&engine, &bench.engine(at(millis)));
        assert_eq!(engine.take_outputs(), [Output::Event(Event::Started)]);
    }
}

#[test]
fn a_section_of_a_later_release_is_passed_over_unless_it_replaces_a_known_one() {
    let bench = Bench::new();
    let mut first = bench.engine(at(0));
    first.execute(&hex("BA03"));
    for (tag, outcome, level) in [("variables", Ok(()), 3), ("light", Err(Damaged), 15)] {
        let mut later = SectionWriter::new(9);
        later.add(tag, 2, &[7u8, 1]);
        let bytes = [later.finish().unwrap().concat(), snapshot(&mut first)].concat();
        let mut second = bench.engine(at(0));
        assert_eq!(second.resume(&bytes, &[]), outcome);
        assert_eq!(second.brightness(), level);
    }
}

/// If this fails, a type in that section has changed. Raise its version and keep reading the old
/// one. A new picture or action in the specimen may change a hash too, and needs no new version.
#[test]
fn each_section_has_the_format_of_its_version() {
    let bench = Bench::new();
    let mut engine = bench.engine(at(7));
    let bodies = "9C00 A000 A200 C901 9400 B300 B20100050006 8800 D900 8170 9D00 AE00 FB00 A400 B880 CC07 8B 8E01";
    engine.journal();
    for body in bodies.split(' ') {
        assert_eq!(engine.execute(&hex(body)).refusal, None, "{body}");
    }
    engine.handle(Input::Touch(
        TouchSource::Device,
        Touch::Down(Point::new(5, 6)),
    ));
    // Items are stored in no fixed order.
    let items = &mut engine.core.cx.surface.items;
    items.footprints.retain(|key, _| key.opcode == Opcode::GIF);
    items.raised.clear();
    let hash = |bytes: &[u8]| xxhash_rust::xxh32::xxh32(bytes, 0) as u16;
    let mut found = vec![format!("journal {:04X}", hash(&engine.journal().entries))];
    for section in Sections::new(&snapshot(&mut engine)).unwrap() {
        let name = section.record.map_or(section.tag, |key| key.kind_name());
        found.push(match section.tag {
            "pixels" | "hold" => {
                format!("{name} {} of {} bytes", section.version, section.data.len())
            }
            _ => format!("{name} {} {:04X}", section.version, hash(section.data)),
        });
    }
    let expected = "journal FB2A, time 1 5E98, surface 1 F2AB, values 1 35AA, light 1 AE5B, settings 1 \
        D969, targets 1 34CD, presses 1 D06D, slider reports 1 90BC, player 1 D474, pager 1 \
        CA11, slider 1 41BF, curve 1 5D05, GIF 1 87C1, scroll 1 AD25, slideshow 1 CBD2, \
        weekday 1 D26E, video 1 28BA, camera 1 3201, keypad 1 E79E, calibration 1 E540, hold \
        1 of 48000 bytes, pixels 1 of 96000 bytes, pictures 1 B03E";
    assert_eq!(found.join(", "), expected);
}

#[test]
fn a_snapshot_of_format_1_goes_on_with_all_that_it_held() {
    // Written by that format's code at 60 ms. It ran `BODIES` at 7 ms, and then a finger came
    // down on button 0, and keypad 0 was opened. Registers 1 to 255 and the pixels are left out.
    const BODIES: &str =
        "9C00 A000 A200 C901 9400 B300 B20100050006 8800 9200 D900 AE00 B880 CC07 BA05 F710";
    const HEAD: &str = "00808ECE1C00809C9C391C010101010000000101010100000001010100000000010100000000000000800280\
        02010200000003880000C09FAB030100C0E18233010100920000C09FAB0301010000D90000C09FAB030100C0\
        E182330001A400000000000000000001C002C801C002C8010201A000AC02B401FC02DC010100000105000000\
        0000000000000000800207";
    const TAIL: &str = "00050110018800003C3C8C018C0100029B04C80128980250010100010100A000AC02B401FC02DC0101000001\
        050001A2000000C801F00100000001940028281E00019C0000009003F0010000000000010101000002050600\
        00020102B8000109010000000101AE00C80150FC02DC0102B1009800";
    // Register 0 is incremented, and the finger lifts.
    const JOURNAL: &str = "00808ECE1C00809C9C390102CE0000808ECE1C00809C9C39020002";
    let bench = Bench::new();
    let mut expected = bench.engine(at(7));
    BODIES
        .split(' ')
        .for_each(|body| _ = expected.execute(&hex(body)));
    expected.advance(at(60));
    let touch = |touch| Input::Touch(TouchSource::Device, touch);
    expected.handle(touch(Touch::Down(Point::new(160, 100))));
    expected.execute(&hex("A400"));
    let pixels = bytemuck::cast_slice(&expected.core.cx.surface.planes().concat()).to_vec();
    let old = [hex(HEAD), vec![0; 255], hex(TAIL), pixels].concat();
    expected.execute(&hex("CE00"));
    expected.handle(touch(Touch::Up));

    let mut resumed = bench.engine(at(60));
    let sections = upgrade(&old, resumed.size()).unwrap();
    resumed.resume(&sections, &hex(JOURNAL)).unwrap();
    let registers = &resumed.core.cx.values.registers;
    assert_eq!([registers.get(0), registers.get(1)], [8, 1]);
    assert_eq!((resumed.brightness(), resumed.volume()), (5, 0x10));
    let restarted = resumed.take_outputs();
    let is_both = matches!(
        restarted[..],
        [
            Output::Media(Request::ShowCamera { .. }),
            Output::Media(Request::PlayEffect(_))
        ]
    );
    assert!(is_both, "{restarted:?}");
    assert_same(&resumed, &expected);
    for engine in [&mut resumed, &mut expected] {
        engine.execute(&hex("A500"));
        engine.execute(&hex("B2010030"));
        engine.advance(at(1200));
    }
    assert_same(&resumed, &expected);
    assert_eq!(resumed.touch_areas(), expected.touch_areas());
    assert_eq!(resumed.core.cx.targets.swipe, Some(1));
}
