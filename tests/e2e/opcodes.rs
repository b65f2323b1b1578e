//! Every opcode in the protocol tables of the three chips' datasheets runs.

use std::collections::BTreeSet;

use crate::support::*;

const LT268C: &str = "
    80 81 84 88 89 8A 8B 8C 8D 8F 90 91 92 98 9A 9D 9E A0 A1 A2 A3 A4 A5 B0 B8 B9 BA BC BE BF
    C0 C1 C2 C3 CA CB CC CD CE CF D8 D9 DB DC DF E0 E1 E2 E3 E4 E5 E6 E7 E8 E9 EA EB EC ED EE EF
    F4 F6";

const LT3688: &str = "
    80 81 82 84 85 88 89 8A 8C 8D 8F 90 91 92 94 95 96 97 98 9A 9B 9C A0 A1 A2 A3 A4 A5 B0 B1
    BA BC BD BE BF C0 C1 C2 C3 D8 D9 DB DC DF E0 E1 E2 E3 E4 E5 E6 E7 E8 E9 EA EB EC ED EE EF
    F0 F1 F2 F3 F4 F5 F6 F7 F8 F9 FA FB FC FD";

const LT776: &str = "
    80 81 82 84 85 88 89 8A 8B 8C 8D 8E 8F 90 91 92 93 94 95 96 97 98 9A 9B 9C 9D 9E 9F
    A0 A1 A2 A3 A4 A5 A6 A7 AE AF B0 B1 B2 B3 B4 B8 B9 BA BC BD BE BF C0 C1 C2 C3 C9 CA CB CC CD
    CE CF D0 D1 D2 D3 D8 D9 DB DC DF E0 E1 E2 E3 E4 E5 E6 E7 E8 E9 EA EB EC ED EE EF
    F0 F1 F2 F3 F4 F5 F6";

/// Sound, video and the camera.
const MEDIA: &str = "AE AF B8 B9 F8 F9 FA FB";

/// Only the panel sends this one.
const ICON_EVENT: &str = "9B";

const TEXTS: &str = "C0 C1 C2 C3 D0 D1 D2 D3 FC";

/// A table, and the keys of each of its records but `id`, which is 0.
fn tables() -> Vec<(&'static str, Vec<String>)> {
    let one = |table, keys: &[&str]| (table, vec![keys.join(", ")]);
    let each = |keys: &str, variants: &[&str]| -> Vec<String> {
        let record = |variant| format!("{keys}, {variant}");
        variants.iter().map(record).collect()
    };
    let opcodes = |keys: &str, list| -> Vec<String> {
        let record = |opcode| format!("{keys}, opcode = {opcode}");
        bytes(list).into_iter().map(record).collect()
    };
    let (at, size, center) = ("at = [0, 0]", "size = [160, 120]", "center = [50, 50]");
    let (file, files) = ("file = 'a.png'", "files = ['a.png']");
    let (color, track) = ("color = '#ffffff'", "track = '#000000'");
    let (up, pace) = ("direction = 'up'", "interval_ms = 1000");
    let (corners, ring) = ("from = [9, 9], to = [40, 40]", "radius = 9, width = 3");
    let (stroke, fill) = ("stroke = '#ffffff'", "fill = '#000000'");
    let inks = [stroke, fill, &format!("{stroke}, {fill}")];
    let text = format!("{at}, size = 12, {color}");
    let week = format!("files = {:?}", ["a.png"; 7]);
    let trace = format!("channels = [{{ channel = 0, {color} }}]");
    let rectangles = [
        each(corners, &inks),
        each(&format!("{corners}, radius = 4"), &inks),
    ];
    let polygons = [
        each("points = [[0, 0], [9, 0], [9, 9]]", &inks),
        each("points = [[0, 0], [9, 0], [9, 9], [0, 9]]", &inks[..2]),
        each(
            "points = [[0, 0], [9, 0], [9, 9], [5, 12], [0, 9]]",
            &inks[..2],
        ),
    ];
    vec![
        (
            "picture",
            opcodes(&format!("items = [{{ {file}, {at} }}]"), "80 8A"),
        ),
        ("text", opcodes(&text, TEXTS)),
        ("glyph_text", opcodes(&text, "90 91 9F")),
        ("circle", each(&format!("{center}, radius = 9"), &inks)),
        ("ellipse", each(&format!("{center}, radii = [9, 5]"), &inks)),
        ("rectangle", rectangles.concat()),
        ("polygon", polygons.concat()),
        one("translucent", &[file, at, "opacity = 99"]),
        one("image", &[file]),
        one("slideshow", &[files, at, pace]),
        one("gif", &["file = 'a.gif'", at]),
        one("slide_in", &[file, at, up, pace]),
        one("scroll", &[files, at, up, pace]),
        one("qr", &[at, "module = 1"]),
        one("bar", &[at, size, up, color]),
        one("needle", &[center, color, "length = 9, width = 1"]),
        one("ring", &[center, ring, color]),
        one("curve", &[at, size, &trace, "min = 0, max = 9"]),
        one("point", &[at, color, "radius = 1"]),
        one("line", &[corners, color]),
        one("cylinder", &[center, fill, "radii = [9, 5], height = 9"]),
        one("box", &[corners, fill, "depth = [5, -5]"]),
        one(
            "table",
            &[at, stroke, "cell = [9, 9], columns = 2, rows = 2"],
        ),
        one("button", &[file, at]),
        one("area", &[at, size]),
        one("slider", &[at, size, up, color, track]),
        one(
            "ring_slider",
            &[center, ring, color, track, "start = 0, sweep = 90"],
        ),
        one("pager", &["pages = [{ file = 'a.png' }]"]),
        one("gallery", &[files]),
        one("swipe", &["up = []"]),
        one("keypad", &[at, size]),
        one("keyboard", &[at, size]),
        one("digital_clock", &[&text, "format = '%H'"]),
        one("analog_clock", &[center, "radius = 20"]),
        one("weekday", &[at, &week]),
        one("macro", &["actions = ['BA 0F']"]),
    ]
}

