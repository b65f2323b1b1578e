//! Each error comes with a cure that works.

use super::*;

/// One record of each kind that the actions below call up.
const RECORDS: &str = "
[[picture]]
id = 10
name = 'home'
items = [{ file = 'a.png', at = [0, 0] }]
[[text]]
id = 0
name = 'status'
at = [0, 0]
size = 16
color = '#ffffff'
[[bar]]
id = 0
name = 'power'
at = [0, 0]
size = [90, 9]
direction = 'right'
color = '#ffffff'
[[button]]
id = 2
name = 'START'
file = 'a.png'
at = [0, 0]
[[rectangle]]
id = 1
from = [0, 0]
to = [9, 9]
fill = '#ffffff'
stroke = '#ffffff'
";

const TEXT: &str = "[[text]]\nid = 0\nat = [0, 0]\nsize = 16\ncolor = '#ffffff'\n";
const BUTTON: &str = "[[button]]\nid = 0\nfile = 'a.png'\nat = [0, 0]\n";
const KEYPAD: &str = "[[keypad]]\nid = 0\nat = [0, 0]\nsize = [150, 120]\n";
const SLIDER: &str = "[[slider]]\nid = 0\nat = [0, 0]\nsize = [90, 9]\ndirection = 'right'\ncolor = '#ffffff'\ntrack = '#000000'\n";
const RECTANGLE: &str = "[[rectangle]]\nid = 0\nfrom = [0, 0]\nto = [9, 9]\nfill = '#ffffff'\n";

