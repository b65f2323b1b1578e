//! What an earlier run left: the saved screen behind its checksums, and the small files.

use std::fs;
use std::os::unix::fs::symlink;
use std::time::Duration;

use super::bench::Bench;
use super::steps::{DOWN, EXERCISE, MOVE, Player, UP, at};
use super::tape::Tape;
use crate::bundle::installed::Installed;
use crate::daemon::read_settings;
use crate::engine::{Now, Saved};
use crate::layers::{Section, Sections};
use crate::update::{CardHistory, CrashCount};

/// As the first byte, it makes the rest the text of each small file.
const FILES: u8 = 0xFF;

pub fn run(bench: &Bench, input: &[u8]) {
    match input {
        [FILES, text @ ..] => files(bench, text),
        _ => screen(bench, Tape(input)),
    }
}

/// The input has four pieces: the steps before a snapshot, those in its journal, the damage to
/// both, and the steps after the resume. Random bytes would seldom have planes of the right length.
fn screen(bench: &Bench, mut tape: Tape<'_>) {
    let engine = bench.engine(Saved::default(), Now::default());
    let mut first = Player::new(engine, &bench.commands).damaged();
    first.play(tape.piece());
    let mut snapshot = first.engine.snapshot().expect("a snapshot").concat();
    first.engine.journal();
    first.play(tape.piece());
    let mut entries = std::mem::take(&mut first.engine.journal().entries);
    for &[low, high, bits, near] in tape.piece().as_chunks().0 {
        let power = 1u64.checked_shl((bits % 80).into()).unwrap_or(0);
        let damage = |bytes: &mut Vec<u8>| {
            let place = match usize::from(low) % bytes.len().max(1) {
                place if high & 0x40 == 0 => place,
                place => bytes.len().saturating_sub(place + 1),
            };
            replace_number(bytes, place, power.wrapping_add_signed((near as i8).into()));
        };
        match high {
            ..0xC0 => snapshot = change_section(&snapshot, usize::from(high & 0x3F), damage),
            _ => damage(&mut entries),
        }
    }
    let now = at(first.engine.uptime() + Duration::from_millis(300));
    resume(bench, &snapshot, &entries, now, tape.0);
}

/// A snapshot's sections. It must be whole.
pub fn sections(snapshot: &[u8]) -> Vec<Section<'_>> {
    Sections::new(snapshot).expect("whole sections").collect()
}

/// Changes the data of the section with this number, counted round, and keeps its length right.
pub fn change_section(snapshot: &[u8], number: usize, change: impl Fn(&mut Vec<u8>)) -> Vec<u8> {
    let (sections, mut bytes) = (sections(snapshot), Vec::new());
    for (index, section) in sections.iter().enumerate() {
        let mut data = section.data.to_vec();
        if index == number % sections.len() {
            change(&mut data);
        }
        let head = (section.tag, section.version, section.record, data.len());
        bytes = postcard::to_extend(&head, bytes).expect("a section's head");
        bytes.extend(data);
    }
    bytes
}

/// Goes on from a saved screen that may be damaged, or else from the cold start.
pub fn resume(bench: &Bench, snapshot: &[u8], entries: &[u8], now: Now, steps: &[u8]) -> bool {
    let mut engine = bench.engine(Saved::default(), now);
    let is_resumed = engine.resume(snapshot, entries).is_ok();
    if is_resumed {
        Player::new(engine, &bench.commands).damaged().play(steps);
    }
    is_resumed
}

/// Puts another number in place of the one that postcard would read at `place`.
pub fn replace_number(bytes: &mut Vec<u8>, place: usize, number: u64) {
    if let Some(last) = bytes[place..].iter().position(|byte| *byte < 0x80) {
        let number = postcard::to_stdvec(&number).expect("a number");
        bytes.splice(place..=place + last, number);
    }
}

fn files(bench: &Bench, text: &[u8]) {
    let state = bench.path("state");
    // The last input may have left it.
    let _ = fs::remove_dir_all(&state);
    for slot in ["projects/1/files", "projects/2/files"] {
        fs::create_dir_all(state.join(slot)).expect("a folder");
    }
    symlink("projects/2/files", state.join("project")).expect("a link");
    for name in ["cards.toml", "trial", "projects/2/install.toml"] {
        bench.write(&format!("state/{name}"), text);
    }
    let mut history = CardHistory::open(state.clone());
    history.set("0", history.get("0")).expect("a new history");
    CrashCount::new(state.clone()).note_start(2);
    let installed = Installed::new(state.clone(), bench.environment());
    installed.recover().expect("a recovery");
    installed.prove(2).expect("the end of a trial");
    let has_previous = installed.current().is_some_and(|now| now.has_previous);
    assert_eq!(installed.abandon().is_ok(), has_previous);
    assert!(state.join("project").is_dir(), "the project is lost");
    if let Ok(saved) = read_settings(&bench.write("state/settings.toml", text)) {
        let mut player = Player::new(bench.engine(saved, Now::default()), &bench.commands);
        for body in [[0x92, 0], [0x93, 0], [0x9D, 0], [0x8D, 0], [0x96, 0]] {
            player.execute(&body);
        }
        player.play(&EXERCISE);
    }
}

pub fn seeds(bench: &Bench) -> anyhow::Result<Vec<Vec<u8>>> {
    let screens = (0..bench.commands.len()).map(|index| {
        let index = index as u8;
        let before = [8, 0, index, DOWN, 100, 50, MOVE, 30, 120];
        let (journal, damage) = ([1, UP], [4, index % 4, 0x40 | (index % 12), 31, 0]);
        [&before[..], &journal, &damage, &EXERCISE, &[0, index]].concat()
    });
    let texts = [
        "clock_offset_ms = -99999\n[device_calibration]\nx = [65536, 0, 9]\ny = [0, 65536, -9]",
        "[bundles.0]\ntries = 255\ninstalled = false",
        "standing = 'trial'\nprevious = 1\nbundle = '0'",
    ];
    let files = texts.map(|text| [&[FILES], &b"format = 1\n"[..], text.as_bytes()].concat());
    Ok(screens.chain(files).collect())
}
