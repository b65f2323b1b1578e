//! 80, 8A, 85, 8F and 82, and the drawing model.

use crate::support::*;

/// One step of a 5-bit channel, as a screenshot shows it.
const STEP: u8 = 9;

const RECORDS: &str = "
    picture = [
        { id = 0, items = [{ file = 'page.png', at = [0, 0] }] },
        { id = 1, items = [{ file = 'red.png', at = [10, 10] }, { file = 'blue.bmp', at = [20, 20] }] },
        { id = 1, opcode = 0x8A, items = [{ file = 'blue.bmp', at = [100, 10] }] },
        { id = 2, items = [{ file = 'icon.png', at = [-7, -5] }, { file = 'icon.png', at = [150, 110] }] },
        { id = 3, items = [{ file = 'alpha.png', at = [10, 10] }] },
        { id = 4, items = [{ file = 'keyed.png', at = [10, 10], key = '#000000' }] },
        { id = 5, opcode = 0x8A, items = [{ file = 'page.png', at = [0, 0] }] },
    ]
    translucent = [
        { id = 0, file = 'red.png', at = [10, 10], opacity = 0 },
        { id = 1, file = 'red.png', at = [10, 10], opacity = 100 },
        { id = 2, file = 'red.png', at = [10, 10], opacity = 255 },
    ]
    image = [
        { id = 0, file = 'page.png' },
        { id = 1, file = 'alpha.png' },
        { id = 2, file = 'keyed.png' },
        { id = 0xFFFF, file = 'icon.png' },
    ]
    rectangle = [
        { id = 0, from = [0, 0], to = [159, 119], fill = '#00ff00' },
        { id = 1, from = [0, 0], to = [159, 118], fill = '#00ff00' },
    ]
    bar = [{ id = 0, at = [0, 15], size = [100, 10], direction = 'right', color = '#ffff00' }]
    area = [{ id = 0, at = [0, 0], size = [50, 50] }]
    button = [{ id = 0, file = 'red.png', at = [100, 90] }, { id = 1, file = 'page.png', at = [0, 0] }]";

fn page() -> Screen {
    Screen::pattern([160, 120], 1)
}

fn icon() -> Screen {
    Screen::pattern([21, 13], 2)
}

fn panel() -> Panel {
    let project = Project::new(RECORDS)
        .picture("page.png", &page())
        .picture("icon.png", &icon())
        .picture("alpha.png", alpha_bands(RED, &[0, 128, 255]))
        .picture(
            "keyed.png",
            &Screen::filled([20, 10], BLACK).with([10, 0, 10, 10], RED),
        )
        .solid("red.png", [20, 20], RED)
        .solid("blue.bmp", [20, 20], BLUE);
    Panel::start(project)
}

fn with_pair(screen: Screen) -> Screen {
    screen
        .with([10, 10, 20, 20], RED)
        .with([20, 20, 20, 20], BLUE)
}

#[test]
fn a_records_pictures_are_drawn_in_order_and_8a_has_its_own_records() {
    let panel = panel();
    panel.screen().assert_is(&Screen::blank());
    panel
        .draw(&["80 01"])
        .assert_is(&with_pair(Screen::blank()));
    panel
        .draw(&["8A 01"])
        .assert_is(&with_pair(Screen::blank()).with([100, 10, 20, 20], BLUE));
    panel.refuses(0x01, &["8A 00", "80 05"]);
}

#[test]
fn pictures_clip_to_the_screen() {
    let expected = Screen::blank()
        .with_picture([-7, -5], &icon())
        .with_picture([150, 110], &icon());
    panel().draw(&["80 02"]).assert_is(&expected);
}

#[test]
fn colours_are_truncated_and_not_rounded() {
    let ramp = |x, y: u32| x << 16 | (255 - x) << 8 | ((x + y * 85) % 256);
    let records = "picture = [{ id = 0, items = [{ file = 'ramp.png', at = [0, 0] }] }]";
    let project = Project::with_screen("width = 256\nheight = 3\nbackground = '#0f0f0f'", records);
    let panel = Panel::start(project.picture("ramp.png", &Screen::from_fn([256, 3], ramp)));
    assert_eq!(panel.screen().at(0, 0), 0x080C08);
    panel
        .draw(&["80 00"])
        .assert_is(&Screen::from_fn([256, 3], |x, y| truncated(ramp(x, y))));
}

#[test]
fn dither_keeps_the_mean_of_a_colour_between_two_steps() {
    let records =
        "picture = [{ id = 0, items = [{ file = 'a.png', at = [0, 0], dither = true }] }]";
    let screen =
        Panel::start(Project::new(records).solid("a.png", [160, 120], 0x460000)).draw(&["80 00"]);
    let (lower, upper) = (screen.count(0x420000), screen.count(0x4A0000));
    assert_eq!(lower + upper, 160 * 120);
    assert!(lower.min(upper) >= 160 * 120 / 8, "{lower} and {upper}");
}

#[test]
fn alpha_blends_and_a_key_colour_is_clear() {
    let panel = panel();
    let opaque = Screen::filled([160, 120], GREEN).with([30, 10, 10, 10], RED);
    let screen = panel.draw(&["E8 00", "80 03"]);
    screen.assert_near(
        &opaque
            .clone()
            .with([20, 10, 10, 10], blend(RED, GREEN, 128)),
        STEP,
    );
    screen.with([20, 10, 10, 10], GREEN).assert_is(&opaque);
    panel
        .draw(&["80 00", "80 04"])
        .assert_is(&page().with([20, 10, 10, 10], RED));
}