/// A valid manifest, the edit that spoils it, and the phrases that its report must then have.
/// A phrase that starts with `!` must be absent.
type Case<'a> = (&'a str, [&'a str; 2], &'a [&'a str]);

/// Undoing each edit is the cure, so the manifest without it must pass.
#[track_caller]
fn assert_cures(cases: &[Case<'_>]) {
    let (project, mut failures) = (Project::new(), String::new());
    for (manifest, [right, wrong], phrases) in cases {
        let manifest = match manifest.starts_with("format") {
            true => manifest.to_string(),
            false => format!("{HEAD}{manifest}"),
        };
        project.check(&manifest).passed();
        let outcome = project.check(&match *right {
            "" => format!("{manifest}{wrong}\n"),
            _ => manifest.replacen(right, wrong, 1),
        });
        let said = prose(&outcome.stderr);
        let holds = |phrase: &&str| match phrase.strip_prefix('!') {
            Some(absent) => !said.contains(absent),
            None => said.contains(phrase),
        };
        if outcome.code != Some(1) || !phrases.iter().all(holds) {
            failures += &format!("{wrong:?} should give {phrases:?}, not:\n{said}\n\n");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
#[rustfmt::skip]
fn a_key_that_is_present_or_of_another_type_is_never_suggested() {
    const NO_GUESS: &str = "!did you mean";
    assert_cures(&[
        (KEYPAD, ["", "min = 0\nmax = 99"], &[NO_GUESS, "the host checks the number"]),
        (SLIDER, ["", "min = 0\nmax = 99"], &[NO_GUESS, "0 to 100"]),
        (BUTTON, ["file = 'a.png'", "size = [80, 30]"], &[NO_GUESS, "lacks `file`", "2 error"]),
        (BUTTON, ["file = 'a.png'", "fill = '#ffffff'"], &[NO_GUESS, "lacks `file`"]),
        (BUTTON, ["file = 'a.png'", "tile = 3"], &[NO_GUESS, "lacks `file`"]),
        (RECTANGLE, ["fill = '#ffffff'", "file = 'a.png'"], &[NO_GUESS, "no colour"]),
        (TEXT, ["", "colour = '#000000'"], &[NO_GUESS, "remove it", "!color,"]),
        (TEXT, ["", "bolt = 3"], &[NO_GUESS]),
        (TEXT, ["", "wide = true"], &[NO_GUESS]),
        (TEXT, ["", "note = 'x'"], &[NO_GUESS]),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_slip_is_one_error_that_also_names_the_missing_key() {
    assert_cures(&[
        (TEXT, ["color", "colour"], &["did you mean `color`?", "lacks `color`", "1 error"]),
        (TEXT, ["size", "Size"], &["did you mean `size`?", "1 error"]),
        (TEXT, ["size", "szie"], &["did you mean `size`?", "1 error"]),
        (SLIDER, ["direction", "dirrection"], &["did you mean `direction`?", "1 error"]),
        (TEXT, ["", "[[texts]]\nid = 1"], &["did you mean `text`?"]),
        (TEXT, ["[[text]]", "[txet]"], &["did you mean `text`?"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn keys_from_other_tools_lead_to_ours() {
    let picture = "[[picture]]\nid = 0\nitems = [{ file = 'a.png', at = [0, 0] }]\n";
    let circle = "[[circle]]\nid = 0\ncenter = [9, 9]\nradius = 5\nfill = '#ffffff'\n";
    assert_cures(&[
        (TEXT, ["at = [0, 0]", "x = 0\ny = 0"], &["`at`, which takes [x, y]", "2 error", "!did you"]),
        (TEXT, ["\nat =", "\nposition ="], &["did you mean `at`?"]),
        (TEXT, ["size", "fontSize"], &["did you mean `size`?"]),
        (TEXT, ["color", "text_color"], &["did you mean `color`?"]),
        (TEXT, ["", "bg = '#000000'"], &["did you mean `background`?"]),
        (TEXT, ["", "text = 'Hello'"], &["the host sends the value", "!top of the file"]),
        (TEXT, ["", "on_click = ['BA 08']"], &["[[area]]"]),
        (TEXT, ["", "font = 'Arial'"], &["copy a .ttf"]),
        ("[[pager]]\nid = 0\n[[pager.pages]]\nfile = 'a.png'", ["pages", "page"], &["[[pager.pages]]", "1 error"]),
        ("[[swipe]]\nid = 0\nleft = ['BA 08']", ["left", "actions"], &["under their direction"]),
        (TEXT, ["", "visible = false"], &["calls it up"]),
        (KEYPAD, ["size = [150, 120]", "width = 150\nheight = 120"], &["`size`, which takes [width, height]"]),
        (KEYPAD, ["", "placeholder = 'PIN'"], &["did you mean `prompt`?"]),
        (BUTTON, ["file", "image"], &["did you mean `file`?"]),
        (BUTTON, ["", "label = 'Go'"], &["[[text]]"]),
        (BUTTON, ["", "onClick = ['BA 08']"], &["did you mean `actions`?"]),
        (BUTTON, ["", "action = 'BA 08'"], &["`actions`, which takes a list"]),
        (SLIDER, ["track", "background"], &["did you mean `track`?"]),
        (RECTANGLE, ["from = [0, 0]\nto = [9, 9]", "at = [0, 0]\nsize = [9, 9]"], &["two opposite corners", "lacks `from` and `to`"]),
        (RECTANGLE, ["fill", "color"], &["did you mean `fill`?"]),
        (RECTANGLE, ["", "border_width = 2"], &["did you mean `stroke_width`?"]),
        (circle, ["center", "at"], &["did you mean `center`?"]),
        (picture, ["items = [{ file = 'a.png', at = [0, 0] }]", "file = 'a.png'\nat = [0, 0]"], &["write `items = [{"]),
        (picture, ["file", "src"], &["did you mean `file`?"]),
        ("[[image]]\nid = 0\nfile = 'a.png'\n", ["", "at = [0, 0]"], &["[[picture]]"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn records_from_other_tools_lead_to_ours() {
    let named = format!("{TEXT}name = 'title'\n[[macro]]\nid = 0\nactions = ['title Hello']\n");
    assert_cures(&[
        (&named, ["[[text]]", "[[label]]"], &["is [[text]]", "!table", "1 error"]),
        (TEXT, ["", "[[label]]"], &["is [[text]]"]),
        (TEXT, ["", "[[page]]"], &["[[picture]]", "[[macro]]", "!pager"]),
        (TEXT, ["", "[pages.home]"], &["[[picture]]", "!pager"]),
        (TEXT, ["", "[[chart]]"], &["is [[curve]]"]),
        (TEXT, ["", "[[gauge]]"], &["is [[needle]] or [[ring]]"]),
        (TEXT, ["", "[[progress]]"], &["is [[bar]]"]),
        (TEXT, ["", "[[ProgressBar]]"], &["is [[bar]]"]),
        (TEXT, ["", "[[icons]]"], &["is [[picture]] or [[image]]"]),
        (TEXT, ["", "[[checkbox]]"], &["[[button]]"]),
        (TEXT, ["", "[[clock]]"], &["[[digital_clock]]"]),
        (TEXT, ["", "[[thing]]"], &["the kinds of record are: picture", "!format", "!screen"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_misplaced_key_is_told_where_to_go() {
    let list = "text = [{ id = 0, name = 'title', at = [0, 0], size = 16, color = '#ffffff' }]\n";
    let start = "[[macro]]\nid = 0\nactions = ['title Hello']\n";
    let screen = "[screen]\nwidth = 160\nheight = 120\n";
    let listed = format!("format = 1\n{list}{screen}{start}");
    let in_order = format!("{list}{screen}");
    assert_cures(&[
        (&listed, [&in_order, &format!("{screen}{list}")], &["before the first heading", "[[text]]", "1 error"]),
        (TEXT, ["", "area = [{ id = 0 }]"], &["before the first heading"]),
        (TEXT, ["format = 1\n[screen]", "[screen]\nformat = 1"], &["before the first heading"]),
        (TEXT, ["format = 1\n", ""], &["start the file with `format = 1`"]),
        (TEXT, ["format", "version"], &["write `format = 1` instead", "1 error"]),
        (TEXT, ["[screen]\n", ""], &["move it under [screen]", "add the heading [screen]"]),
        (TEXT, ["[screen]", "[[screen]]"], &["single brackets"]),
        (TEXT, ["", "encoding = 'utf-8'"], &["move it under [screen]"]),
        (TEXT, ["width = 160", "width = 160\nrotation = 90"], &["paneld.toml"]),
        (TEXT, ["", "[serial]\nbaud = 9600"], &["paneld.toml"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_repetition_names_the_line_of_the_first() {
    let listed = "format = 1\narea = []\n[screen]\nwidth = 160\nheight = 120\n";
    let three = [TEXT, &TEXT.replace("id = 0", "id = 2"), &TEXT.replace("id = 0", "id = 1")].concat();
    let named = format!("{TEXT}name = 'a'\n{BUTTON}name = 'b'\n");
    assert_cures(&[
        (listed, ["", "[[area]]"], &["line 2 has `area = [...]`", "!quotes"]),
        (TEXT, ["", "size = 20"], &["line 10 has `size` too", "!quotes"]),
        (TEXT, ["", "color = 'C:\\x' # “a”"], &["line 11 has `color` too"]),
        (TEXT, ["", "[screen]"], &["line 2 has [screen] too"]),
        (TEXT, ["", "[text]"], &["line 7", "double brackets"]),
        (TEXT, ["", "scale = { a = 1, a = 2 }"], &["`a` is given twice"]),
        (&three, ["id = 2", "id = 0"], &["on line 7", "2 is free"]),
        (&named, ["'b'", "'a'"], &["has it too, on line 7"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_notation_of_other_languages_is_named() {
    assert_cures(&[
        (TEXT, ["[0, 0]", "(0, 0)"], &["square brackets"]),
        (TEXT, ["[0, 0]", "0, 0"], &["square brackets"]),
        (TEXT, ["[0, 0]", "[0 0]"], &["comma"]),
        (TEXT, ["[0, 0]", "[0, 0"], &["close"]),
        (KEYPAD, ["[150, 120]", "150x120"], &["square brackets"]),
        (TEXT, ["size = 16", "size: 16"], &["not a colon"]),
        (TEXT, ["size = 16", "size = 16px"], &["no unit"]),
        (TEXT, ["size = 16", "size = 16;"], &["semicolon"]),
        (TEXT, ["size = 16", "size = 16,"], &["no comma"]),
        (TEXT, ["size = 16", "size = 16 // big"], &["comment with #"]),
        (TEXT, ["size = 16", "size ="], &["a value"]),
        (TEXT, ["size = 16", "size = 16 px # 大小，像素"], &["!full-width"]),
        (TEXT, ["id = 0", "id = 01"], &["leading zero"]),
        (TEXT, ["id = 0", "id = 'title'"], &["goes in `name`"]),
        (TEXT, ["", "bold = True"], &["lower case"]),
        (TEXT, ["", "opcode = C1"], &["0x before it"]),
        (TEXT, ["", "opcode = 'C1'"], &["without quotes"]),
        (TEXT, ["", "name = title"], &["put the text in quotes"]),
        (TEXT, ["", "name = 'title"], &["close the quotes"]),
        (TEXT, ["'#ffffff'", "#ffffff"], &["colour in quotes"]),
        (TEXT, ["", "<button id='1'/>"], &["`key = value`"]),
        (TEXT, ["[[text]]", "[[text]"], &["as many brackets"]),
        (BUTTON, ["'a.png'", "\"C:\\Users\\a.png\""], &["backslash"]),
    ]);
}

/// Each case is an action that works, a mistaken form of it, and the phrases of the report.
#[track_caller]
fn assert_action_cures(cases: &[(&str, &str, &[&str])]) {
    let list = |action| format!("actions = ['{action}']");
    let texts = cases.iter().map(|(right, wrong, _)| {
        let manifest = format!("{RECORDS}[[macro]]\nid = 0\n{}\n", list(right));
        (manifest, list(right), list(wrong))
    });
    let texts: Vec<_> = texts.collect();
    let cases = (texts.iter().zip(cases))
        .map(|((manifest, right, wrong), case)| (&**manifest, [&**right, wrong], case.2));
    assert_cures(&cases.collect::<Vec<_>>());
}

#[test]
#[rustfmt::skip]
fn mistaken_hex_gets_the_bytes_that_were_meant() {
    assert_action_cures(&[
        ("BA 08", "BA 8", &["\"BA 08\"?", "!no record"]),
        ("BA 0F", "0xBA 0xF", &["\"BA 0F\"?"]),
        ("BA 08", "BAh 08h", &["\"BA 08\"?"]),
        ("CC 64", "CC 100", &["\"CC 64\"?", "!no record"]),
        ("B0 00 00 64", "B0 0 100", &["\"B0 00 00 64\"?"]),
        ("B0 00 01 2C", "B0 00 300", &["\"B0 00 01 2C\"?"]),
        ("B0 00 00 50", "B0 00 50", &["\"B0 00 00 50\"?"]),
        ("CC FF", "CC 300", &["two hex digits", "!did you mean"]),
        ("status Hello you", "C0 00 Hello you", &["\"status Hello you\""]),
        ("status 1 of 10", "C0 00 1 of 10", &["\"status 1 of 10\""]),
        ("status 0 left", "C0 00 0 left", &["\"status 0 left\""]),
        ("status 21.5", "C0 00 \"21.5\"", &["\"status 21.5\""]),
        ("80 0A", "AA 80 0A BA D2 E4 1B 11 EE", &["tail: \"80 0A\""]),
        ("80 0A", "80 0A BA 08", &["its own quotes"]),
        ("home", "80 10", &["in hex here", "\"home\""]),
        ("F7 30", "F7 48", &["00 to 30"]),
        ("E9 01", "E8 01", &["write E9 01", "`opcode = 0xE8`"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_action_in_another_notation_gets_ours() {
    assert_action_cures(&[
        ("status Hello", "status=Hello", &["\"status Hello\"?"]),
        ("status Hello", "status.txt=\"Hello\"", &["\"status Hello\"?"]),
        ("power 80", "power(80)", &["\"power 80\"?"]),
        ("power 50", "power", &["\"power 50\""]),
        ("power 50", "power 21.5", &["whole number", "\"power 50\""]),
        ("home", "home.png", &["\"home\"?"]),
        ("home", " home", &["\"home\"?"]),
        ("home", "show home", &["name alone: \"home\""]),
        ("home", "home now", &["name alone: \"home\""]),
        ("home", "home, START", &["its own quotes"]),
        ("home", "home START", &["its own quotes"]),
        ("START", "start", &["\"START\"?"]),
        ("A1 02", "hide START", &["\"A1 02\"?"]),
        ("BA 08", "brightness 8", &["\"BA 0F\""]),
        ("home", "delay 100", &["cannot wait"]),
        ("home", "face", &["no record is called \"face\""]),
        ("home", "", &["is empty"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn text_that_the_encoding_lacks_is_cured_by_utf8() {
    let manifest = format!("{RECORDS}[[macro]]\nid = 0\nactions = ['status Größe']\n");
    assert_cures(&[
        (&manifest, ["encoding = 'utf-8'", "\n"], &["GBK", "'ö'", "add `encoding = \"utf-8\"` under [screen]"]),
        (&manifest, ["utf-8", "big5"], &["Big5", "change to `encoding = \"utf-8\"`"]),
    ]);
}
