//! Mistakes that load are warned of, and their cures end the warning.

use super::*;

const START: &str = "[[macro]]\nid = 0\nactions = []\n";
const TEXT: &str = "[[text]]\nid = 0\nname = 'label'\nat = [5, 5]\nsize = 9\ncolor = '#ffffff'\n";
const PAGE: &str =
    "[[rectangle]]\nid = 1\nname = 'page'\nfrom = [0, 0]\nto = [159, 119]\nfill = '#000080'\n";

/// Expects a valid project with exactly one warning, which has these phrases.
#[track_caller]
fn assert_warns(outcome: Outcome, phrases: &[&str]) {
    let said = prose(&outcome.passed().stderr);
    for phrase in phrases.iter().chain(&["0 error(s), 1 warning(s)"]) {
        assert!(said.contains(phrase), "no {phrase:?} in:\n{said}");
    }
}

#[track_caller]
fn assert_silent(outcome: Outcome) {
    assert_eq!(outcome.passed().stderr, "");
}

/// Checks a project with these records and an empty macro 0.
fn check(records: &str) -> Outcome {
    Project::new().check(&format!("{HEAD}{START}{records}"))
}

/// Checks a project whose macro 1 has these actions.
fn check_actions(records: &str, actions: &str) -> Outcome {
    check(&format!(
        "{records}\n[[macro]]\nid = 1\nactions = [{actions}]"
    ))
}

#[test]
fn a_styled_rectangle_that_covers_the_screen_is_warned_of_until_its_opcode_is_pinned() {
    let inset = PAGE
        .replace("[0, 0]", "[1, 1]")
        .replace("[159, 119]", "[158, 118]");
    for (styled, opcode) in [
        (format!("{PAGE}stroke = '#ffffff'\n"), "0xE9"),
        (format!("{inset}stroke = '#ffffff'\n"), "0xE9"),
        (format!("{PAGE}radius = 8\n"), "0xEB"),
    ] {
        assert_warns(check(&styled), &["no page", "`opcode = 0xE8`", opcode]);
        assert_silent(check(&format!("{styled}opcode = 0xE8")));
        assert_silent(check(&format!("{styled}opcode = {opcode}")));
    }
    assert_silent(check(PAGE));
    assert_silent(check(&format!("{inset}radius = 8")));
    assert_silent(check(&PAGE.replace("fill", "stroke")));
}

#[test]
fn a_shape_takes_only_the_opcodes_of_its_kind() {
    check(&format!("{PAGE}opcode = 0xE2")).fails(1, &["one of 0xE7, 0xE8", "0xEC"]);
    let framed = "[[polygon]]\nid = 0\npoints = [[0, 0], [9, 0], [9, 9], [0, 9]]\nfill = '#ffffff'\nstroke = '#ff0000'\n";
    check(framed).fails(1, &["add `opcode = 0xF1`"]);
    assert_silent(check(&format!("{framed}opcode = 0xF1")));
}

#[test]
fn check_and_the_header_name_the_shapes_whose_style_sets_their_opcode() {
    let project = Project::new();
    for (pin, is_named) in [("", true), ("opcode = 0xE8", false)] {
        let checked = project.check(&format!("{HEAD}{START}{PAGE}{pin}")).passed();
        assert_eq!(checked.stdout.contains("\"page\" (E8 01)"), is_named);
        let header = project.panelctl(&["header", "."]).passed().stdout;
        assert!(header.contains("PANELD_RECORD(0xE8, 1)"), "{header}");
        assert_eq!(header.contains("unless it has opcode = 0xE8"), is_named);
    }
}

