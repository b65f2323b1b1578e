//! Faulty projects: the report, the error page and recovery.

use crate::support::*;

/// Each fault is on a line of its own, from line 2.
const FAULTY: &str = "
text = [{ id = 0, at = [0, 0], size = 16, color = '#ffffff', widht = 50 },
  { id = 0, at = [0, 20], size = 16, color = '#ffffff', name = 'title' },
  { id = 1, at = [0, 40], size = 16, color = '#ffffff', name = 'title' },
  { id = 2, at = [0, 60], size = 16, color = 'white' },
  { id = 256, at = [0, 80], size = 16, color = '#ffffff' },
  { id = 3, size = 16, color = '#ffffff' },
  { id = 4, at = [0, 0], size = 16, color = '#ffffff', font = 'junk.png' }]
image = [{ id = 0, file = 'gone.png' },
  { id = 1, file = 'junk.png' },
  { id = 2, file = '../outside.png' }]
macro = [{ id = 1, actions = ['titel'] },
  { id = 2, actions = ['80 07'] },
  { id = 3, name = 'again', actions = ['again'] }]
polygon = [{ id = 0, points = [[0, 0], [9, 0], [9, 9], [0, 9]], fill = '#ffffff', stroke = '#ffffff' }]
buton = []";

/// The line of each fault, and words that its message and cure must hold.
const FAULTS: [(usize, &[&str]); 15] = [
    (2, &["widht", "`width`"]),
    (3, &["id", "0"]),
    (4, &["title"]),
    (5, &["color", "#rrggbb"]),
    (6, &["id", "255"]),
    (7, &["`at`"]),
    (8, &["junk.png", "font"]),
    (9, &["gone.png"]),
    (10, &["junk.png", "PNG"]),
    (11, &["outside.png", "folder"]),
    (12, &["titel", "title"]),
    (13, &["picture 7"]),
    (14, &["cycle", "again"]),
    (15, &["stroke", "fill"]),
    (16, &["buton", "button"]),
];

const GOOD: &str = "rectangle = [{ id = 0, from = [0, 0], to = [9, 9], fill = '#ff0000' }]
    macro = [{ id = 0, actions = ['E8 00'] }]";

fn faulty() -> Project {
    let project = Project::new(FAULTY);
    project.write("junk.png", "not a picture");
    project
}

fn good_screen() -> Screen {
    Screen::blank().with([0, 0, 10, 10], RED)
}

#[test]
fn check_reports_every_fault_with_file_line_column_source_and_cure() {
    let report = faulty().check().failure(&["panel.toml:2:62"]);
    for (line, words) in FAULTS {
        let place = format!("panel.toml:{line}:");
        let fault = report.split("\n\n").find(|fault| fault.contains(&place));
        let fault = fault.unwrap_or_else(|| panic!("nothing on line {line} in:\n{report}"));
        assert_mentions(
            fault,
            &[FAULTY.lines().nth(line - 1).unwrap().trim(), "help: "],
        );
        let prose: String = fault.lines().filter(|line| !line.contains(" | ")).collect();
        assert_mentions(&prose, words);
    }
    assert_eq!(
        report.matches("panel.toml:").count(),
        FAULTS.len(),
        "{report}"
    );
}

#[test]
fn broken_toml_and_a_wrong_format_or_screen_are_named() {
    let project = Project::new("");
    for (text, words) in [
        ("format = 1\n[screen\n", &["panel.toml:2:"][..]),
        ("format =\u{A0}1\n", &["panel.toml:1:", "no-break"]),
        ("format = 2\n", &["format 2", "upgrade"]),
        ("", &["format", "screen"]),
        (
            "format = 1\n[screen]\nwidth = 0\nheight = 10\n",
            &["panel.toml:3:", "width"],
        ),
        (
            "format = 1\n[screen]\nwidth = 9\nheight = 9\nencoding = 'utf-9'\n",
            &["panel.toml:5:", "gbk"],
        ),
    ] {
        project.write("panel.toml", text);
        project.check().failure(words);
    }
}

#[test]
fn a_record_wholly_off_screen_is_only_a_warning() {
    let project = Project::new(
        "area = [{ id = 0, at = [160, 0], size = [9, 9] },\n{ id = 1, at = [159, 0], size = [9, 9] }]",
    );
    let outcome = project.check();
    assert_mentions(&outcome.stderr, &["warning", "panel.toml:2:"]);
    assert!(!outcome.stderr.contains("panel.toml:3:"));
    outcome.success();
    Panel::start(project).host.send(&["A2 00"]);
}

#[test]
fn a_path_may_not_leave_the_folder() {
    let other = Project::new("").solid("a.png", [4, 4], RED);
    let folder = other.folder().file_name().unwrap().display();
    for path in [
        other.path("a.png").display().to_string(),
        format!("../{folder}/a.png"),
    ] {
        Project::new(&format!("image = [{{ id = 0, file = '{path}' }}]"))
            .check()
            .failure(&["panel.toml:2:", "folder"]);
    }
}

