//! `panel.toml`, its values, its macros and its fonts.

use std::fs;

use super::*;

#[test]
fn toml_may_have_4_mb_and_no_more() {
    let project = Project::new("");
    let text = fs::read_to_string(project.path("panel.toml")).unwrap();
    project.write("panel.toml", padded(&text, "#", 4 << 20));
    check(&project).success();
    project.write("panel.toml", padded(&text, "#", (4 << 20) + 1));
    check(&project).failure(&["4 MB"]);
}

#[test]
fn toml_too_dense_for_the_memory_is_refused_and_the_panel_runs_on() {
    let panel = start(Project::new(""));
    let filled = |unit: &str| unit.repeat(4_000_000 / unit.len());
    for records in [
        format!("a = [{}]", filled("1,")),
        format!("a = [{}]", filled("{a=1},")),
        filled("[[text]]\n"),
        filled("a.b.c.d.e.f = 1\n"),
        filled("]"),
        format!("#{}", filled("\n")),
    ] {
        panel.project.rewrite(SCREEN, &records);
        panel.ctl("reload").failure(&["panel.toml", "MB of memory"]);
    }
    assert_eq!(panel.host.ask("BE"), "BE 00 5A");
}

#[test]
fn a_screen_may_have_the_pixels_of_3840_by_2160_and_no_more() {
    let screen = |width| Project::with_screen(&format!("width = {width}\nheight = 2160"), "");
    assert_eq!(start(screen(3840)).host.ask("BE"), "BE 00 5A");
    check(&screen(3841)).failure(&["3841x2160", "3840x2160"]);
}

#[test]
fn each_value_may_reach_its_limit_and_not_pass_it() {
    let text = "at = [0, 0], color = '#ffffff'";
    let slides = "files = ['a.png'], at = [0, 0]";
    let keys = "at = [0, 0], size = [160, 120]";
    let project = Project::new("").solid("a.png", [1, 1], RED);
    // `@` stands for the number, and `<...>` for that many of what it encloses.
    for (kind, keys, limit) in [
        ("area", "at = [@, 0], size = [1, 1]".to_owned(), 8192),
        ("area", "at = [-@, 0], size = [1, 1]".into(), 8192),
        ("area", "at = [0, 0], size = [1, @]".into(), 8192),
        ("area", format!("{keys}, name = '<n>'"), 64),
        ("text", format!("{text}, size = @"), 1024),
        ("text", format!("{text}, size = 1, scale = @"), 8),
        ("qr", "at = [0, 0], module = @".into(), 64),
        (
            "slideshow",
            format!("{slides}, interval_ms = @"),
            86_400_000,
        ),
        ("gallery", "files = [<'a.png',>]".into(), 256),
        ("pager", "pages = [<{ file = 'a.png' },>]".into(), 256),
        (
            "picture",
            "items = [<{ file = 'a.png', at = [0, 0] },>]".into(),
            256,
        ),
        (
            "digital_clock",
            format!("{text}, size = 9, format = '<x>'"),
            256,
        ),
        ("keypad", format!("{keys}, max_length = @"), 1000),
        ("keypad", format!("{keys}, prompt = '<p>'"), 100),
        (
            "keyboard",
            format!("{keys}, pinyin = false, max_bytes = @"),
            4000,
        ),
        ("keypad", format!("{keys}, extra_keys = '<.>'"), 2),
        (
            "keypad",
            format!("{keys}, keys = [<{{ {keys}, text = '1' }},>]"),
            256,
        ),
        (
            "keypad",
            format!("{keys}, keys = [{{ {keys}, text = '<1>' }}]"),
            16,
        ),
        (
            "pager",
            "pages = [{ file = 'a.png', icons = [<{ id = 0, file = 'a.png', at = [0, 0] },>] }]"
                .into(),
            256,
        ),
        (
            "curve",
            format!(
                "{keys}, min = 0, max = 9, channels = [<{{ channel = 0, color = '#ffffff' }},>]"
            ),
            4,
        ),
        ("macro", "actions = ['<60>']".into(), 4096),
        ("macro", "actions = [<'CC 01',>]".into(), 4096),
    ] {
        let with = |count: usize| {
            let keys = keys.replace('@', &count.to_string());
            let keys = match keys.split(['<', '>']).collect::<Vec<_>>()[..] {
                [before, unit, after] => [before, &unit.repeat(count), after].concat(),
                _ => keys,
            };
            project.rewrite(SCREEN, &format!("{kind} = [{{ id = 0, {keys} }}]"));
            check(&project)
        };
        with(limit).success();
        with(limit + 1).failure(&[&limit.to_string()]);
    }
}