#[test]
fn an_edit_that_breaks_an_earlier_header_is_warned_of() {
    let project = Project::new();
    let card = PAGE.replace("159", "50");
    let check = |records: &str| project.check(&format!("{HEAD}{START}{records}"));
    assert_silent(check(&card));
    let header = project.panelctl(&["header", ".", "--prefix", "OVEN"]);
    fs::write(project.0.path("ui.h"), header.passed().stdout).unwrap();
    fs::write(
        project.0.path("other.h"),
        "PANELD_RECORD(0x80, 0) /* \"x\" */",
    )
    .unwrap();
    assert_silent(check(&card));
    assert_silent(check(&card.replace("'page'", "'card'")));
    assert_silent(check(&format!("{card}radius = 4\nopcode = 0xE8")));
    assert_warns(check(&card.replace("id = 1", "id = 2")), &["`id = 1`"]);
    assert_warns(check(""), &["\"page\"", "gone"]);
    let restyled = ["ui.h", "(opcode EB)", "`opcode = 0xE8`"];
    assert_warns(check(&format!("{card}radius = 4")), &restyled);

    fs::create_dir(project.0.path("firmware")).unwrap();
    fs::rename(project.0.path("ui.h"), project.0.path("firmware/ui.h")).unwrap();
    assert_silent(project.panelctl(&["check", "."]));
    let with = |header| project.panelctl(&["check", ".", "--header", header]);
    assert_warns(with("firmware/ui.h"), &restyled);
    with("other.h").fails(1, &["other.h", "did not make it"]);
    with("gone.h").fails(1, &["gone.h"]);
}

#[test]
fn a_project_with_records_but_no_macro_0_is_warned_of() {
    let project = Project::new();
    let misnumbered = format!("{HEAD}{PAGE}{}", START.replace("id = 0", "id = 1"));
    assert_warns(
        project.check(&misnumbered),
        &["no macro 0", "`actions = []`"],
    );
    assert_silent(project.check(HEAD));
}

#[test]
fn a_project_with_text_but_no_encoding_is_warned_of() {
    let project = Project::new();
    let check = |encoding, records| {
        let head = HEAD.replace("encoding = 'utf-8'", encoding);
        project.check(&format!("{head}{START}{records}"))
    };
    let glyphs = |character| {
        format!(
            "[[glyph_text]]\nid = 0\nopcode = 0x91\nat = [0, 0]\nglyphs = {{ '{character}' = 'a.png' }}"
        )
    };
    let (degree, digit) = (glyphs('°'), glyphs('0'));
    let keyboard = "[[keyboard]]\nid = 0\nat = [0, 0]\nsize = [160, 120]\npinyin = false";
    for records in [TEXT, keyboard, &degree] {
        assert_warns(check("", records), &["GBK", "`encoding = \"utf-8\"`"]);
        assert_silent(check("encoding = 'gbk'", records));
    }
    assert_silent(check("", PAGE));
    assert_silent(check("", &digit));
}

#[test]
fn text_that_needs_shaping_is_warned_of() {
    for (text, script) in [
        ("مرحبا", "Arabic"),
        ("สวัสดี", "Thai"),
        ("שלום", "Hebrew"),
        ("नमस्ते", "Indic"),
    ] {
        assert_warns(
            check_actions(TEXT, &format!("'label {text}'")),
            &[script, "picture"],
        );
    }
    let keypad = "[[keypad]]\nid = 0\nat = [0, 0]\nsize = [160, 120]\nprompt = 'رمز'";
    assert_warns(check(keypad), &["Arabic"]);
    // Presentation forms, digits, a currency's sign and bytes in hex are drawn as they are meant.
    let plain = "'label Größe Привет 温度', 'label \u{FE8E}\u{FE92}', 'label ١٢ ฿5', 'C0 00 D7 9D'";
    assert_silent(check_actions(TEXT, plain));
    let qr = "[[qr]]\nid = 0\nname = 'code'\nat = [0, 0]\nmodule = 1";
    assert_silent(check_actions(qr, "'code مرحبا'"));
}