/// A project with `more`, and a record of every kind but sound, video and the camera.
pub fn project_with(more: &str) -> Project {
    let mut records = more.to_owned();
    for (table, all) in tables() {
        let all: Vec<_> = all
            .iter()
            .map(|keys| format!("{{ id = 0, {keys} }}"))
            .collect();
        records += &format!("{table} = [{}]\n", all.join(", "));
    }
    let project = Project::new(&records).solid("a.png", [8, 8], RED);
    project.picture("a.gif", alpha_bands(RED, &[255]))
}

/// What follows the opcode in a well-formed command.
fn parameters(opcode: u8) -> &'static str {
    match opcode {
        0x8B | 0x8D | 0xBD | 0xBE | 0xBF => "",
        0x8C => "19 01 01 00 00 00 03",
        0x8F => "00 00 00 00 00 00 00 00",
        0x9E => "A0",
        0xB0..=0xB2 => "00 00 05",
        0xBC => "01",
        0xDC => "00 00 00 00 5A",
        0xFD => "00 00 00 00 00 00 40 00 20 FF FF FF 00 00 00 10 00 00 00 '1'",
        0x90 | 0x91 | 0x98 | 0x9F => "00 '1'",
        _ if bytes(TEXTS).contains(&opcode) => "00 '1'",
        _ => "00",
    }
}

#[test]
fn every_opcode_of_the_three_chips_succeeds() {
    let project = project_with("");
    project.check().success();
    let panel = Panel::start(project);
    let all: BTreeSet<u8> = [LT268C, LT3688, LT776]
        .into_iter()
        .flat_map(bytes)
        .collect();
    let others: BTreeSet<u8> = [MEDIA, ICON_EVENT].into_iter().flat_map(bytes).collect();
    for &opcode in all.difference(&others) {
        let body = format!("{opcode:02X} {}", parameters(opcode));
        panel.host.write(&frame(&body));
        if opcode == 0x8B {
            panel.host.hears(&[]);
            for cross in ["16 12", "143 12", "143 107", "16 107"] {
                panel.ctl(&format!("tap {cross}")).success();
            }
        }
        let reply = bytes(&panel.host.read());
        let success = if opcode == 0xBE { 0x5A } else { 0x00 };
        assert_eq!((reply[0], reply.last()), (opcode, Some(&success)), "{body}");
        if opcode == 0xBD {
            panel.host.hears(&["9A 00 00"]);
        }
    }
}
