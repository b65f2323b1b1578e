//! Buttons and areas: A0-A3, 9E and their events.

use crate::support::*;

const RECORDS: &str = "
    button = [
        { id = 0, file = 'red.png', pressed = 'green.png', at = [10, 10] },
        { id = 1, file = 'red.png', at = [20, 20] },
        { id = 2, file = 'red.png', at = [10, 10], always_release = true, actions = ['CE 00'] },
        { id = 3, file = 'red.png', at = [10, 10], actions = ['CE 00', 'mark', '9A 01'] },
        { id = 4, file = 'red.png', at = [10, 10], actions = ['page'] },
        { id = 5, file = 'red.png', at = [10, 10], actions = ['BD'] },
    ]
    area = [
        { id = 0, at = [10, 10], size = [20, 20] },
        { id = 1, at = [20, 20], size = [20, 20] },
        { id = 2, at = [10, 10], size = [20, 20], always_release = true },
        { id = 3, at = [10, 10], size = [20, 20], actions = ['mark'] },
    ]
    picture = [{ id = 0, name = 'page', items = [{ file = 'page.png', at = [0, 0] }] }]
    rectangle = [
        { id = 0, name = 'mark', from = [100, 100], to = [109, 109], fill = '#ffff00' },
        { id = 1, from = [0, 0], to = [19, 19], fill = '#0000ff' },
    ]
    macro = [{ id = 1, actions = ['CE 00'] }]";

const FIRST: Rect = [10, 10, 20, 20];
const MARK: Rect = [100, 100, 10, 10];

fn page() -> Screen {
    Screen::pattern([160, 120], 1)
}

fn panel(commands: &[&str]) -> Panel {
    let project = Project::new(RECORDS)
        .picture("page.png", &page())
        .solid("red.png", [20, 20], RED)
        .solid("green.png", [20, 20], GREEN);
    let panel = Panel::start(project);
    panel.host.send(commands);
    panel
}

#[test]
fn a_control_covers_exactly_its_rectangle_while_it_is_registered() {
    for (add, remove) in [("A0 00", "A1 00"), ("A2 00", "A3 00")] {
        let panel = panel(&[]);
        let events = [format!("{add} 31"), format!("{add} 30")];
        panel.tap([15, 15], &[]);
        panel.host.send(&[add, add]);
        for inside in [[10, 10], [29, 29]] {
            panel.tap(inside, &[&events[0], &events[1]]);
        }
        for outside in [[9, 10], [10, 9], [30, 29], [29, 30]] {
            panel.tap(outside, &[]);
        }
        panel.host.send(&[remove]);
        panel.tap([15, 15], &[]);
    }
}

#[test]
fn a_button_is_drawn_and_a1_restores_the_backdrop_but_an_area_is_invisible() {
    let panel = panel(&["80 00", "A2 01"]);
    panel.touch("down 35 35", &["A2 01 31"]);
    panel.screen().assert_is(&page());
    panel.draw(&["A0 00"]).assert_is(&page().with(FIRST, RED));
    panel.draw(&["A1 00", "A3 01"]).assert_is(&page());
}

#[test]
fn cancelling_an_idle_record_succeeds_but_a_missing_one_is_refused() {
    let panel = panel(&["A1 00", "A3 00", "A0 01"]);
    panel.refuses(
        0x01,
        &[
            "A0 09", "A1 09", "A2 09", "A3 09", "A0", "A0 00 31", "A1 01 00", "9E", "9E A0 00",
        ],
    );
    panel.tap([25, 25], &["A0 01 31", "A0 01 30"]);
}

#[test]
fn a_held_button_shows_its_pressed_picture_over_what_is_drawn_meanwhile() {
    let panel = panel(&["A0 00"]);
    panel.touch("down 25 25", &["A0 00 31"]);
    panel
        .screen()
        .assert_is(&Screen::blank().with(FIRST, GREEN));
    panel.draw(&["E8 01"]).assert_is(
        &Screen::blank()
            .with([0, 0, 20, 20], BLUE)
            .with(FIRST, GREEN),
    );
    panel.touch("up", &["A0 00 30"]);
    panel
        .screen()
        .assert_is(&Screen::blank().with(FIRST, RED).with([0, 0, 20, 20], BLUE));
}

