//! A small project with every kind of record, and commands for it, for properties and fuzzing.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use image::codecs::gif::GifEncoder;
use image::{Frame, Rgba, RgbaImage};

use crate::project::Project;
use crate::protocol::{Command, hex};

/// What the widgets' test project lacks.
const MORE: &str = "\
gif = [{ id = 0, file = 'film.gif', at = [30, 30] }, { id = 1, file = 'film.gif', at = [175, -9], repeat = false, key = '#000000' }]
slideshow = [{ id = 0, files = ['art/red.png', 'art/stencil.png'], at = [40, 40], interval_ms = 150 }, { id = 0x70, folder = 'photos', at = [9, 9], size = [30, 20], interval_ms = 99 }]
translucent = [{ id = 0, file = 'art/red-page.png', at = [0, 0], opacity = 100 }]
bar = [{ id = 0, name = 'level', at = [10, 50], size = [90, 20], direction = 'right', color = '#ff8000' }, { id = 1, at = [80, 40], size = [15, 90], direction = 'up', color = '#ff8000', track = '#333333', radius = 6, max = 999 }]
image = [{ id = 0, file = 'veil.png' }, { id = 1, file = 'art/stencil.png' }]
keypad = [{ id = 0, at = [0, 0], size = [200, 120] }, { id = 1, at = [90, 9], size = [99, 99], cancel = true, password = true, max_length = 3, actions = ['patch'] }, { id = 2, at = [0, 0], size = [200, 120], max_length = 2, close_on_enter = false, clear_on_enter = false, report_refused = true, clear_code = 0x18 }]
keyboard = [{ id = 0, at = [0, 0], size = [200, 120], pinyin = false }, { id = 1, at = [0, 0], size = [200, 120], language = 'pinyin' }]
sound = [{ id = 0, file = 'beep.wav', on_end = ['BA 01'] }]
music = [{ id = 0, file = 'beep.wav' }]
video = [{ id = 0, file = 'clip.mp4', at = [5, 5], size = [160, 100], above = ['label', 'level', 'button', 'needle', 'patch', 'code'] }]
camera = [{ id = 0, at = [100, 40], size = [90, 70], above = ['needle', 'code'] }]
point = [{ id = 0, radius = 3, color = '#ffffff', at = [9, 9] }]
line = [{ id = 0, from = [-5, 3], to = [150, 99], color = '#00ff80', width = 3, round = true }]
circle = [{ id = 0, center = [90, 50], radius = 20, fill = '#804000', stroke = '#ffffff' }]
ellipse = [{ id = 0, center = [190, 9], radii = [30, 12], stroke = '#8080ff', stroke_width = 2 }]
polygon = [{ id = 0, points = [[9, 99], [60, 30], [120, 130]], fill = '#408040' }]
cylinder = [{ id = 0, center = [40, 90], radii = [20, 6], height = 30, fill = '#808080', stroke = '#000000' }]
box = [{ id = 0, from = [99, 60], to = [130, 90], depth = [9, -9], fill = '#800080' }]
table = [{ id = 0, at = [20, 20], cell = [20, 9], columns = 3, rows = 4, stroke = '#ffffff', header_row = '#000080' }]
";

/// Commands that name no record, or need more than its number.
const BODIES: &str = "
    8E01 8E00 BA03 BC02 BC01 BC00 CB09 CC2A CE01 CF01 CD00 CA01 F710 F800 F801 F802 B880 F980 B9
    8B 8D 8C1A0C1F173B3A00 BD BE BF 6001 9ED9 9EA0 9E9C 9E94 9EFB 9EA4
    8F0000000000010000 8F0000C00070000001 8F0000090009020000 DF0000400030 FA00001000100040003001
    B200001000500020 B2000063 B202FFF00010 B20300000064 B0000010 B0000050 B0010200
    B1000020 B1000090 B1010040 B1010100 DC0000200040 DC0100100080 DC0100100130 DC0101500020
    C00031 C001410A4243 980131 C000383838 C000383938 980041 900030 910031 91003031 91013130 910230 9F0041 9F0141
    FD000010001000B00060FFFFFF0000801401010041622063";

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
        let key = Command::parse(body).ok().and_then(|parsed| parsed.record());
        key.is_some_and(|key| project.directory.contains(key))
    });
    let listed = BODIES.split_whitespace().flat_map(hex::parse);
    by_number.chain(listed).collect()
}
