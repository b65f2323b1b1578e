//! Where glyphs go.

use image::imageops;

use super::*;

#[test]
fn at_is_the_top_of_the_line_and_size_is_the_em() {
    // DejaVu Sans, in 2048ths of an em: ascent 1901, and H spans 201 to 1339 by 1493.
    let [x, y, width, height] = Panel::start(project(&["at = [10, 5]; size = 100"]))
        .draw(&["C0 00 'H'"])
        .ink();
    let pixels = |units: f64| units * 100.0 / 2048.0;
    assert_within(x, 10.0 + pixels(201.0), 1.5);
    assert_within(y, 5.0 + pixels(1901.0 - 1493.0), 1.5);
    assert_within(width, pixels(1339.0 - 201.0), 2.0);
    assert_within(height, pixels(1493.0), 1.5);
}

#[test]
fn a_line_breaks_at_0d_at_0a_and_once_at_the_pair() {
    let panel = Panel::start(project(&["at = [10, 10]; size = 20"]));
    let one = alone(&panel, "C0 00 'H'").ink();
    let two = alone(&panel, "C0 00 'H' 0D 'H'");
    assert_eq!(two.ink()[..3], one[..3]);
    assert_within(two.ink()[3] - one[3], 23.3, 1.0);
    alone(&panel, "C0 00 'H' 0A 'H'").assert_is(&two);
    alone(&panel, "C0 00 'H' 0D 0A 'H'").assert_is(&two);
    assert_eq!(
        alone(&panel, "C0 00 'H' 0D 0D 'H'").ink()[3] - one[3],
        2 * (two.ink()[3] - one[3])
    );
}

#[test]
fn lines_wrap_between_words_or_cjk_characters() {
    let panel = Panel::start(project(&[
        "at = [10, 10]; size = 20; width = 95",
        "at = [10, 10]; size = 20",
    ]));
    for (text, lines) in [
        ("'one two three'", "'one two' 0D 'three'"),
        ("'温度温度温度'", "'温度温度' 0D '温度'"),
        // A digit takes 12.7 px, and a word that cannot fit must break somewhere.
        ("'0000000000'", "'0000000' 0D '000'"),
    ] {
        alone(&panel, &format!("C0 00 {text}"))
            .assert_is(&alone(&panel, &format!("C0 01 {lines}")));
    }
}

/// DejaVu Serif with a narrow 1. As it comes, all its digits are equally wide.
fn face_with_a_narrow_one() -> Vec<u8> {
    const GLYPH_OF_ONE: usize = 20;
    let mut face = dejavu::serif::regular().to_vec();
    let entry = face.windows(4).position(|tag| tag == b"hmtx").unwrap();
    let table = u32::from_be_bytes(*face[entry + 8..].first_chunk().unwrap());
    let advance = &mut face[table as usize + 4 * GLYPH_OF_ONE..][..2];
    assert_eq!(advance, 1303_u16.to_be_bytes());
    advance.copy_from_slice(&800_u16.to_be_bytes());
    face
}

#[test]
fn digits_are_of_equal_width() {
    let project = project(&[
        "at = [10, 10]; size = 23",
        "at = [10, 10]; size = 23; font = 'serif.ttf'",
    ]);
    project.write("serif.ttf", face_with_a_narrow_one());
    let panel = Panel::start(project);
    for id in 0..2 {
        let end = |digit| {
            let [x, _, width, _] =
                alone(&panel, &format!("C0 {id:02X} '{digit}{digit}{digit} H'")).ink();
            x + width
        };
        assert_eq!([1, 4, 7].map(end), [end(0); 3]);
    }
}

#[test]
fn cells_are_half_or_whole_squares_and_break_anywhere() {
    let keys = "at = [10, 10]; size = 24; cells = true; background = '#0000ff'";
    let panel = Panel::start(project(&[keys, &format!("{keys}; width = 60")]));
    assert_eq!(alone(&panel, "C0 00 'iW1'").ink(), [10, 10, 36, 24]);
    assert_eq!(alone(&panel, "C0 00 'i温°' 0D 'x'").ink(), [10, 10, 60, 48]);
    alone(&panel, "C0 01 'ab cdefg'").assert_is(&alone(&panel, "C0 00 'ab cd' 0D 'efg'"));
}

#[test]
fn ascii_and_chinese_stay_inside_their_cells_so_a_patch_can_erase_them() {
    let sizes = [16, 24, 32];
    let keys = sizes.map(|size| format!("at = [10, 10]; size = {size}; cells = true"));
    let panel = Panel::start(project(&keys.each_ref().map(String::as_str)));
    let letters: Vec<u8> = (b'!'..=b'~').collect();
    let lines = letters
        .chunks(8)
        .map(hex)
        .chain(["'温度高鬱'".into(), "'请等,事'".into()]);
    for line in lines {
        for (id, size) in sizes.into_iter().enumerate() {
            let screen = alone(&panel, &format!("C0 {id:02X} {line}"));
            let patched = screen.with([10, 10, 4 * size, size], BACKGROUND);
            patched.assert_is(&Screen::blank());
        }
    }
}

#[test]
fn text_aligns_in_its_box() {
    let keys = |align, valign| {
        format!(
            "at = [10, 10]; size = 24; cells = true; width = 124; height = 84; align = '{align}'; valign = '{valign}'"
        )
    };
    let panel = Panel::start(project(&[
        &keys("left", "top"),
        &keys("center", "center"),
        &keys("right", "bottom"),
    ]));
    let text = alone(&panel, "C0 00 'Hi'");
    alone(&panel, "C0 01 'Hi'").assert_is(&Screen::blank().with_picture([50, 30], &text));
    alone(&panel, "C0 02 'Hi'").assert_is(&Screen::blank().with_picture([100, 60], &text));
}

#[test]
fn scale_stretches_each_axis() {
    let panel = Panel::start(project(&[
        "at = [0, 0]; size = 30",
        "at = [0, 0]; size = 30; scale = [2, 3]",
    ]));
    let [_, _, width, height] = alone(&panel, "C0 00 'HE'").ink().map(f64::from);
    let scaled = alone(&panel, "C0 01 'HE'").ink();
    assert_within(scaled[2], 2.0 * width, 4.0);
    assert_within(scaled[3], 3.0 * height, 4.0);
}

#[test]
fn rotated_text_turns_clockwise_around_at() {
    let keys = [0, 90, 180, 270].map(|angle| format!("at = [60, 60]; size = 20; rotate = {angle}"));
    let panel = Panel::start(project(&keys.each_ref().map(String::as_str)));
    let square = |id| alone(&panel, &format!("C0 {id:02X} 'Fg' 0D '1'")).crop([0, 0, 120, 120]);
    let mut expected = square(0);
    assert!(expected.ink()[3] > 30);
    for id in 1..4 {
        expected = Screen(imageops::rotate90(&expected.0));
        // An edge's coverage may round the other way, by one step.
        square(id).assert_near(&expected, 9);
    }
}

#[test]
fn text_clips_to_the_screen() {
    let panel = Panel::start(project(&[
        "at = [20, 20]; size = 40",
        "at = [-15, -15]; size = 40",
        "at = [140, 100]; size = 40",
    ]));
    let whole = alone(&panel, "C0 00 'Wg8'");
    alone(&panel, "C0 01 'Wg8'").assert_is(&Screen::blank().with_picture([-35, -35], &whole));
    alone(&panel, "C0 02 'Wg8'").assert_is(&Screen::blank().with_picture([120, 80], &whole));
}