#[test]
fn a_translucent_picture_has_its_records_opacity() {
    let panel = panel();
    panel.draw(&["80 00", "82 00"]).assert_is(&page());
    let mixed = Screen::from_fn([20, 20], {
        let page = page();
        move |x, y| blend(RED, page.at(x + 10, y + 10), 100)
    });
    // Blending and then truncating can each cost most of a step.
    panel
        .draw(&["82 01"])
        .assert_near(&page().with_picture([10, 10], &mixed), STEP + 4);
    panel
        .draw(&["82 02"])
        .assert_is(&page().with([10, 10, 20, 20], RED));
}

#[test]
fn an_image_goes_where_8f_says_and_nn_is_only_echoed() {
    let panel = panel();
    let expected = Screen::blank().with_picture([0x21, 0x43], &icon());
    panel
        .draw(&["8F 77 00 21 00 43 00 FF FF"])
        .assert_is(&expected);
    panel
        .draw(&["8F 00 01 00 01 00 00 FF FF", "8F 00 7F FF 7F FF 00 FF FF"])
        .assert_is(&expected);
}

#[test]
fn mode_2_applies_alpha_and_keeps_black() {
    let panel = panel();
    let screen = panel.draw(&["8F 00 00 00 00 00 02 00 01", "8F 00 00 00 00 14 02 00 02"]);
    assert_eq!([5, 25].map(|x| screen.at(x, 5)), [BACKGROUND, RED]);
    assert!(distance(screen.at(15, 5), blend(RED, BACKGROUND, 128)) <= STEP);
    assert_eq!([5, 15].map(|x| screen.at(x, 25)), [BLACK, RED]);
}

#[test]
fn keyed_applies_alpha_or_else_clears_black() {
    let panel = panel();
    let screen = panel.draw(&[
        "8F 00 00 00 00 00 00 00 01",
        "8F 00 00 00 00 14 01 00 01",
        "8F 00 00 00 00 28 00 00 02",
        "8F 00 00 00 00 3C 01 00 02",
    ]);
    assert!(distance(screen.at(15, 25), blend(RED, BACKGROUND, 128)) <= STEP);
    let expected = Screen::blank()
        .with([0, 0, 30, 10], RED)
        .with([10, 20, 10, 10], screen.at(15, 25))
        .with([20, 20, 10, 10], RED)
        .with([0, 40, 10, 10], BLACK)
        .with([10, 40, 10, 10], RED)
        .with([10, 60, 10, 10], RED);
    screen.assert_is(&expected);
}

#[test]
fn erasing_restores_the_backdrop_in_the_records_rectangles_alone() {
    let panel = panel();
    panel.draw(&["80 01", "85 01"]).assert_is(&Screen::blank());
    // The green rectangle is one row short of a page change, so it is paint.
    let expected = page()
        .with([0, 0, 160, 119], GREEN)
        .with_picture([10, 10], &page().crop([10, 10, 20, 20]))
        .with_picture([20, 20], &page().crop([20, 20, 20, 20]));
    panel
        .draw(&["80 00", "E8 01", "85 01"])
        .assert_is(&expected);
}

#[test]
fn each_kind_of_page_change_sets_the_backdrop_and_removes_the_controls() {
    let panel = panel();
    for (command, backdrop) in [
        ("80 00", page()),
        ("8A 05", page()),
        ("8F 00 00 00 00 00 00 00 00", page()),
        ("E8 00", Screen::filled([160, 120], GREEN)),
    ] {
        panel.reset();
        panel
            .draw(&["A2 00", "A0 00", command, "80 01", "85 01"])
            .assert_is(&backdrop);
        panel.tap([5, 5], &[]);
        panel.tap([105, 95], &[]);
    }
}

#[test]
fn a_full_screen_button_survives_the_page_change_that_it_causes() {
    let panel = panel();
    panel
        .draw(&["A2 00", "A0 01", "80 01", "85 01"])
        .assert_is(&page());
    panel.tap([5, 5], &["A0 01 31", "A0 01 30"]);
}

#[test]
fn paint_covers_a_live_item_and_the_next_update_restores_that_paint() {
    let panel = panel();
    let under_paint = with_pair(page().with([0, 15, 100, 10], YELLOW));
    panel
        .draw(&["80 00", "B0 00 00 64", "80 01"])
        .assert_is(&under_paint);
    panel
        .draw(&["B0 00 00 0F"])
        .assert_is(&with_pair(page()).with([0, 15, 15, 10], YELLOW));
    panel.draw(&["B0 00 00 00"]).assert_is(&with_pair(page()));
}

#[test]
fn a_live_item_never_becomes_paint_under_a_clear_picture() {
    let panel = panel();
    let screen = panel.draw(&["80 00", "B0 00 00 64", "80 04", "B0 00 00 00"]);
    screen.assert_is(&page().with([20, 10, 10, 10], RED));
}

#[test]
fn a_wrong_length_value_or_record_is_refused() {
    let panel = panel();
    panel.host.send(&["80 01"]);
    panel.refuses(
        0x01,
        &[
            "80", "80 00 00", "80 09", "85", "85 09", "85 01 00", "8A", "82 09", "82 02 00",
        ],
    );
    panel.refuses(
        0x01,
        &[
            "8F 00 00 00 00 00 00 00",
            "8F 00 00 00 00 00 00 00 00 00",
            "8F 00 00 00 00 00 03 00 00",
            "8F 00 00 00 00 00 00 01 00",
        ],
    );
}