#[test]
fn a_button_with_no_pressed_picture_still_looks_pressed() {
    let panel = panel(&["A0 01"]);
    let idle = panel.screen();
    panel.touch("down 25 25", &["A0 01 31"]);
    let held = panel.screen();
    assert!(distance(held.at(25, 25), RED) > 30);
    held.with([20, 20, 20, 20], RED).assert_is(&idle);
    panel.touch("up", &["A0 01 30"]);
    panel.screen().assert_is(&idle);
}

#[test]
fn a_button_needs_the_touch_to_begin_and_to_lift_inside() {
    let panel = panel(&["A0 00"]);
    panel.touch("down 90 90", &[]);
    panel.touch("move 15 15", &[]);
    panel.touch("up", &[]);

    panel.touch("down 15 15", &["A0 00 31"]);
    panel.touch("move 90 90", &[]);
    panel.touch("up", &[]);
    panel.screen().assert_is(&Screen::blank().with(FIRST, RED));

    panel.touch("down 15 15", &["A0 00 31"]);
    panel.touch("move 90 90", &[]);
    panel.touch("move 16 16", &[]);
    panel.touch("up", &["A0 00 30"]);
}

#[test]
fn always_release_reports_a_lift_outside_but_runs_no_actions() {
    let panel = panel(&["A0 02"]);
    panel.touch("down 15 15", &["A0 02 31"]);
    panel.touch("move 90 90", &[]);
    panel.touch("up", &["A0 02 30"]);
    assert_eq!(panel.host.ask("CD 00"), "CD 00 00");
}

#[test]
fn a_cancelled_press_runs_no_actions_and_releases_only_what_always_does() {
    let panel = panel(&["A0 03", "A2 02"]);
    let at_rest = panel.screen();
    panel.touch("down 15 15", &["A0 03 31", "A2 02 31"]);
    panel.touch("cancel", &["A2 02 30"]);
    panel.touch("up", &[]);
    panel.screen().assert_is(&at_rest);
    assert_eq!(panel.host.ask("CD 00"), "CD 00 00");
}

#[test]
fn a_cancelled_key_of_a_keypad_types_nothing() {
    let project = Project::new("keypad = [{ id = 0, at = [0, 0], size = [160, 120] }]");
    project.play(
        "send A4 00\nsnapshot\ntouch down 20 40\nchanged\ntouch cancel\nunchanged
         tap 20 40\nexpect A4 00 ?? 00",
    );
}

#[test]
fn a_press_that_a_program_left_behind_is_not_confirmed_by_the_next() {
    let panel = panel(&["A0 03"]);
    panel.touch("down 15 15", &["A0 03 31"]);
    panel.tap([90, 90], &[]);
    assert_eq!(panel.host.ask("CD 00"), "CD 00 00");
}

#[test]
fn a_stop_releases_a_held_button_that_always_does() {
    let bench = panel(&[]).stop();
    let host = Host::plug_in(&bench.path("port"));
    let mut daemon = bench.spawn("--serial");
    bench.wait_for(&mut daemon);
    host.hears(&["9A 00 00"]);
    host.send(&["A0 02"]);
    bench.ctl("touch down 15 15").success();
    host.hears(&["A0 02 31"]);
    daemon.terminate().success();
    assert_eq!(host.read(), "A0 02 30");
}

#[test]
fn an_area_is_pressed_by_sliding_in_and_released_anywhere() {
    let panel = panel(&["A2 00", "A2 01"]);
    panel.touch("down 90 90", &[]);
    panel.touch("move 15 15", &["A2 00 31"]);
    panel.touch("move 35 35", &[]);
    panel.touch("move 15 15", &[]);
    panel.touch("move 90 90", &[]);
    panel.touch("up", &["A2 00 30"]);
    panel.touch("up", &[]);
}

#[test]
fn the_earliest_of_a_kind_wins_and_a_button_and_an_area_both_fire() {
    let panel = panel(&["A0 01", "A0 00", "A2 00", "A2 01"]);
    for (step, events) in [
        ("down 25 25", ["A0 01 31", "A2 00 31"]),
        ("up", ["A0 01 30", "A2 00 30"]),
    ] {
        panel.ctl(&format!("touch {step}")).success();
        let mut heard = panel.host.unread();
        heard.sort();
        assert_eq!(heard, events);
    }
}

