//! Encodings, faces and missing glyphs.

use std::fs;
use std::path::Path;

use super::*;

const CJK_FONT: &str = "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc";

const PLAIN: &str = "at = [4, 10]; size = 24";

/// Expects the text on the screen to look as ImageMagick sets it at 48 px.
#[track_caller]
fn assert_set_in(screen: &Screen, font: &Path, text: &str, bench: &Bench) {
    let file = bench.path("reference.png");
    run(magick()
        .args([
            "-size",
            "160x120",
            "xc:#101821",
            "-fill",
            "white",
            "-pointsize",
            "48",
            "-font",
        ])
        .arg(font)
        .args(["-annotate", "+10+70", text])
        .arg(&file))
    .success();
    let (ours, theirs) = (screen.trimmed(), Screen::open(&file).trimmed());
    let [width, height] = theirs.size();
    assert_within(ours.size()[0], width.into(), 2.0);
    assert_within(ours.size()[1], height.into(), 2.0);
    // Hinting may move a stroke by a pixel, so solid ink needs only some ink beside it.
    for (solid, other) in [(&ours, &theirs), (&theirs, &ours)] {
        let other = Screen::blank().with_picture([1, 1], other);
        let is_alone =
            |&(x, y, color): &_| color == WHITE && other.crop([x, y, 3, 3]).count(BACKGROUND) == 9;
        assert_eq!(
            solid.pixels().filter(is_alone).count(),
            0,
            "{ours:?} is unlike {theirs:?}"
        );
    }
}

#[test]
fn a_projects_font_is_drawn_as_another_renderer_draws_it() {
    let project = project(&["at = [10, 10]; size = 48; font = 'fonts/serif.ttf'"]);
    project.write("fonts/serif.ttf", dejavu::serif::regular());
    let panel = Panel::start(project);
    let font = panel.project.path("fonts/serif.ttf");
    for text in ["R", "g", "ế"] {
        assert_set_in(
            &alone(&panel, &format!("C0 00 '{text}'")),
            &font,
            text,
            &panel,
        );
    }
}

#[test]
fn chinese_comes_from_the_fallback_face() {
    let bench = Bench::new(project(&["at = [10, 10]; size = 48"]));
    let panel = bench
        .config(&format!("fonts.fallback = ['{CJK_FONT}']"))
        .start();
    assert_set_in(
        &panel.draw(&["C0 00 '温度'"]),
        Path::new(CJK_FONT),
        "温度",
        &panel,
    );
}

/// A bench whose one fallback font is its own file `fallback.ttc`.
fn with_own_fallback() -> Bench {
    let bench = Bench::new(project(&["at = [10, 10]; size = 48"]));
    let font = bench.path("fallback.ttc");
    fs::copy(CJK_FONT, &font).expect("install fonts-wqy-microhei");
    bench.config(&format!("fonts.fallback = [{font:?}]"))
}

#[test]
fn a_fallback_font_may_be_truncated_while_it_is_in_use_with_or_without_a_cache() {
    for has_cache in [true, false] {
        let bench = with_own_fallback();
        if !has_cache {
            fs::write(bench.path("cache"), "a file").unwrap();
        }
        let panel = bench.start();
        fs::write(panel.path("fallback.ttc"), "").unwrap();
        let screen = panel.draw(&["C0 00 '温度'"]);
        assert_set_in(&screen, Path::new(CJK_FONT), "温度", &panel);
    }
}

#[test]
fn a_fallback_font_is_copied_once_and_again_when_it_or_its_copy_changes() {
    let copy = |bench: &Bench| {
        let [copy] = files_in(&bench.path("cache/fonts")).try_into().unwrap();
        let (whole, date) = (
            fs::read(&copy).unwrap(),
            copy.metadata().unwrap().modified(),
        );
        assert!(whole == fs::read(bench.path("fallback.ttc")).unwrap());
        (copy, date.unwrap())
    };
    let bench = with_own_fallback().start().stop();
    let first = copy(&bench);
    let bench = bench.start().stop();
    assert_eq!(copy(&bench), first);

    fs::write(&first.0, "damaged").unwrap();
    let bench = bench.start().stop();
    assert_eq!(copy(&bench).0, first.0);

    let longer = [fs::read(CJK_FONT).unwrap(), vec![0; 4]].concat();
    fs::write(bench.path("fallback.ttc"), longer).unwrap();
    assert_ne!(copy(&bench.start().stop()).0, first.0);
}