#[test]
fn files_saved_on_windows_load() {
    let project = Project::new("").solid("Art/Größe.PNG", [10, 10], RED);
    let text = "format = 1\r\n[screen]\r\nwidth = 160\r\nheight = 120\r\nbackground = '#101821' # 背景\r\n\
        [[picture]]\r\nid = 0\r\nitems = [{ file = 'art\\größe.png', at = [0, 0] }]\r\n";
    let panel = Panel::start(project);
    for file in saved_on_windows(text) {
        panel.project.write("panel.toml", file);
        panel.ctl("reload").success();
        panel.host.hears(&["9A 00 00"]);
        panel.draw(&["80 00"]).assert_is(&good_screen());
    }
}

#[test]
fn a_gbk_file_or_an_escaped_backslash_gets_a_message_that_names_it() {
    let project = Project::new(r#"image = [{ id = 0, file = "art\logo.png" }]"#);
    project.check().failure(&["panel.toml:2:", "backslash"]);
    project.write("panel.toml", bytes("'format = 1' 0A '# ' CE C2 B6 C8 0A"));
    project.check().failure(&["GBK", "UTF-8", "line 2"]);
}

#[test]
fn what_editors_and_keyboards_add_is_named() {
    for (records, cure) in [
        ("```toml", "Markdown"),
        ("image ＝ []", "full-width punctuation"),
        ("image\u{A0}= []", "no-break"),
        ("image = [{ id = 0, file = “a.png” }]", "straight quotes"),
        ("macro = [{ id = '0', actions = [] }]", "without quotes"),
    ] {
        Project::new(records)
            .check()
            .failure(&["panel.toml:2:", cure]);
    }
    let project = Project::new("");
    let rename = |from, to| std::fs::rename(project.path(from), project.path(to)).unwrap();
    rename("panel.toml", "Panel.TOML");
    project.check().success();
    rename("Panel.TOML", "panel.toml.txt");
    project.check().failure(&["take the .txt off"]);
}

#[test]
fn a_scenario_finds_its_picture_by_a_windows_path() {
    Project::new("")
        .picture("Shots/Blank.PNG", &Screen::blank())
        .play("screen shots\\blank.png");
}

#[test]
fn a_picture_over_the_configured_memory_is_refused_by_name() {
    let project =
        Project::new("image = [{ id = 0, file = 'a.bmp' }]").solid("a.bmp", [900, 900], RED);
    let panel = Bench::new(project).config("limits.decode_mb = 1").start();
    assert_mentions(&panel.daemon.stderr(), &["a.bmp", "decode_mb"]);
    assert_eq!(panel.host.ask("BE"), "BE 00 55");
}

#[test]
fn a_faulty_project_is_logged_shown_and_cured_by_a_reload() {
    let panel = Panel::start(faulty());
    let log = panel.daemon.stderr();
    for (line, words) in FAULTS {
        let place = format!("panel.toml:{line}:");
        let fault = log.lines().find(|line| line.contains(&place));
        let fault = fault.unwrap_or_else(|| panic!("nothing on line {line} in:\n{log}"));
        assert_mentions(fault, words);
    }
    assert_eq!(panel.host.ask("BE"), "BE 00 55");
    panel.refuses(0x05, &["80 00", "C0 00 'x'", "9A 00"]);
    assert_mentions(&panel.ctl("status").success(), &["widht"]);

    // The page tells the fault, so another fault is another page.
    let page = panel.screen();
    panel.project.rewrite(SCREEN, "tekst = []");
    panel.ctl("reload").failure(&["tekst"]);
    assert_ne!(panel.screen(), page);

    panel.project.rewrite(SCREEN, GOOD);
    panel.ctl("reload").success();
    panel.host.hears(&["9A 00 00"]);
    assert_eq!(panel.host.ask("BE"), "BE 00 5A");
    panel.screen().assert_is(&good_screen());
    assert!(panel.status()["project_error"].is_null());
}

#[test]
fn a_folder_with_no_project_is_a_state_and_not_an_exit() {
    let project = Project::new("");
    std::fs::remove_file(project.path("panel.toml")).unwrap();
    project.check().failure(&["panel.toml", "panelctl new"]);
    let panel = Panel::start(project);
    assert_eq!(panel.greeting, [""; 0]);
    assert_eq!(panel.host.ask("BE 00"), "BE 00 55");
}

#[test]
fn a_bad_reload_keeps_the_running_project_and_its_state() {
    let panel = Panel::start(Project::new(GOOD));
    panel.host.send(&["CC 2A"]);
    panel.project.rewrite(SCREEN, FAULTY);
    panel.ctl("reload").failure(&["panel.toml:2:", "widht"]);
    panel.host.hears(&[]);
    assert_eq!(panel.host.ask("BE"), "BE 00 5A");
    assert_eq!(panel.host.ask("CD 00"), "CD 2A 00");
    panel.draw(&["E8 00"]).assert_is(&good_screen());
}
