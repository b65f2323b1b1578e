use proptest::prelude::*;

use super::catalog::{Files, PictureInfo};
use super::ini::Base;
use super::*;
use crate::gfx::{Size, Transparency};

/// Files that are all opaque pictures of 16x8.
struct Names(Vec<String>);

impl Files for Names {
    fn paths(&self) -> &[String] {
        &self.0
    }

    fn picture_info(&self, _: usize) -> Result<PictureInfo, String> {
        Ok(PictureInfo {
            size: Size::new(16, 8),
            transparency: Transparency::None,
        })
    }
}

fn run(ini: impl AsRef<[u8]>, files: &[&str], hints: &Hints) -> anyhow::Result<Converted> {
    let files = Names(files.iter().map(|name| name.to_string()).collect());
    convert(ini.as_ref(), &files, hints, &Refused::new())
}

fn text(ini: impl AsRef<[u8]>, files: &[&str], hints: &Hints) -> String {
    run(ini, files, hints).unwrap().manifest.text
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    let clean = "[USERCMD]\nPIC0 = 主页(1).bmp\n\n80h #00: 0, 1, 5, 6 // 温度 page\n";
    let windows = clean.replace('\n', "\r\n");
    let units = || windows.encode_utf16();
    let little: Vec<_> = units().flat_map(u16::to_le_bytes).collect();
    let big: Vec<_> = units().flat_map(u16::to_be_bytes).collect();
    let full_width =
        "【USERCMD】\nPIC0 ＝ 主页（1）.bmp\n\u{3000}\n80h ＃00： ０， 1、 5， 6 ／／ 温度 page";
    let convert = |ini: &[u8]| text(ini, &["主页（1）.BMP"], &Hints::default());
    let expected = convert(clean.as_bytes());
    assert_has(&expected, &["at = [5, 6]", "温度", "name = \"page\""]);
    for bytes in [
        GBK.encode(&windows).0.into(),
        GBK.encode(full_width).0.into(),
        [b"\xEF\xBB\xBF", windows.as_bytes()].concat(),
        [b"\xFF\xFE", &little[..]].concat(),
        [b"\xFE\xFF", &big[..]].concat(),
        little,
        big,
        clean.replace('\n', "\r").into(),
        full_width.into(),
    ] {
        assert_eq!(convert(&bytes), expected);
    }
}

#[test]
fn a_legacy_encoding_is_reported_unless_it_is_given() {
    let ini = encoding_rs::BIG5.encode("9Ah #00: // 溫度").0;
    let mut hints = Hints::default();
    let guessed = run(&ini, &["0.bmp"], &hints).unwrap();
    assert_eq!(guessed.guessed_encoding, Some(GBK));
    hints.encoding = Some(encoding_rs::BIG5);
    let given = run(&ini, &["0.bmp"], &hints).unwrap();
    assert_eq!(given.guessed_encoding, None);
    assert_has(&given.manifest.text, &["溫度"]);
}

#[test]
fn an_id_that_has_two_readings_is_marked_unless_the_base_is_given() {
    let convert = |ini, ids| {
        let hints = Hints {
            ids,
            ..Hints::default()
        };
        text(ini, &["0.bmp"], &hints)
    };
    let decimal = convert("9Ah #10:", None);
    assert_has(&decimal, &["id = 0x0A", "#10 is read as decimal"]);
    let hex = convert("9Ah #10:\n9Ah #0b:", None);
    assert_has(&hex, &["id = 0x10", "#10 is read as hex", "id = 0x0B"]);
    let given = convert("9Ah #10:", Some(Base::Hex));
    assert!(given.contains("id = 0x10") && !given.contains("is read as"));
}

#[test]
fn pictures_are_numbered_by_their_names_or_their_order() {
    let source = |files: &[&str], hints: &Hints| {
        let converted = run("[USERCMD]\n80h #00: 1, 0, 0, 0", files, hints).unwrap();
        let mut copies = converted.copies.iter();
        let copy = copies.find(|(path, _)| path.starts_with("pictures/001"));
        copy.map(|(_, index)| files[*index].to_owned())
    };
    let mut hints = Hints::default();
    let numbered = ["1.bmp", "10.bmp", "pic2.bmp"];
    assert_eq!(source(&numbered, &hints).unwrap(), "1.bmp");
    assert_eq!(source(&["B.bmp", "a.bmp"], &hints).unwrap(), "B.bmp");
    let twins = ["0.bmp", "new/1.bmp", "old/1.bmp"];
    assert_eq!(source(&twins, &hints), None);
    hints.by_order = true;
    assert_eq!(source(&numbered, &hints).unwrap(), "pic2.bmp");
    (hints.by_order, hints.pictures) = (false, Some(".\\New\\".into()));
    assert_eq!(source(&twins, &hints).unwrap(), "new/1.bmp");
}