#[test]
fn a_project_may_bring_a_font_collection() {
    let project = project(&["at = [10, 10]; size = 48; font = 'cjk.ttc'"]);
    project.write(
        "cjk.ttc",
        fs::read(CJK_FONT).expect("install fonts-wqy-microhei"),
    );
    let panel = Bench::new(project).config("fonts.fallback = []").start();
    assert_set_in(
        &panel.draw(&["C0 00 '温度'"]),
        Path::new(CJK_FONT),
        "温度",
        &panel,
    );
}

#[test]
fn the_wire_has_the_projects_encoding_and_gbk_by_default() {
    let utf8 = Panel::start(project(&[PLAIN]));
    let [one, other] = ["C0 00 '温'", "C0 00 '度'"].map(|body| alone(&utf8, body));
    assert_ne!(one, other, "both are boxes; install fonts-wqy-microhei");
    // The bytes are as iconv gives them.
    for (key, wire, text) in [
        ("", "'A' CE C2 B6 C8 '1'", "A温度1"),
        ("encoding = 'gbk'", "9C D8 B6 C8", "溫度"),
        ("encoding = 'big5'", "'A' B7 C5 AB D7 B3 5C", "A溫度許"),
        ("encoding = 'windows-1252'", "'25' B0 'C ' 80", "25°C €"),
    ] {
        let panel = Panel::start(Project::with_screen(
            &format!("{SCREEN}\n{key}"),
            &record(0, PLAIN),
        ));
        panel
            .draw(&[&format!("C0 00 {wire}")])
            .assert_is(&alone(&utf8, &format!("C0 00 '{text}'")));
    }
}

#[test]
fn the_encoding_is_never_guessed() {
    let gbk = Panel::start(Project::with_screen(SCREEN, &record(0, PLAIN)));
    let utf8 = Panel::start(project(&[PLAIN]));
    // The UTF-8 of the degree sign is a Chinese character in GBK.
    gbk.draw(&["C0 00 C2 B0"])
        .assert_is(&utf8.draw(&["C0 00 '掳'"]));
    assert_ne!(
        gbk.draw(&["C0 00 EF BB BF 'AB'"]),
        utf8.draw(&["C0 00 'AB'"])
    );
}

#[test]
fn a_degree_sign_and_vietnamese_letters_are_one_glyph_each() {
    let panel = Panel::start(project(&[PLAIN]));
    // Advances of DejaVu Sans in 2048ths of an em: 2 and 5 1303, ° 1024, C 1430.
    assert_within(
        alone(&panel, "C0 00 '25°C'").ink()[2],
        5060.0 * 24.0 / 2048.0 - 3.0,
        3.0,
    );
    let (accented, plain) = (
        alone(&panel, "C0 00 'Chiếu điểm'"),
        alone(&panel, "C0 00 'Chieu diem'"),
    );
    assert_within(accented.ink()[2], plain.ink()[2].into(), 1.0);
    assert_ne!(accented, plain);
    assert_ne!(alone(&panel, "C0 00 'ế'"), alone(&panel, "C0 00 'ể'"));
}

#[test]
fn a_missing_glyph_or_broken_sequence_is_a_box_and_later_text_is_intact() {
    let panel = Bench::new(project(&[PLAIN]))
        .config("fonts.fallback = []")
        .start();
    let missing = alone(&panel, "C0 00 '温'");
    let outline = missing.trimmed();
    let [width, height] = outline.size();
    assert_eq!(outline.at(width / 2, height / 2), BACKGROUND);
    for side in [
        [0, 0, width, 1],
        [0, height - 1, width, 1],
        [0, 0, 1, height],
        [width - 1, 0, 1, height],
    ] {
        assert_eq!(outline.crop(side).count(BACKGROUND), 0, "{outline:?}");
    }
    for broken in ["E6 B8", "FF", "80"] {
        alone(&panel, &format!("C0 00 {broken}")).assert_is(&missing);
    }
    let [x, y, width, height] = alone(&panel, "C0 00 'H'").ink();
    let letter = panel.screen().trimmed();
    for body in ["C0 00 E6 B8 'H'", "C0 00 '温H'"] {
        let screen = alone(&panel, body);
        let end = screen.ink()[0] + screen.ink()[2];
        assert!(end > x + width + 8);
        screen
            .crop([end - width, y, width, height])
            .assert_is(&letter);
    }
}

#[test]
fn a_cut_off_gbk_character_is_a_box() {
    let bench = Bench::new(Project::with_screen(SCREEN, &record(0, PLAIN)));
    let panel = bench.config("fonts.fallback = []").start();
    alone(&panel, "C0 00 'A' CE").assert_is(&alone(&panel, "C0 00 'A' CE C2"));
    assert_ne!(panel.screen(), alone(&panel, "C0 00 'A'"));
}
