//! Damaged pictures, sounds and fonts, and damaged files in the cache.

use std::fs;
use std::io::Cursor;

use image::ImageFormat;

use super::bench::Bench;
use super::steps::{Player, TAP, WAIT};
use super::tape::Tape;
use crate::assets::{Environment, File, SoundReader};
use crate::project;

// The first byte of an input, modulo `KINDS`.
const PICTURE: u8 = 0;
const PHOTO: u8 = 1;
const GIF: u8 = 2;
const SOUND: u8 = 3;
const FONT: u8 = 4;
const CACHE: u8 = 5;
const KINDS: u8 = 6;

const TEXT: &[u8] = b"\xC0\x00 A8g%\xA8\xA6";

pub fn run(bench: &Bench, input: &[u8]) {
    let Some((kind, bytes)) = input.split_first() else {
        return;
    };
    fs::create_dir_all(bench.path("in")).expect("a folder");
    let file = File::Disk(bench.write("in/put", bytes));
    let (record, body): (_, &[u8]) = match kind % KINDS {
        PICTURE => (
            "picture = [{ id = 0, items = [{ file = 'in/put', at = [0, 0] }] }]",
            b"\x80\0",
        ),
        PHOTO => (
            "slideshow = [{ id = 0, folder = 'in', at = [0, 0], interval_ms = 9999 }]",
            b"\x81\0",
        ),
        GIF => (
            "gif = [{ id = 0, file = 'in/put', at = [-3, 0] }]",
            b"\x88\0",
        ),
        SOUND => return sound(&file),
        FONT => {
            bench.write("in/put", font(Tape(bytes)));
            (
                "text = [{ id = 0, font = 'in/put', at = [0, 0], size = 14, color = '#ffffff' }]",
                TEXT,
            )
        }
        _ => return cache(bench, Tape(bytes)),
    };
    if let Ok(loaded) = bench.load(manifest(record)) {
        let mut player = Player::start(loaded);
        player.execute(body);
        player.play(&[WAIT, 30, WAIT, 50]);
    }
}

fn manifest(records: &str) -> String {
    format!("format = 1\n{records}\n[screen]\nwidth = 64\nheight = 48")
}

fn sound(file: &File) {
    if let Ok(mut reader) = SoundReader::open(file)
        && let Ok(mut decoder) = reader.decoder()
    {
        while let Ok(Some(packet)) = reader.next_packet() {
            // The mixer passes over a bad packet too, and stops at a panic.
            if crate::panics::guard(|| drop(decoder.decode(&packet))).is_err() {
                return;
            }
        }
    }
}

/// The built-in font is too large to be an input. So an input changes it: a table, or past
/// those the directory, then a place in that and a byte.
fn font(mut tape: Tape<'_>) -> Vec<u8> {
    let whole = dejavu::sans_mono::regular();
    let entries = &whole[12..].as_chunks::<16>().0[..whole[5].into()];
    let mut font = whole.to_vec();
    while !tape.is_spent() {
        let (start, length) =
            entries
                .get(usize::from(tape.byte() % 24))
                .map_or((0, 320), |entry| {
                    let number =
                        |index: usize| u32::from_be_bytes(entry.as_chunks().0[index]) as usize;
                    (number(2), number(3))
                });
        let place = start + usize::from(tape.word()) % length;
        font[place] = tape.byte();
    }
    font
}