#[test]
fn a_missing_picture_is_reported_with_the_cure_that_fits() {
    let (ini, mut hints) = ("size = 9x9\n80h #00: 1, 0, 0, 0", Hints::default());
    assert_has(&text(ini, &[], &hints), &["no file is picture 1"]);
    let listing = text(format!("logo = 1.bmp\n{ini}"), &["1.bmp"], &hints);
    assert_has(&listing, &["picture 0 is 1.bmp", "none as number 1"]);
    hints.pictures = Some("elsewhere".into());
    let elsewhere = text(ini, &["1.bmp"], &hints);
    assert_has(&elsewhere, &["--pictures names has none"]);
}

#[test]
fn the_comments_of_other_ini_files_are_comments() {
    let ini = "# 9Ah #01:\n; 9Ah #02:\nSize = 9x7 # pixels\n[usercmd] ; here\n9Ah # 00: # start";
    let text = text(ini, &[], &Hints::default());
    assert_has(&text, &["height = 7", "name = \"start\""]);
    assert!(text.matches("[[").count() == 1 && !text.contains("NOT CONVERTED"));
}

#[test]
fn a_path_that_fits_two_files_takes_neither() {
    let ini = "size = 9x9\n0 = C:\\x.bmp\n1 = C:\\b\\x.bmp\n9Ah #00:";
    let converted = run(ini, &["a/x.bmp", "b/x.bmp"], &Hints::default()).unwrap();
    assert_has(&converted.manifest.text, &["could be a/x.bmp or b/x.bmp"]);
    assert_eq!(converted.copies, [("pictures/001-x.bmp".into(), 1)].into());
}

#[test]
fn an_ini_with_no_known_size_asks_for_the_flag() {
    let error = run("9Ah #00:", &[], &Hints::default()).err().unwrap();
    assert_has(&error.to_string(), &["--size"]);
}

#[test]
fn a_line_that_does_not_fit_its_fields_is_not_converted() {
    for (line, reason) in [
        ("E2h #00: 1, 2, 3", "ends before value 4 (colour)"),
        ("E2h #00: 1, 2, 3, 4, 5", "1 more value"),
        ("E2h #00: 1,, 3, 4", "value 2 (y) must be a number"),
        ("E2h #256: 1, 2, 3, 4", "not a decimal id"),
        ("D0h #00: 1, 0, 9, 0, 0, 0, 1, 1, 0, 0", "4 more value"),
        ("82h #00: 0, 33, 0, 0", "from 0 to 32"),
        ("80h #00: 0, 3, 0, 0", "value 2 (mode)"),
        ("9Ah #00: 0x80", "ends before value 2 (nn)"),
    ] {
        let text = text(line, &["0.bmp"], &Hints::default());
        assert_has(&text, &["NOT CONVERTED", reason]);
        assert_eq!(text.matches("[[").count(), 1, "only the image in:\n{text}");
    }
}

#[test]
fn a_definition_that_stops_at_a_comma_goes_on_in_the_next_line() {
    let table = |ini: &str| {
        let ini = format!("[USERCMD]\n{ini}");
        let text = text(ini, &["0.bmp", "1.bmp"], &Hints::default());
        assert!(!text.contains("NOT CONVERTED"), "{text}");
        text.parse::<toml::Table>().unwrap()
    };
    let expected = table("80h #00: 0, 0, 1, 2, 1, 0, 3, 4 // both\n9Ah #00: 0x80, 0");
    for ini in [
        "80h #00: 0, 0, 1, 2,\n1, 0, 3, 4 // both\n9Ah #00: 0x80, 0",
        "80h #00: 0, 0, 1, 2, // both\n\n// more\n1, 0,\n3, 4,\n9Ah #00: 0x80, 0,",
        "80h #00: // both\n0, 0, 1, 2，\n1, 0, 3, 4\n9Ah #00:\n0x80, 0",
    ] {
        assert_eq!(table(ini), expected, "{ini}");
    }
}

#[test]
fn a_line_after_a_finished_definition_or_one_that_names_a_file_is_not_joined() {
    let stray = text("9Ah #00: 0xBA, 1\n0xBA, 2", &["0.bmp"], &Hints::default());
    assert_has(&stray, &["actions = [\"BA 01\"]", "NOT CONVERTED"]);
    let listing = text("9Ah #00: 0xBA, 1,\nx.bmp", &["x.bmp"], &Hints::default());
    assert_has(&listing, &["actions = [\"BA 01\"]", "picture 0 is x.bmp"]);
}

