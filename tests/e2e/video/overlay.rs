//! A video among the other things on the screen.

use super::*;

const RECORDS: &str = "
    video = [
        { id = 0, file = 'red.mp4', repeat = true, above = ['stop', 'caption'] },
        { id = 1, file = 'red.mp4', at = [80, 60], size = [80, 60], on_end = ['mark'] },
    ]
    button = [
        { id = 0, name = 'stop', file = 'bands.png', at = [10, 10] },
        { id = 1, file = 'green.png', at = [60, 10] },
    ]
    text = [{ id = 0, name = 'caption', at = [10, 70], size = 40, color = '#ffffff' }]
    rectangle = [{ id = 0, name = 'mark', from = [0, 0], to = [9, 9], fill = '#00ff00' }]
    picture = [{ id = 0, items = [{ file = 'page.png', at = [0, 0] }] }]
    keypad = [{ id = 0, at = [0, 0], size = [160, 120] }]";

fn project(seconds: f32) -> Project {
    with_red_clip(RECORDS, seconds)
        .picture("bands.png", alpha_bands(BLUE, &[255, 128, 0]))
        .solid("green.png", [20, 20], GREEN)
        .solid("page.png", [160, 120], YELLOW)
}

fn playing() -> Panel {
    let panel = Panel::start(project(0.5));
    panel.host.send(&["FB 00"]);
    wait_for(&panel, |screen| is_red(screen.at(150, 110)));
    panel
}

#[test]
fn it_hides_what_is_drawn_meanwhile_but_not_the_records_above_it() {
    let (panel, bodies) = (playing(), ["A0 00", "A0 01", "C0 00 'HI'"]);
    let screen = panel.draw(&bodies);
    assert_eq!(screen.at(15, 15), BLUE);
    assert!(distance(screen.at(25, 15), blend(BLUE, RED, 128)) <= 20);
    assert!(is_red(screen.at(35, 15)) && is_red(screen.at(70, 20)));
    assert!(screen.count(WHITE) > 100);
    assert_eq!(screen.count(BACKGROUND), 0);
    panel.tap([70, 20], &["A0 01 31", "A0 01 30"]);
    assert!(is_red(panel.draw(&["A1 00"]).at(15, 15)));

    let revealed = panel.draw(&["A0 00", "F8 00"]);
    panel.reset();
    revealed.assert_is(&panel.draw(&bodies));
}

#[test]
fn a_picture_of_either_opcode_may_stay_above_it() {
    let records = "
        video = [{ id = 0, file = 'red.mp4', repeat = true, above = ['a', 'b'] }]
        picture = [
            { id = 0, name = 'a', items = [{ file = 'green.png', at = [0, 0] }] },
            { id = 0, name = 'b', opcode = 0x8A, items = [{ file = 'green.png', at = [40, 0] }] },
        ]";
    let panel = Panel::start(with_red_clip(records, 0.5).solid("green.png", [20, 20], GREEN));
    panel.host.send(&["FB 00", "80 00", "8A 00"]);
    wait_for(&panel, |screen| is_red(screen.at(150, 110)));
    assert_eq!(panel.screen().count(GREEN), 800);
}

#[test]
fn a_keypad_and_the_pressed_look_lie_over_it() {
    let panel = playing();
    panel.host.send(&["A0 00"]);
    panel.touch("down 15 15", &["A0 00 31"]);
    assert!(distance(panel.screen().at(15, 15), BLUE) > 40);
    panel.touch("up", &["A0 00 30"]);
    assert!(!is_red(panel.draw(&["A4 00"]).at(80, 100)));
    assert!(is_red(panel.draw(&["A5 00"]).at(80, 100)));
}

#[test]
fn a_page_change_9e_and_a_stop_each_end_it_and_its_process() {
    let panel = playing();
    for (body, color) in [
        ("9E FB", BACKGROUND),
        ("9E FA", BACKGROUND),
        ("F8 00", BACKGROUND),
        ("80 00", YELLOW),
    ] {
        panel.host.send(&["FB 00"]);
        wait_for(&panel, |screen| is_red(screen.at(150, 110)));
        panel
            .draw(&[body])
            .assert_is(&Screen::filled([160, 120], color));
        assert!(eventually(|| decoders(&panel).is_empty()), "{body}");
    }
}

#[test]
fn fa_gives_the_window_which_may_overhang_but_not_outgrow_the_screen() {
    let panel = Panel::start(project(0.5));
    panel.refuses(
        0x01,
        &[
            "FA 01 00 00 00 00 00 00 00 10 00",
            "FA 01 00 00 00 00 FF FF FF FF 00",
            "FB 07",
        ],
    );
    panel.host.send(&["FA 01 00 78 00 64 00 50 00 3C 01"]);
    let screen = wait_for(&panel, |screen| is_red(screen.at(159, 119)));
    assert_eq!(
        screen.pixels().filter(|pixel| is_red(pixel.2)).count(),
        40 * 20
    );
    assert_eq!(screen.count(BACKGROUND), 160 * 120 - 40 * 20);
}

#[test]
fn a_pause_holds_off_the_end_which_then_runs_on_end_and_tells_only_the_bus() {
    let panel = Panel::start(project(0.3));
    let signals = panel.bus.signals();
    panel.host.write(&frames(["FB 01", "F8 01"]));
    assert_eq!(
        [panel.host.read(), panel.host.read()],
        ["FB 01 00", "F8 01 00"]
    );
    let paused = wait_for(&panel, |screen| is_red(screen.at(80, 60)));
    std::thread::sleep(std::time::Duration::from_secs(1));
    panel.screen().assert_is(&paused);

    panel.host.send(&["F8 02"]);
    assert_mentions(
        &signals.wait_for("\"finished\""),
        &["ClipEnded", "\"video\""],
    );
    panel
        .screen()
        .assert_is(&Screen::blank().with([0, 0, 10, 10], GREEN));
    panel.host.hears(&[]);
}

#[test]
fn a_burst_of_starts_is_answered_and_leaves_one_decoder() {
    let panel = Panel::start(project(0.5));
    panel.host.write(&frames(["FB 00"; 300]));
    for _ in 0..300 {
        assert_eq!(panel.host.read(), "FB 00 00");
    }
    wait_for(&panel, |screen| is_red(screen.at(80, 60)));
    assert_eq!(decoders(&panel).len(), 1);
    for count in 0..300 {
        panel.host.send(&[&format!("C0 00 '{count}'")]);
    }
    assert!(is_red(panel.screen().at(150, 10)));
}

#[test]
fn check_names_a_wrong_above_an_oversized_window_and_a_file_that_is_no_video() {
    let records = "
        video = [
            { id = 0, file = 'red.mp4', above = ['stpo', 'stop'], size = [161, 10] },
            { id = 1, file = 'panel.toml' },
        ]
        macro = [{ id = 1, name = 'stop', actions = [] }]";
    with_red_clip(records, 0.1).check().failure(&[
        "no record is called \"stpo\"",
        "cannot stay above a video",
        "larger than the 160x120 screen",
        "not an MP4",
    ]);
}