#[test]
fn a_control_at_the_same_corner_replaces_the_earlier_one_of_its_kind() {
    for (old, new) in [("A0 00", "A0 02"), ("A2 00", "A2 02")] {
        panel(&[old, new]).tap([15, 15], &[&format!("{new} 31"), &format!("{new} 30")]);
    }
}

#[test]
fn a_control_removed_while_held_sends_no_release_unless_it_always_does() {
    let panel = panel(&[]);
    for (add, remove) in [("A0", "A1"), ("A2", "A3")] {
        for id in ["00", "02"] {
            for removal in [
                format!("{remove} {id}"),
                format!("9E {add}"),
                "80 00".into(),
            ] {
                panel.host.send(&[&format!("{add} {id}")]);
                panel.touch("down 15 15", &[&format!("{add} {id} 31")]);
                assert_eq!(panel.draw(&[&removal]).crop(FIRST).count(GREEN), 0);
                panel.host.hears(&[]);
                match id {
                    "02" => panel.touch("up", &[&format!("{add} 02 30")]),
                    _ => panel.touch("up", &[]),
                }
            }
        }
    }
}

#[test]
fn showing_a_held_button_again_keeps_the_press() {
    let panel = panel(&["A0 00"]);
    panel.touch("down 15 15", &["A0 00 31"]);
    panel.host.send(&["A0 00"]);
    panel.touch("up", &["A0 00 30"]);
}

#[test]
fn actions_run_after_the_release_and_send_no_acknowledgements() {
    for (control, count) in [("A0 03", "CD 02 00"), ("A2 03", "CD 00 00")] {
        let panel = panel(&[control]);
        panel.touch("down 15 15", &[&format!("{control} 31")]);
        assert_eq!(panel.screen().count(YELLOW), 0);
        panel.touch("up", &[&format!("{control} 30")]);
        panel
            .screen()
            .crop(MARK)
            .assert_is(&Screen::filled([10, 10], YELLOW));
        assert_eq!(panel.host.ask("CD 00"), count);
    }
}

#[test]
fn a_button_that_changes_the_page_or_resets_still_sends_its_release_first() {
    let panel = panel(&["A0 04"]);
    panel.tap([15, 15], &["A0 04 31", "A0 04 30"]);
    panel.screen().assert_is(&page());
    panel.host.send(&["A0 05"]);
    panel.tap([15, 15], &["A0 05 31", "A0 05 30", "9A 00 00"]);
}

#[test]
fn stopping_a_kind_erases_nothing_and_spares_the_other_kinds() {
    let panel = panel(&["A0 00", "A0 01", "A2 00"]);
    let before = panel.screen();
    panel.draw(&["9E A0"]).assert_is(&before);
    panel.tap([25, 25], &["A2 00 31", "A2 00 30"]);
    panel.host.send(&["9E A2"]);
    panel.tap([25, 25], &[]);
}

#[test]
fn a_key_for_a_name_that_is_no_control_is_one_warning_and_missing_devices_are_waited_for() {
    let records = "
        area = [{ id = 0, name = 'back', at = [0, 0], size = [9, 9] }]
        macro = [{ id = 1, name = 'tidy', actions = ['CE 00'] }]";
    let bench = Bench::new(Project::new(records));
    let (bus, keys) = (bench.path("i2c-1"), bench.path("event1"));
    let config = format!(
        "touch = {{ device = 'i2c:{}', controller = 'gt911' }}
         keys.device = 'evdev:{}'
         keys.buttons = {{ KEY_A = 'back', KEY_B = 'strat', KEY_C = 'strat', KEY_D = 'tidy' }}",
        bus.display(),
        keys.display()
    );
    let panel = bench.config(&config).start();
    panel.daemon.wait_for("load i2c-dev");
    panel.daemon.wait_for("event1: cannot open it");
    let log = panel.daemon.stderr();
    let warnings = ["back", "strat", "tidy"].map(|name| log.matches(&format!("{name:?}")).count());
    assert_eq!(warnings, [0, 1, 1], "{log}");
    assert_mentions(
        &panel.ctl("status").success(),
        &["i2c-1 (waiting", "event1 (waiting"],
    );
}