/// An input changes the converted files: a file, a place from its start or end, and a word.
fn cache(bench: &Bench, mut tape: Tape<'_>) {
    let source = bench.source(manifest(
        "gif = [{ id = 0, file = 'film.gif', at = [-3, 9] }]\n\
         scroll = [{ id = 0, files = ['art/stencil.png'], at = [0, 0], direction = 'up', interval_ms = 9 }]\n\
         needle = [{ id = 0, center = [30, 30], file = 'art/stencil.png' }]\n\
         keyboard = [{ id = 0, at = [0, 0], size = [64, 48], language = 'pinyin', field = { at = [0, 40], size = [64, 8] }, \
         candidates = { at = [0, 20], size = [64, 20] }, keys = [{ at = [0, 0], size = [20, 20], text = 'd' }] }]",
    ));
    let environment = Environment {
        cache: Some(bench.path("cache")),
        ..bench.environment()
    };
    let load = || project::load(&source, &environment).expect("the cache is disposable");
    drop(load());
    let list = |folder| {
        fs::read_dir(folder)
            .expect("the cache")
            .flatten()
            .map(|entry| entry.path())
    };
    let paths = list(bench.path("cache")).flat_map(list);
    let mut files: Vec<_> = paths
        .map(|path| (fs::read(&path).expect("a file"), path))
        .collect();
    // Their names differ from run to run.
    files.sort_by_key(|(bytes, _)| bytes.len());
    let mut damaged = files.clone();
    while !tape.is_spent() {
        let (which, place, word) = (tape.byte(), usize::from(tape.word()), tape.word());
        let (bytes, _) = &mut damaged[usize::from(which % 4) % files.len()];
        let count = bytes.len() / 2;
        match (which >> 6, place.checked_rem(count)) {
            (_, None) => {}
            (0, Some(place)) => bytes.as_chunks_mut().0[place] = word.to_ne_bytes(),
            (3, _) => bytes.truncate(place),
            (_, Some(place)) => bytes.as_chunks_mut().0[count - 1 - place] = word.to_ne_bytes(),
        }
    }
    let write = |(bytes, path): &(Vec<u8>, _)| {
        fs::write::<&std::path::PathBuf, _>(path, bytes).expect("a file")
    };
    damaged.iter().for_each(write);
    let mut player = Player::start(load()).damaged();
    for body in [&b"\x88\0"[..], b"\xD9\0", b"\xB1\0\0\x20", b"\xA6\0"] {
        player.execute(body);
        player.play(&[WAIT, 35, TAP, 9, 9]);
    }
    player.play(&[TAP, 9, 9, TAP, 9, 60]);
    drop(player);
    files.iter().for_each(write);
}

pub fn seeds(bench: &Bench) -> anyhow::Result<Vec<Vec<u8>>> {
    let seed = |kind, bytes: &[u8]| [&[kind], bytes].concat();
    let picture = image::open(bench.path("art/quarters.png"))?.thumbnail_exact(17, 9);
    let mut seeds = Vec::new();
    for (picture, format) in [
        (picture.to_rgb8().into(), ImageFormat::Jpeg),
        (picture.to_luma8().into(), ImageFormat::Jpeg),
        (picture.to_rgb8().into(), ImageFormat::Bmp),
        (picture.to_luma8().into(), ImageFormat::Bmp),
        (picture.to_rgba16().into(), ImageFormat::Png),
        (picture, ImageFormat::Png),
    ] {
        let mut file = Cursor::new(Vec::new());
        image::DynamicImage::write_to(&picture, &mut file, format)?;
        seeds.extend([PICTURE, PHOTO].map(|kind| seed(kind, file.get_ref())));
    }
    let film = fs::read(bench.path("film.gif"))?;
    // MPEG-1 layer 3 at 32 kbit/s and 44.1 kHz.
    let mp3 = [&b"\xFF\xFB\x10\x40"[..], &[0; 32], &[0x5A; 68]]
        .concat()
        .repeat(4);
    seeds.extend([PICTURE, GIF].map(|kind| seed(kind, &film)));
    seeds.extend([
        seed(SOUND, &mp3),
        seed(SOUND, &fs::read(bench.path("beep.wav"))?),
    ]);
    seeds.extend((0..24).map(|table| seed(FONT, &[table, 5, 0, 0xFF])));
    seeds.extend([0, 1, 2, 0x41, 0x42].map(|file| seed(CACHE, &[file, 2, 0, 0, 0])));
    Ok(seeds)
}
