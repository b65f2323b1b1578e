//! A small project with every kind of record, and commands for it, for properties and fuzzing.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use image::codecs::gif::GifEncoder;
use image::{Frame, Rgba, RgbaImage};

use crate::project::Project;
use crate::protocol::hex;
use crate::protocol::levetop::parse_command;

/// What the widgets' test project lacks.
const MORE: &str = include_str!("../tests/specimen/records.toml");

/// Commands that name no record, or need more than its number.
const BODIES: &str = include_str!("../tests/specimen/commands.txt");

/// A path in the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The text of its `panel.toml`.
pub fn manifest() -> io::Result<String> {
    let widgets = fs::read_to_string(in_repository("tests/scenarios/widgets/panel.toml"))?;
    Ok([MORE, &widgets.replace("[screen]", "[screen]\nhold = true")].concat())
}

/// Writes the project into `folder`, with a pinyin dictionary called `pinyin.yaml`.
pub fn write(folder: &Path) -> anyhow::Result<()> {
    let path = |name| folder.join(name);
    fs::create_dir_all(path("art"))?;
    for file in fs::read_dir(in_repository("tests/scenarios/widgets/art"))?.flatten() {
        fs::copy(file.path(), path("art").join(file.file_name()))?;
    }
    fs::create_dir_all(path("photos"))?;
    fs::copy(path("art/red.png"), path("photos/1.png"))?;
    fs::copy(path("art/stencil.png"), path("photos/2.png"))?;
    fs::write(path("panel.toml"), manifest()?)?;
    RgbaImage::from_pixel(200, 120, Rgba([9, 99, 199, 128])).save(path("veil.png"))?;
    let dot = |frame| move |x, _| Rgba([255 * u8::from(x / 8 == frame), 0, 0, 255]);
    let frames = (0..5).map(|frame| RgbaImage::from_fn(40, 40, dot(frame)));
    GifEncoder::new(fs::File::create(path("film.gif"))?).encode_frames(frames.map(Frame::new))?;
    // 8 kHz, 16 bits, one channel, four samples.
    let format = "1000000001000100401F0000803E000002001000";
    let wav = format!("524946462C00000057415645666D7420{format}64617461080000000000000000000000");
    fs::write(path("beep.wav"), hex::parse(&wav)?)?;
    // The engine looks no further than the header.
    fs::write(
        path("clip.mp4"),
        b"\0\0\0\x14ftypisom\0\0\0\0isom\0\0\0\x08moov",
    )?;
    let entries = "...\n啊\ta\t9\n阿\ta\t5\n饿\te\t7\n的\tde\t99\n大\tda\t50\n大的\tda de\t3\n";
    Ok(fs::write(path("pinyin.yaml"), entries)?)
}

/// Each command that names one of its records by a number alone, and some of every other kind.
pub fn commands(project: &Project) -> Vec<Vec<u8>> {
    let ids = [0, 1, 2, 3, 4, 5, 0x70, 0x7F];
    let all = (0x80..=0xFF).flat_map(|opcode| ids.map(|id| vec![opcode, id]));
    let by_number = all.filter(|body| {
        let key = parse_command(body).ok().and_then(|parsed| parsed.record());
        key.is_some_and(|key| project.directory.contains(key))
    });
    let listed = BODIES.split_whitespace().flat_map(hex::parse);
    by_number.chain(listed).collect()
}
