use std::collections::BTreeSet;
use std::fs;
use std::time::Duration;

use proptest::prelude::*;

use super::saved::{change_section, replace_number, resume, sections};
use super::steps::{DOWN, EXERCISE, MOVE, Player, UP, at, joined};
use super::*;
use crate::assets::Environment;
use crate::engine::{Now, Saved};
use crate::gfx::{Coverage, Face};
use crate::project;
use crate::protocol::levetop::parse_command;
use crate::protocol::{Opcode, hex};
use crate::testing::seeded;

fn target(name: &str) -> Target {
    Target::named(name).unwrap()
}

#[test]
fn every_target_passes_a_sample_of_its_seeds() {
    for target in TARGETS {
        let seeds = BENCH.with(target.seeds).unwrap();
        assert!(!seeds.is_empty(), "{}", target.name);
        for seed in seeds.iter().step_by(seeds.len().div_ceil(12)) {
            target.run(seed);
        }
    }
}

#[test]
#[should_panic = "a guard has caught a panic"]
fn a_panic_that_a_guard_catches_is_a_finding() {
    let decode = |_: &Bench, _: &[u8]| drop(crate::panics::guard(|| panic!("in a decoder")));
    Target::new("faulty", decode, |_| Ok(Vec::new())).run(&[]);
}

#[test]
#[should_panic = "the state cannot be saved"]
fn a_snapshot_that_fails_for_any_reason_but_its_size_is_a_finding() {
    joined(Err(postcard::Error::SerializeSeqLengthUnknown));
}

#[test]
fn a_state_that_is_too_large_to_save_is_no_finding() {
    let bench = Bench::new().unwrap();
    let items = ["{ file = 'veil.png', at = [1, 1] }"; 64].join(", ");
    let loaded = bench.load(format!(
        "format = 1\nscreen = {{ width = 64, height = 48 }}\n\
         picture = [{{ id = 0, name = 'many', items = [{items}] }}]\n\
         camera = [{{ id = 0, above = ['many'] }}]"
    ));
    let mut player = Player::start(loaded.unwrap());
    player.execute(b"\x80\0");
    assert_eq!(joined(player.engine.snapshot()), None);
    player.execute(b"\x80\x63");
}

#[test]
fn the_specimen_runs_every_kind_of_command() {
    let bench = Bench::new().unwrap();
    assert!(bench.commands.len() <= 256, "a step picks one by a byte");
    let runs = |body: &&Vec<u8>| {
        let mut engine = bench.engine(Saved::default(), Now::default());
        engine.execute(&[Opcode::INCREMENT.0, 1]);
        engine.execute(body).refusal.is_none()
    };
    let run = bench.commands.iter().filter(runs);
    let mut names: BTreeSet<_> = run.map(|body| Opcode(body[0]).name()).collect();
    names.extend(["unknown command", "icon"]);
    let all = (0x80..=0xFF).map(|opcode| Opcode(opcode).name());
    let missing: Vec<_> = all.filter(|name| !names.contains(name)).collect();
    assert_eq!(missing, [""; 0]);
    assert!((bench.commands.iter()).all(|body| parse_command(body).is_ok()));
}

#[test]
fn a_display_fed_only_damage_equals_the_picture_and_a_refusal_changes_nothing() {
    proptest!(seeded(100), |(steps in prop::collection::vec(any::<u8>(), 150))| {
        target("commands").run(&steps);
    });
}

#[test]
fn huge_numbers_in_a_saved_screen_do_not_make_the_resumed_engine_panic() {
    let bench = Bench::new().unwrap();
    let (mut resumed, mut refused) = (0, 0);
    for bodies in ["9C00 B880 8800", "9400 AE00 FB00", "B1000020", "A601 8170"] {
        let engine = bench.engine(Saved::default(), Now::default());
        let mut player = Player::new(engine, &[]);
        for body in bodies.split(' ') {
            player.execute(&hex::parse(body).unwrap());
        }
        player.play(&[DOWN, 100, 50, MOVE, 30, 120, UP]);
        let whole = player.engine.snapshot().unwrap().concat();
        let sections = sections(&whole).into_iter().enumerate();
        let places = sections
            .filter(|(_, it)| it.tag != "pixels")
            .flat_map(|(index, section)| {
                // The middle of a long one holds registers, or a needle's alphas.
                let length = section.data.len();
                let places = (0..length).filter(move |place| *place < 70 || place + 40 >= length);
                places.map(move |place| (index, place))
            });
        for (index, place) in places {
            for number in [u32::MAX.into(), u64::MAX] {
                let snapshot =
                    change_section(&whole, index, |data| replace_number(data, place, number));
                let steps = [&EXERCISE[..], &[0, 0]].concat();
                match resume(&bench, &snapshot, &[], at(Duration::from_millis(9)), &steps) {
                    true => resumed += 1,
                    false => refused += 1,
                }
            }
        }
    }
    assert!(resumed > 0 && refused > 0, "{resumed} and {refused}");
}