#[test]
fn each_number_may_reach_the_ends_of_its_range_and_not_pass_them() {
    let color = "color = '#ffffff'";
    let rect = "id = 0, at = [0, 0], size = [90, 9]";
    let text = format!("id = 0, at = [0, 0], {color}");
    let bar = format!("{rect}, {color}, direction = 'right', track = '#000000'");
    let ring = format!("id = 0, center = [9, 9], radius = 9, {color}, track = '#000000'");
    let needle = format!("id = 0, center = [9, 9], length = 9, width = 1, {color}");
    let curve = format!("{rect}, channels = [{{ channel = 0, {color} }}]");
    let trace = |keys| format!("{rect}, min = 0, max = 9, channels = [{{ {keys}, {color} }}]");
    let table = "id = 0, at = [0, 0], cell = [1, 1], stroke = '#ffffff'";
    let veil = "id = 0, file = 'a.png', at = [0, 0]";
    let project = Project::new("").solid("a.png", [1, 1], RED);
    project.write("a.wav", silence(8000, 1));
    for (kind, keys, least, most) in [
        ("macro", "id = @, actions = []".to_owned(), 0, 255),
        ("image", "id = @, file = 'a.png'".into(), 0, 65_535),
        ("sound", "id = @, file = 'a.wav'".into(), 0, 127),
        ("music", "id = @, file = 'a.wav'".into(), 0, 127),
        ("translucent", format!("{veil}, opacity = @"), 0, 255),
        ("text", format!("{text}, size = 9, width = @"), 1, 8192),
        ("text", format!("{text}, size = @, scale = 8"), 1, 128),
        ("bar", format!("{bar}, max = @"), 1, 65_535),
        ("bar", format!("{bar}, radius = @"), 0, 8192),
        ("needle", format!("{needle}, hub = @"), 0, 255),
        ("ring", format!("{ring}, width = @"), 1, 255),
        (
            "ring",
            format!("{ring}, width = 1, track_start = @"),
            -360,
            360,
        ),
        (
            "ring",
            format!("{ring}, width = 1, track_sweep = @"),
            1,
            360,
        ),
        ("curve", format!("{curve}, min = @, max = 9"), -32_768, 8),
        ("curve", format!("{curve}, min = 0, max = @"), 1, 65_535),
        (
            "curve",
            format!("{curve}, min = 0, max = 9, divisions = @"),
            1,
            255,
        ),
        ("curve", trace("channel = @"), 0, 3),
        ("curve", trace("channel = 0, width = @"), 1, 8),
        ("point", format!("id = 0, {color}, radius = @"), 0, 255),
        ("table", format!("{table}, columns = @, rows = 1"), 1, 255),
        ("table", format!("{table}, columns = 1, rows = @"), 1, 255),
        ("slider", format!("{bar}, knob_radius = @"), 1, 255),
        ("slider", format!("{bar}, value = @"), 0, 100),
        ("slider", format!("{bar}, register = @"), 0, 255),
    ] {
        for value in [least - 1, least, most, most + 1] {
            let keys = keys.replace('@', &i32::to_string(&value));
            project.rewrite(SCREEN, &format!("{kind} = [{{ {keys} }}]"));
            match (least..=most).contains(&value) {
                true => check(&project).success(),
                false => check(&project).failure(&["panel.toml:2:"]),
            };
        }
    }
}

#[test]
fn thirty_two_records_may_stay_above_a_window_and_no_more() {
    let with = |count: usize| {
        let names = Vec::from_iter((0..count).map(|id| format!("code{id}")));
        let qr = |id| format!("[[qr]]\nid = {id}\nname = 'code{id}'\nat = [0, 0]\nmodule = 1\n");
        let codes: String = (0..count).map(qr).collect();
        let camera = format!("camera = [{{ id = 0, above = {names:?} }}]");
        check(&Project::new(&format!("{camera}\n{codes}")))
    };
    with(32).success();
    with(33).failure(&["`above`", "0 to 32"]);
}

/// A WAV file of 16 silent frames, in 8-bit PCM.
fn silence(rate: u32, channels: u16) -> Vec<u8> {
    let (count, length) = (channels.to_le_bytes(), 16 * u32::from(channels));
    [
        &b"RIFF"[..],
        &(36 + length).to_le_bytes(),
        b"WAVEfmt \x10\0\0\0\x01\0",
        &count,
        &rate.to_le_bytes(),
        &(rate * u32::from(channels)).to_le_bytes(),
        &count,
        b"\x08\0data",
        &length.to_le_bytes(),
        &vec![0x80; length as usize],
    ]
    .concat()
}

#[test]
fn a_wav_may_have_1_to_384_khz_and_8_channels_and_no_more() {
    let project = Project::new("sound = [{ id = 0, file = 'a.wav' }]");
    let with = |rate, channels| {
        project.write("a.wav", silence(rate, channels));
        check(&project)
    };
    with(1000, 1).success();
    with(384_000, 8).success();
    with(999, 1).failure(&["999 Hz", "1 to 384 kHz"]);
    with(384_001, 1).failure(&["384001 Hz", "1 to 384 kHz"]);
    with(8000, 9).failure(&["9 channels", "1 to 8"]);
}

fn record(id: usize, action: &str, count: usize) -> String {
    format!(
        "[[macro]]\nid = {id}\nactions = {:?}\n",
        vec![action; count]
    )
}

