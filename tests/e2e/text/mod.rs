//! C0-C3, D0-D3, FC and FD.

mod boxed;
mod characters;
mod layout;

use crate::support::*;

/// A white text record.
fn record(id: u8, keys: &str) -> String {
    format!(
        "[[text]]\nid = {id}\ncolor = '#ffffff'\n{}\n",
        keys.replace("; ", "\n")
    )
}

/// A project with a white text record for each of `keys`, numbered from 0.
/// Keys are separated by semicolons.
fn project(keys: &[&str]) -> Project {
    Project::new(
        &(0..)
            .zip(keys)
            .map(|(id, keys)| record(id, keys))
            .collect::<String>(),
    )
}

/// What one command draws on a blank screen.
#[track_caller]
fn alone(panel: &Panel, body: &str) -> Screen {
    panel.reset();
    panel.draw(&[body])
}

#[track_caller]
fn assert_within(actual: u32, expected: f64, tolerance: f64) {
    assert!(
        (f64::from(actual) - expected).abs() <= tolerance,
        "{actual} is not near {expected}"
    );
}

#[test]
fn each_text_opcode_has_records_of_its_own() {
    let opcodes = [0xC0, 0xC1, 0xC2, 0xC3, 0xD0, 0xD1, 0xD2, 0xD3, 0xFC];
    let keys = |(x, opcode)| record(3, &format!("opcode = {opcode}; at = [{x}, 0]; size = 16"));
    let records: String = (0..).step_by(16).zip(opcodes).map(keys).collect();
    let panel = Panel::start(Project::new(&records));
    let first = alone(&panel, "C0 03 'H'").crop([0, 0, 16, 30]);
    assert_within(first.ink()[3], 12.0, 1.0);
    for (x, opcode) in (0..).step_by(16).zip(opcodes) {
        let expected = Screen::blank().with_picture([x, 0], &first);
        alone(&panel, &format!("{opcode:02X} 03 'H'")).assert_is(&expected);
        panel.refuses(
            0x01,
            &[&format!("{opcode:02X} 04 'H'"), &format!("{opcode:02X}")],
        );
    }
}

#[test]
fn text_has_its_colour_and_smooth_edges() {
    let records = "text = [{ id = 0, at = [10, 10], size = 60, color = '#ffff00' }]";
    let screen = Panel::start(Project::new(records)).draw(&["C0 00 'O'"]);
    assert!(screen.count(YELLOW) > 300);
    assert!(160 * 120 - screen.count(YELLOW) - screen.count(BACKGROUND) > 100);
}

#[test]
fn a_trailing_00_is_ignored() {
    let panel = Panel::start(project(&["at = [10, 10]; size = 20"]));
    alone(&panel, "C0 00 'Hi' 00").assert_is(&alone(&panel, "C0 00 'Hi'"));
}

#[test]
fn new_text_erases_the_old_whatever_its_extent() {
    let panel = Panel::start(project(&[
        "at = [20, 10]; size = 20",
        "at = [20, 10]; size = 20; width = 60",
        "at = [20, 10]; size = 20; width = 60; align = 'right'; background = '#0000ff'",
        "at = [80, 60]; size = 20; rotate = 90",
        "at = [20, 10]; size = 20; cells = true",
    ]));
    for id in 0..5 {
        let text = |text| format!("C0 {id:02X} {text}");
        let short = alone(&panel, &text("'1'"));
        // These glyphs reach left of the pen, above the line and below it.
        assert_ne!(panel.draw(&[&text("'jẪÅ gy' 0D 'fj WW'")]), short);
        panel.draw(&[&text("'1'")]).assert_is(&short);
    }
    panel.draw(&["C0 04"]).assert_is(&Screen::blank());
}

#[test]
fn a_record_erases_its_whole_width_but_only_the_lines_in_use() {
    let panel = Panel::start(project(&[
        "at = [10, 10]; size = 20; width = 140",
        "at = [100, 10]; size = 20",
        "at = [100, 50]; size = 20",
        "at = [10, 10]; size = 20",
    ]));
    let expected = panel.draw(&["C0 02 'low'", "C0 00 'a'"]);
    panel.reset();
    panel
        .draw(&["C0 01 'high'", "C0 02 'low'", "C0 00 'a'"])
        .assert_is(&expected);

    let neighbour = alone(&panel, "C0 01 'high'");
    panel.draw(&["C0 03 'a'", "C0 03"]).assert_is(&neighbour);
}

#[test]
fn a_background_fills_the_records_box() {
    let keys = "at = [10, 20]; size = 20; width = 100; height = 50; background = '#0000ff'";
    let screen = Panel::start(project(&[keys])).draw(&["C0 00 'Hi'"]);
    assert_eq!(screen.ink(), [10, 20, 100, 50]);
    assert_eq!(screen.at(109, 69), BLUE);
    assert!(screen.count(WHITE) > 10);
}