#[test]
fn an_action_that_will_be_refused_is_warned_of() {
    let digits = "[[glyph_text]]\nid = 0\nname = 'digits'\nopcode = 0x91\nat = [0, 0]\nglyphs = { 0 = 'a.png' }";
    assert_warns(check_actions(digits, "'digits 0.0'"), &["no glyph for '.'"]);
    assert_silent(check_actions(digits, "'digits 0 0'"));
    let dot = "[[point]]\nid = 0\nname = 'dot'\nradius = 1\ncolor = '#ffffff'";
    assert_warns(check_actions(dot, "'dot'"), &["no place"]);
    assert_silent(check_actions(dot, "'dot 5 5'"));
}

#[test]
fn a_record_that_is_useless_when_cut_off_is_warned_of() {
    let key = "keys = [{ at = [0, 0], size = [20, 20], text = '1' }]";
    let slider = "size = [100, 9]\ndirection = 'right'\ncolor = '#ffffff'\ntrack = '#000000'";
    // Each with the last x at which it fits.
    for (kind, keys, x) in [
        ("keypad", "size = [100, 100]", 60),
        ("keypad", &format!("size = [100, 100]\n{key}"), 140),
        ("keyboard", "size = [150, 100]\npinyin = false", 10),
        ("slider", slider, 60),
        ("qr", "module = 2", 110),
    ] {
        let at = |x| check(&format!("[[{kind}]]\nid = 0\nat = [{x}, 0]\n{keys}"));
        assert_silent(at(x));
        assert_warns(at(x + 1), &["reaches outside the 160x120 screen"]);
        assert_warns(at(160), &["wholly outside"]);
    }
    assert_silent(check("[[area]]\nid = 0\nat = [150, 0]\nsize = [99, 99]"));
}

#[test]
fn keys_that_are_too_small_are_warned_of() {
    let keypad = |size| check(&format!("[[keypad]]\nid = 0\nat = [0, 0]\nsize = {size}"));
    assert_warns(keypad("[20, 20]"), &["too small", "at least 48x60"]);
    assert_silent(keypad("[48, 60]"));
    assert_silent(keypad("[160, 40]"));
    let keyboard = "[[keyboard]]\nid = 0\nat = [0, 0]\nsize = [100, 100]\npinyin = false";
    assert_warns(check(keyboard), &["at least 120x72"]);
}

#[test]
fn a_label_that_a_pressed_picture_hides_is_warned_of() {
    let button = |keys| format!("{TEXT}[[button]]\nid = 3\nname = 'go'\nfile = 'a.png'\n{keys}");
    let check = |keys| check_actions(&button(keys), "'go', 'label Go'");
    assert_warns(
        check("at = [0, 0]\npressed = 'a.png'"),
        &["button 3", "\"label\"", "`above`"],
    );
    assert_silent(check("at = [0, 0]\npressed = 'a.png'\nabove = ['label']"));
    assert_silent(check("at = [0, 0]"));
    assert_silent(check("at = [50, 0]\npressed = 'a.png'"));
    check("at = [0, 0]\nabove = ['label']").fails(1, &["`above` needs `pressed`"]);
    check("at = [0, 0]\npressed = 'a.png'\nabove = ['lable']")
        .fails(1, &["did you mean \"label\"?"]);
}

#[test]
fn keys_that_contradict_each_other_or_the_wire_are_errors() {
    let pager = |count| {
        let pages = "{ file = 'a.png' },".repeat(count);
        check(&format!(
            "[[pager]]\nid = 0\nfirst_page = 1\npages = [{pages}]"
        ))
    };
    assert_silent(pager(255));
    pager(256).fails(1, &["cannot count to 256"]);
    let qr = "[[qr]]\nid = 0\nat = [0, 0]\n";
    check(qr).fails(1, &["lacks `module`"]);
    check(&format!("{qr}module = 1\nsize = 60")).fails(1, &["both `module` and `size`"]);
    let keypad = "[[keypad]]\nid = 0\nat = [0, 0]\nsize = [99, 99]\nclear_code = 0x0D";
    check(keypad).fails(1, &["backspace or Enter"]);
}
