//! FD: text in a box, with no record.

use super::*;

/// White on blue at 20 px, from (10, 20) to (129, 99).
fn fd(font: u8, [halign, valign, transparent]: [u8; 3], text: &str) -> String {
    let flags = hex(&[halign, valign, transparent]);
    format!("FD {font:02X} 00 0A 00 14 00 81 00 63 FF FF FF 00 00 FF 14 {flags} '{text}'")
}

fn panel() -> Panel {
    let frame = "at = [10, 20]; size = 20; width = 120; height = 80";
    let records = [
        record(0, frame),
        record(1, &format!("{frame}; font = 'serif.ttf'")),
        "[[font]]\nid = 1\nfile = 'serif.ttf'".into(),
    ];
    let project = Project::new(&records.concat());
    project.write("serif.ttf", dejavu::serif::regular());
    Panel::start(project)
}

#[test]
fn it_draws_as_a_record_with_the_same_box_and_font() {
    let panel = panel();
    for font in 0..2 {
        let expected = alone(&panel, &format!("C0 {font:02X} 'one two three'"));
        assert_ne!(expected, Screen::blank());
        alone(&panel, &fd(font, [0, 0, 1], "one two three")).assert_is(&expected);
    }
}

#[test]
fn its_background_fills_the_box_with_both_corners() {
    let panel = panel();
    let expected = Screen::blank().with([10, 20, 120, 80], BLUE);
    assert_eq!(
        panel.draw(&[&fd(0, [0, 0, 0], &"Wg ".repeat(40))]).ink(),
        [10, 20, 120, 80]
    );
    panel.draw(&[&fd(0, [0, 0, 0], " ")]).assert_is(&expected);
}

#[test]
fn it_aligns_to_the_start_the_centre_and_the_end() {
    let panel = panel();
    let inks = [0, 1, 2].map(|align| alone(&panel, &fd(0, [align, 2 - align, 1], "HH")).ink());
    // Two H of DejaVu Sans at 20 px take 30.1 px, and a line 23.3 px.
    for step in 1..3 {
        assert_within(
            inks[step][0] - inks[0][0],
            (120.0 - 30.1) / 2.0 * step as f64,
            1.5,
        );
        assert_within(
            inks[0][1] - inks[step][1],
            (80.0 - 23.3) / 2.0 * step as f64,
            1.5,
        );
    }
}

#[test]
fn new_text_in_the_same_box_erases_the_old() {
    let panel = panel();
    let short = alone(&panel, &fd(0, [1, 1, 1], "1"));
    panel
        .draw(&[
            &fd(0, [1, 1, 1], "one two three four"),
            &fd(0, [1, 1, 1], "1"),
        ])
        .assert_is(&short);
}

#[test]
fn a_missing_font_or_a_value_out_of_range_is_refused() {
    let good = fd(0, [0, 0, 0], "x");
    panel().refuses(
        0x01,
        &[
            &fd(2, [0, 0, 0], "x"),
            &fd(0, [3, 0, 0], "x"),
            &fd(0, [0, 3, 0], "x"),
            &fd(0, [0, 0, 2], "x"),
            &good.replace("FF 14", "FF 00"),
            &hex(&bytes(&good)[..19]),
        ],
    );
}
