//! Macros, registers, the backlight, 8E, BD, BE and BF.

use std::fs;

use crate::support::*;

const RECORDS: &str = "
    rectangle = [
        { id = 0, name = 'red', from = [0, 0], to = [19, 19], fill = '#ff0000' },
        { id = 1, name = 'blue', from = [10, 10], to = [29, 29], fill = '#0000ff' },
    ]
    text = [{ id = 0, at = [50, 50], size = 20, color = '#ffffff' }]
    area = [{ id = 0, at = [0, 0], size = [50, 50] }]
    macro = [
        { id = 1, actions = ['red', '9A 02', 'C0 00 4F 4B'] },
        { id = 2, actions = ['blue'] },
        { id = 3, actions = ['CF 09', 'red'] },
        { id = 4, actions = ['CE 01', 'CA 00'] },
        { id = 5, actions = ['CA 00', 'CA 00', 'CA 00', 'CA 00'] },
    ]";

fn panel() -> Panel {
    Panel::start(Project::new(RECORDS))
}

fn red() -> Screen {
    Screen::blank().with([0, 0, 20, 20], RED)
}

#[test]
fn a_macro_runs_its_steps_in_order_and_is_acknowledged_once() {
    let panel = panel();
    let expected = panel.draw(&["E8 00", "E8 01", "C0 00 'OK'"]);
    panel.reset();
    panel.draw(&["9A 01"]).assert_is(&expected);
    panel.host.hears(&[]);
    panel.refuses(0x01, &["9A 09", "9A", "9A 03 00"]);
}

#[test]
fn a_failing_step_is_logged_and_does_not_stop_its_macro() {
    let panel = panel();
    panel.draw(&["9A 03"]).assert_is(&red());
    panel.daemon.wait_for("CF 09");
}

#[test]
fn a_macro_that_calls_itself_through_a_register_is_refused_with_03() {
    let panel = panel();
    panel.host.send(&["CB 00", "CC 04"]);
    panel.host.expect("CA 00", 0x03);
    panel.host.send(&["CB 01"]);
    assert_eq!(
        panel.host.ask("CD 00"),
        "CD 00 00",
        "a refused command changes nothing"
    );
    panel.host.send(&["CB 00", "CC 05"]);
    panel.host.expect("9A 05", 0x03);
    panel.host.send(&["9A 02"]);
}

#[test]
fn each_of_256_registers_holds_a_byte() {
    let panel = panel();
    let host = &panel.host;
    for register in 0..=255_u8 {
        host.send(&[&hex(&[0xCB, register]), &hex(&[0xCC, !register])]);
    }
    for register in 0..=255_u8 {
        host.send(&[&hex(&[0xCB, register])]);
        assert_eq!(host.ask("CD 00"), hex(&[0xCD, !register, 0]));
    }
}

#[test]
fn counting_stops_at_0_and_255_and_keeps_the_selection() {
    let panel = panel();
    panel.host.send(&["CB 07", "CC FE", "CE 07", "CE 08"]);
    panel.refuses(0x01, &["CE 07", "CF 09", "CC", "CC 01 02", "CB", "CE"]);
    assert_eq!(panel.host.ask("CD 00"), "CD FF 00");
    panel.host.send(&["CF 07"]);
    assert_eq!(panel.host.ask("CD 00"), "CD FE 00");
    panel.host.send(&["CB 09"]);
    assert_eq!(panel.host.ask("CD 00"), "CD 00 00");
}

#[test]
fn ca_runs_the_macro_that_a_register_names() {
    let panel = panel();
    panel.host.send(&["CB 20", "CC 09"]);
    panel.refuses(0x01, &["CA 20"]);
    panel.draw(&["CC 03", "CB 00", "CA 20"]).assert_is(&red());
}

#[test]
fn a_cold_start_runs_macro_0_and_bd_makes_another() {
    let records = RECORDS.replace("macro = [", "macro = [{ id = 0, actions = ['red'] },");
    let panel = Panel::start(Project::new(&records));
    assert_eq!(panel.greeting, ["9A 00 00"]);
    panel.screen().assert_is(&red());
    let brightness = panel.bus.get("Brightness");
    panel.host.send(&[
        "E8 01",
        "C0 00 'x'",
        "A2 00",
        "CB 05",
        "CC 05",
        "BA 02",
        "BC 00",
    ]);

    panel.host.write(&frames(["BD 00", "CB 05", "CD 00"]));
    panel
        .host
        .hears(&["BD 00 00", "9A 00 00", "CB 05 00", "CD 00 00"]);
    panel.screen().assert_is(&red());
    assert_eq!(panel.bus.get("Brightness"), brightness);
    panel.tap([5, 5], &[]);
    panel.host.send(&["A2 00"]);
    panel.tap([5, 5], &["A2 00 31", "A2 00 30"]);
}

