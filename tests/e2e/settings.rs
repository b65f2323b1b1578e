//! The calibration and the clock, and `settings.toml`, which keeps them.

use std::fs;

use crate::support::*;

/// What a sensor that is mirrored from left to right reports for the four crosses.
const MIRRORED: [[u32; 2]; 4] = [[143, 12], [16, 12], [16, 107], [143, 107]];

const TAPPED: [&str; 2] = ["A2 00 31", "A2 00 30"];

fn bench() -> Bench {
    let records = "area = [{ id = 0, at = [0, 0], size = [40, 40] }]
        macro = [{ id = 0, actions = ['A2 00'] }]";
    Bench::new(Project::new(records)).config("clock.time_zone = 'UTC0'")
}

fn touch_crosses(panel: &Panel) {
    for [x, y] in MIRRORED {
        panel.ctl(&format!("tap {x} {y}")).success();
    }
}

#[test]
fn calibration_answers_out_of_turn_and_survives_a_restart() {
    let panel = bench().start();
    panel.host.write(&frame("8B"));
    assert_eq!(panel.host.ask("BA 05"), "BA 05 00");
    touch_crosses(&panel);
    panel.host.hears(&["8B 00 00"]);
    let panel = panel.stop().start();
    panel.tap([10, 10], &[]);
    panel.tap([150, 10], &TAPPED);

    // These touches came over D-Bus, so they say nothing of the touch screen.
    let saved = fs::read_to_string(panel.path("state/settings.toml")).unwrap();
    assert_mentions(&saved, &["format = 1", "program_calibration"]);
    assert!(!saved.contains("device_calibration"), "{saved}");
}

#[test]
fn the_touch_screens_calibration_leaves_dbus_touches_alone() {
    let bench = bench();
    let mirror = "format = 1\ndevice_calibration = { x = [-65536, 0, 0], y = [0, 65536, 0] }";
    fs::create_dir_all(bench.path("state")).unwrap();
    fs::write(bench.path("state/settings.toml"), mirror).unwrap();
    let panel = bench.start();
    panel.tap([10, 10], &TAPPED);
    assert!(!panel.daemon.stderr().contains("settings.toml"));
}

#[test]
fn a_calibration_asked_for_over_dbus_answers_only_its_caller() {
    let panel = bench().start();
    let mut caller = Process::spawn(panel.panelctl().args(["send", "8B"]));
    assert!(eventually(|| panel.screen().at(16, 12) == WHITE));
    panel.host.send(&["BA 05"]);
    assert!(caller.is_running());
    touch_crosses(&panel);
    assert_mentions(&caller.finish().success(), &["8B 00 00"]);
    panel.host.hears(&[]);
}

#[test]
fn panelctl_as_the_host_waits_for_a_slow_calibration() {
    let bench = bench();
    let mut daemon = bench.spawn("--pty");
    bench.wait_for(&mut daemon);
    let mut host = Process::spawn(bench.panelctl().args(["send", "--port", "port", "8B"]));
    assert!(eventually(|| bench.screen().at(16, 12) == WHITE));
    // Longer than it waits for any other reply.
    std::thread::sleep(std::time::Duration::from_secs(4));
    for [x, y] in MIRRORED {
        bench.ctl(&format!("tap {x} {y}")).success();
    }
    assert_mentions(&host.finish().success(), &["8B 00 00"]);
}

#[test]
fn the_set_time_survives_a_restart_as_an_offset() {
    // Noon on Saturday 6 March 2004.
    let panel = bench().start();
    assert_eq!(panel.host.ask("8C 04 03 06 0C 00 00 01"), "8C 00 00");
    let panel = panel.stop().start();
    let time = bytes(&panel.host.ask("8D"));
    assert_eq!(
        (hex(&time[..6]), &time[8..]),
        ("8D 00 04 03 06 0C".into(), &[6, 0][..])
    );

    // The offset is from the system's clock, so another zone shows another hour.
    let panel = panel.stop().config("clock.time_zone = 'CST-8'").start();
    assert!(panel.host.ask("8D").starts_with("8D 00 04 03 06 14"));
}

#[test]
fn damaged_settings_are_named_ignored_and_replaced() {
    let mut bench = bench();
    let path = bench.path("state/settings.toml");
    fs::create_dir_all(bench.path("state")).unwrap();
    for (contents, cause) in [
        (&b""[..], "format"),
        (b"format = 1\nprogram_calibration = { x = [1", "line 2"),
        (b"format = 2", "format 2"),
        (b"\x80\xFF\x00\x00", "UTF-8"),
    ] {
        fs::write(&path, contents).unwrap();
        let panel = bench.start();
        assert_mentions(&panel.daemon.stderr(), &["settings.toml", cause, "afresh"]);
        panel.tap([10, 10], &TAPPED);
        assert_eq!(panel.host.ask("8C 04 03 06 0C 00 00 01"), "8C 00 00");
        bench = panel.stop();
        let saved = fs::read_to_string(&path).unwrap();
        assert_mentions(&saved, &["format = 1", "clock_offset_ms = -"]);
    }
}

#[test]
fn absurd_settings_do_not_stop_the_panel() {
    let bench = bench();
    let (most, all) = (i64::MAX, [i32::MAX; 3]);
    let text = format!(
        "format = 1\nclock_offset_ms = {most}\nprogram_calibration = {{ x = {all:?}, y = {all:?} }}"
    );
    fs::create_dir_all(bench.path("state")).unwrap();
    fs::write(bench.path("state/settings.toml"), text).unwrap();
    let panel = bench.start();
    panel.tap([65535, 65535], &[]);
    assert_eq!(bytes(&panel.host.ask("8D")).len(), 10);
    panel.host.write(&frame("8B"));
    panel.host.hears(&[]);
    touch_crosses(&panel);
    panel.host.hears(&["8B 00 00"]);
    panel.tap([150, 10], &TAPPED);
}