#[test]
fn a_damaged_picture_or_font_in_the_cache_is_converted_again() {
    let bench = Bench::new().unwrap();
    bench.write("font.ttf", dejavu::sans_mono::regular());
    let source = bench.source(
        "format = 1\nscreen = { width = 64, height = 48 }\n\
         scroll = [{ id = 0, files = ['art/red.png'], at = [0, 0], direction = 'up', interval_ms = 9 }]\n\
         text = [{ id = 0, font = 'font.ttf', at = [30, 9], size = 20, color = '#ffffff' }]",
    );
    let environment = Environment {
        cache: Some(bench.path("cache")),
        ..Environment::default()
    };
    let picture = || {
        let mut player = Player::start(project::load(&source, &environment).unwrap());
        player.execute(b"\xD9\0");
        player.execute(b"\xC0\x008");
        player.engine.screenshot()
    };
    let sound = picture();
    let list = |folder| {
        fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    let files = || list(bench.path("cache")).flat_map(list);
    let contents = || BTreeSet::from_iter(files().map(|path| fs::read(path).unwrap()));
    let whole = contents();
    assert!(whole.len() >= 2, "the cache lacks the picture or the font");
    let damages: [fn(&mut Vec<u8>); 4] = [
        // A whole picture of 0x0.
        |bytes| *bytes = [&bytes[..2], &[0; 14]].concat(),
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| bytes.extend([0; 64]),
        |bytes| bytes.fill(0),
    ];
    for damage in damages {
        for path in files() {
            let mut bytes = fs::read(&path).unwrap();
            damage(&mut bytes);
            fs::write(path, bytes).unwrap();
        }
        assert!(picture() == sound);
        assert!(contents() == whole, "a damaged file is still in the cache");
    }
}

#[test]
fn a_font_that_lacks_its_metrics_is_refused() {
    let whole = dejavu::sans_mono::regular();
    let is_taken = |bytes: Vec<u8>| Face::new(std::sync::Arc::new(bytes), 0).is_some();
    let entry = |tag: &[u8]| whole.windows(4).position(|name| name == tag).unwrap();
    let hhea = u32::from_be_bytes(*whole[entry(b"hhea") + 8..].first_chunk().unwrap());
    assert!(is_taken(whole.into()));
    // The last letters of two tables' names, and the number of advances.
    for place in [entry(b"head") + 2, entry(b"maxp") + 2, hhea as usize + 34] {
        let mut bytes = whole.to_vec();
        bytes[place..place + 2].fill(0);
        assert!(!is_taken(bytes), "zeros at {place}");
    }
}

#[test]
fn a_saved_coverage_must_have_its_runs_in_order_in_bounds_and_with_their_alphas() {
    let is_taken = |runs: &[(i32, i32, u16, Option<u32>)]| {
        let bytes = postcard::to_stdvec(&([0, 0, 4, 2], runs, vec![9u8; 3])).unwrap();
        postcard::from_bytes::<Coverage>(&bytes).is_ok()
    };
    assert!(is_taken(&[(0, 0, 4, None), (2, 1, 2, Some(1))]));
    assert!(!is_taken(&[(0, 1, 1, None), (0, 0, 1, None)]));
    assert!(!is_taken(&[(1, 0, 4, None)]));
    assert!(!is_taken(&[(0, 2, 1, None)]));
    assert!(!is_taken(&[(0, 0, 2, Some(2))]));
    assert!(!is_taken(&[(0, 0, 1, Some(17_644))]));
}