/// Macros 1 to `depth`, each of which calls the next `width` times. The last sets a register.
fn tree(depth: usize, width: usize, call: impl Fn(usize) -> String) -> String {
    let calls = (1..depth).map(|id| record(id, &call(id + 1), width));
    calls.collect::<String>() + &record(depth, "CC 77", 1)
}

#[test]
fn macros_may_be_16_deep_with_4096_steps_and_no_more() {
    let chain = |depth| Project::new(&tree(depth, 1, |id| format!("9A {id:02X}")));
    start(chain(16)).host.send(&["9A 01"]);
    check(&chain(17)).failure(&["16"]);

    // 64 calls of 63 steps each, and the calls themselves.
    let wide = |steps| Project::new(&(record(1, "9A 02", 64) + &record(2, "CC 01", steps)));
    start(wide(63)).host.send(&["9A 01"]);
    check(&wide(64)).failure(&["4096"]);
}

#[test]
fn a_macro_bomb_is_refused_as_it_loads_or_else_before_its_first_step() {
    let bomb = tree(16, 1000, |id| format!("9A {id:02X}"));
    check(&Project::new(&bomb)).failure(&["4096"]);

    // Through the registers, no check can see where the calls lead.
    let panel = start(Project::new(&tree(16, 1000, |id| format!("CA {id:02X}"))));
    for id in 2..=16 {
        panel
            .host
            .send(&[&format!("CB {id:02X}"), &format!("CC {id:02X}")]);
    }
    panel.host.send(&["CB 00"]);
    panel.host.expect("9A 01", 0x03);
    assert_eq!(panel.host.ask("CD 00"), "CD 00 00");
    panel.host.send(&["9A 0F"]);
    assert_eq!(panel.host.ask("CD 00"), "CD 77 00");
}

#[test]
fn two_hundred_faults_are_listed_and_the_rest_counted() {
    for count in [200, 201] {
        let keys: String = (0..count).map(|n| format!("key{n} = 0\n")).collect();
        let report = check(&Project::new(&keys)).failure(&[&format!("{count} error")]);
        assert_eq!(report.matches("unknown key").count(), 200);
        assert_eq!(report.contains("the first 200"), count > 200);
    }
}

#[test]
fn a_font_may_have_64_mb_and_no_more() {
    let project = Project::new("font = [{ id = 1, file = 'a.ttf' }]");
    project.write("a.ttf", dejavu::sans::regular());
    let file = fs::File::options().write(true).open(project.path("a.ttf"));
    let file = file.unwrap();
    file.set_len(64 << 20).unwrap();
    let panel = start(project);
    assert_eq!(panel.host.ask("BE"), "BE 00 5A");
    file.set_len((64 << 20) + 1).unwrap();
    panel.ctl("reload").failure(&["a.ttf", "64 MB"]);
}

#[test]
fn a_hundred_thousand_faults_or_a_line_of_2_mb_is_reported_within_the_memory() {
    let keys: String = (0..100_000).map(|n| format!("k{n}=0\n")).collect();
    check(&Project::new(&keys)).failure(&["100000 error", "`k199`"]);

    let line = format!("image = [{}] ", "{ id = 0 },".repeat(300));
    let report = check(&Project::new(&padded(&line, "#", 2 << 20))).failure(&["lacks `file`"]);
    assert_mentions(&report, &["panel.toml:2:10: "]);
    assert!(report.len() < 100_000);
}

#[test]
fn thousands_of_missing_files_get_suggestions_only_at_first() {
    let image = |n| format!("[[image]]\nid = {n}\nfile = 'picture_{n}.bmp'\n");
    let project = Project::new(&(0..3000).map(image).collect::<String>());
    (0..3000).for_each(|n| project.write(&format!("picture_{n}.png"), ""));
    let report = check(&project).failure(&["3000 error", "did you mean \"picture_0.png\"?"]);
    assert!(report.matches("did you mean").count() < 100, "{report}");
}

#[test]
fn a_name_may_have_spaces_and_still_take_a_value() {
    let name = ["a"; 32].join(" ");
    let panel = start(Project::new(&format!(
        "point = [{{ id = 0, name = '{name}', radius = 0, color = '#ff0000' }}]
         area = [{{ id = 0, name = 'a', at = [0, 0], size = [1, 1] }}]
         macro = [{{ id = 1, actions = ['{name} 5 7'] }}]"
    )));
    assert_eq!(panel.draw(&["9A 01"]).at(5, 7), RED);
}

#[test]
fn a_key_of_3_mb_is_abridged_for_the_log_and_the_error_page() {
    let bench = Bench::new(Project::new(&format!("'{}' = 1", "温".repeat(1 << 20)))).capped();
    let log = bench.spawn("--pty").wait_for("serving org.paneld");
    assert_mentions(&log, &["unknown key `温温", "温...温", "温` in panel.toml"]);
    assert!(log.len() < 4000, "{}", log.len());
}