#[test]
fn a_command_without_parameters_takes_one_surplus_byte_and_no_more() {
    let panel = panel();
    assert_eq!(panel.host.ask("BE"), "BE 00 5A");
    assert_eq!(panel.host.ask("BF 00"), panel.host.ask("BF"));
    panel.host.send(&["E8 00"]);
    panel.refuses(0x01, &["BD 00 00", "BE 00 00", "BF 00 00"]);
}

#[test]
fn bf_gives_the_release_the_baud_rate_and_the_size() {
    let bench = Bench::new(Project::with_screen("width = 480\nheight = 272", ""));
    let reply = bytes(&bench.config("serial.baud = 921600").start().host.ask("BF"));
    let mut block = [0; 42];
    block[2..5].copy_from_slice(&bytes("0E 10 00"));
    block[10..14].copy_from_slice(&bytes("01 E0 01 10"));
    assert_eq!(hex(&reply[5..]), format!("CC {} 00", hex(&block)));
    let year = u16::from_be_bytes([reply[1], reply[2]]) as i16;
    assert!((2025..2100).contains(&year));
    jiff::civil::Date::new(year, reply[3] as i8, reply[4] as i8).unwrap();
}

#[test]
fn the_display_buffer_command_is_ignored_by_default() {
    let panel = panel();
    assert_eq!(panel.host.ask("8E 01"), "8E 00 00");
    panel.draw(&["E8 00"]).assert_is(&red());
    assert_eq!(panel.host.ask("8E 00"), "8E 00 00");
    assert_eq!(panel.host.ask("8E 02"), "8E 00 01");
}

#[test]
fn with_hold_drawing_stays_unseen_until_8e_00() {
    let panel = Panel::start(Project::with_screen(
        &format!("{SCREEN}\nhold = true"),
        RECORDS,
    ));
    panel.host.send(&["E8 00"]);
    assert_eq!(panel.host.ask("8E 01"), "8E 00 00");
    panel.draw(&["E8 01"]).assert_is(&red());
    assert_eq!(panel.host.ask("8E 01"), "8E 00 00");
    panel.screen().assert_is(&red());
    panel
        .draw(&["8E 00"])
        .assert_is(&red().with([10, 10, 20, 20], BLUE));

    assert_eq!(panel.host.ask("8E 01"), "8E 00 00");
    panel.reset();
    panel.draw(&["E8 00"]).assert_is(&red());
}

/// A panel whose backlight is a folder like the kernel's, with 17 steps to each level.
fn lit_panel() -> Panel {
    let bench = Bench::new(Project::new(RECORDS));
    let lamp = bench.path("lamp");
    fs::create_dir(&lamp).unwrap();
    fs::write(lamp.join("max_brightness"), "255\n").unwrap();
    fs::write(lamp.join("brightness"), "1\n").unwrap();
    bench
        .config(&format!("backlight.device = 'sysfs:{}'", lamp.display()))
        .start()
}

#[track_caller]
fn assert_lamp(panel: &Panel, level: u32) {
    let lamp = || fs::read_to_string(panel.path("lamp/brightness")).unwrap();
    assert!(
        eventually(|| lamp().trim().parse() == Ok(level * 17)),
        "the lamp is at {}",
        lamp()
    );
}

#[test]
fn ba_sets_the_backlight_and_clamps_its_level() {
    let panel = lit_panel();
    assert_lamp(&panel, 15);
    for (command, level) in [
        ("BA 05", 5),
        ("BA 00", 0),
        ("BA 10", 15),
        ("BA 01", 1),
        ("BA FF", 15),
    ] {
        panel.host.send(&[command]);
        assert_lamp(&panel, level);
    }
    panel.refuses(0x01, &["BA", "BA 01 00", "BC", "BC 03"]);
    assert_lamp(&panel, 15);
}

#[test]
fn bc_turns_light_and_touch_off_while_commands_still_run() {
    let panel = lit_panel();
    panel.host.send(&["A2 00", "BA 05", "BC 00"]);
    assert_lamp(&panel, 0);
    panel.tap([5, 5], &[]);
    panel.host.send(&["BC 01"]);
    assert_lamp(&panel, 5);

    panel.host.send(&["BC 00"]);
    assert_lamp(&panel, 0);
    panel.draw(&["BA 09", "E8 00"]).assert_is(&red());
    assert_lamp(&panel, 0);
    panel.host.send(&["BC 01"]);
    assert_lamp(&panel, 9);
    panel.tap([5, 5], &["A2 00 31", "A2 00 30"]);
}

#[test]
fn after_bc_02_the_touch_that_wakes_the_panel_is_swallowed() {
    let panel = lit_panel();
    panel.host.send(&["A2 00", "BA 05", "BC 02"]);
    assert_lamp(&panel, 0);
    panel.touch("down 5 5", &[]);
    assert_lamp(&panel, 5);
    panel.touch("move 6 6", &[]);
    panel.touch("up", &[]);
    panel.tap([5, 5], &["A2 00 31", "A2 00 30"]);
}