#[test]
fn the_keys_of_the_lt7689_are_set_only_on_a_sign_of_it_or_the_flag() {
    let keys = ["hold = \"buffer\"", "report_refused = true"];
    for (line, chip, is_set) in [
        ("80h #00: 0, 1, 2, 2", None, false),
        ("88h #00: 1, 2, 2, GIF0, 2", None, false),
        ("80h #00: 0, 1, 2, 2, 0, 2, 0, 0", None, true),
        ("A0h #00: 0, 2, 0, 0", None, true),
        ("D1h #00: 0, 0, 1, 1, 1, 1", None, true),
        ("A0h #00: 0, 2, 0, 0", Some(chip::Chip::Other), false),
        ("", Some(chip::Chip::Lt7689), true),
    ] {
        let hints = Hints {
            chip,
            ..Hints::default()
        };
        let ini = format!("A4h #00: 1, 2\n{line}");
        let text = text(ini, &["0.bmp", "0.gif"], &hints);
        assert_eq!(keys.map(|key| text.contains(key)), [is_set; 2], "{text}");
        assert!(!text.contains("NOT CONVERTED"), "{text}");
    }
}

#[test]
fn a_qr_code_is_a_box_of_60_pixel_units_wherever_that_fits() {
    let convert = |line| text(format!("size = 480x272\n{line}"), &[], &Hints::default());
    assert_has(&convert("98h #00: 300, 92, 3"), &["size = 180"]);
    let too_low = convert("98h #00: 300, 93, 3");
    assert_has(&too_low, &["module = 3", "would not fit"]);
}

#[test]
fn ascii_glyphs_get_every_character() {
    let files: Vec<_> = (0..95).map(|number| format!("{number}.png")).collect();
    let files: Vec<_> = files.iter().map(String::as_str).collect();
    let text = text("9Fh #00: 0, 94, 0, 0, 0, 0", &files, &Hints::default());
    let project: toml::Table = text.parse().unwrap();
    for (character, number) in [(" ", 0), ("\"", 2), ("'", 7), ("\\", 60), ("~", 94)] {
        let file = project["glyph_text"][0]["glyphs"][character].as_str();
        assert_eq!(file, Some(&*format!("pictures/{number:03}.png")));
    }
}

#[test]
fn records_with_one_comment_get_different_names() {
    let ini = "9Ah #00: // Go\n9Ah #01: // 2 Home!\n9Ah #02: // home\n9Ah #03: // home";
    let project: toml::Table = text(ini, &["0.bmp"], &Hints::default()).parse().unwrap();
    let name = |id: usize| project["macro"][id]["name"].as_str().unwrap();
    let names = [0, 1, 2, 3].map(name);
    assert_eq!(names, ["macro_0", "home", "home_macro", "macro_3"]);
}

#[test]
fn control_characters_are_shown_as_escapes() {
    let ini = "9Ah #00: \x1B[2J\u{202E}\u{85}x\0";
    let text = text(ini, &["0\n[[macro]].bmp"], &Hints::default());
    let note = r#"not "\u{1b}[2J\u{202e}\u{85}x\u{0}""#;
    assert_has(&text, &[note, r"# from 0\u{a}[[macro]].bmp"]);
}

/// Lines that are nearly definitions, so that many get as far as a record.
fn line() -> impl Strategy<Value = String> {
    let value = prop_oneof![
        20 => "[012]",
        4 => "0x(80|9A|FF)|-?[0-9]{1,4}",
        1 => "-?[0-9]{9,11}|GIF0|.{0,3}",
    ];
    let values = prop::collection::vec(value, 0..13);
    let definition = (
        "(8[0128A]|9[018ACF]|A[024]|B0|[C-F][0-9A-F])h #[01][0A]",
        values,
        ".{0,9}",
    )
        .prop_map(|(head, values, comment)| format!("{head}: {} //{comment}", values.join(",")));
    prop_oneof![8 => definition, 1 => "(?s).{0,20}", 1 => "(PIC[0-9]{1,6}=)?.{0,4}[01]\\.bmp"]
}

proptest! {
    #[test]
    fn any_input_gives_toml_and_notes_of_plain_text(
        lines in prop::collection::vec(line(), 0..30),
        noise in prop::collection::vec(any::<u8>(), 0..3),
        name in "(?s)2.{0,9}\\.png",
    ) {
        let ini = [b"9Ah #FF:\n", lines.join("\n").as_bytes(), &noise].concat();
        let hints = Hints { size: Some(Size::new(9, 9)), ..Hints::default() };
        let converted = run(ini, &["0.bmp", "1.bmp", "0.gif", &name], &hints).unwrap();
        let text = &converted.manifest.text;
        prop_assert!(text.parse::<toml::Table>().is_ok(), "{text}");
        for note in converted.notes.iter().map(Note::to_string) {
            prop_assert!(!note.contains(char::is_control) && text.contains(&note), "{note}");
        }
    }

    #[test]
    fn no_input_makes_it_panic(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        if let Ok(converted) = run(bytes, &["0.bmp"], &Hints::default()) {
            prop_assert!(converted.manifest.text.parse::<toml::Table>().is_ok());
        }
    }
}
