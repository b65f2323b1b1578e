//! The command line of paneld, its config, and the files that ship with it.

use std::fs;
use std::path::Path;

use crate::support::*;

fn check_config(path: &Path) -> Outcome {
    run(paneld().arg("--check-config").arg("--config").arg(path))
}

#[test]
fn a_project_may_be_named_by_its_manifest() {
    let bench = Bench::new(Project::new(""));
    let mut daemon =
        Process::spawn((bench.paneld().arg("--project")).arg(bench.project.path("panel.toml")));
    bench.wait_for(&mut daemon);
    let status = bench.status();
    assert!(status["project_error"].is_null(), "{status}");
    assert_eq!(status["project"], bench.project.folder().to_str().unwrap());
}

#[test]
fn every_shipped_config_is_valid() {
    for path in shipped("config", ".toml") {
        check_config(&path).success();
    }
}

#[test]
fn every_example_project_passes_its_check_with_no_warning() {
    for path in shipped("examples", "/panel.toml") {
        let outcome = run(panelctl().arg("check").arg(path.parent().unwrap()));
        assert_eq!(outcome.stderr, "");
        outcome.success();
    }
}

#[test]
fn a_bad_config_is_refused_with_its_file_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("board.toml");
    check_config(&path).failure(&["board.toml"]);
    for (text, words) in [
        ("[serial]\nbaudrate = 9600", ["board.toml:2:", "`baud`"]),
        ("[seriel]", ["board.toml:1:", "`serial`"]),
        ("[display]\nrotation = 45", ["board.toml:2:", "270"]),
        ("[display]\ndevice = 'screen'", ["board.toml:2:", "fb:"]),
        (
            "[display]\ndevice = 'parallel'",
            ["[display]", "`controller`"],
        ),
        (
            "[backlight]\ndevice = 'display'",
            ["[backlight]", "gpio:PIN"],
        ),
        ("[touch]\ndevice = 'display'", ["[touch]", "ra8875"]),
        ("[touch]\ndevice = 'i2c:bus'", ["`controller`", "gt911"]),
        (
            "[keys]\ndevice = 'evdev:pad'",
            ["no keys", "[keys.buttons]"],
        ),
        ("[serial]\nbaud = 0", ["baud", "115200"]),
        ("[serial]\nparity = 'mark'", ["board.toml:2:", "\"even\""]),
        ("[serial]\nstop_bits = 3", ["stop_bits", "1 or 2"]),
        ("[serial]\nrs485_after_ms = 101", ["rs485_after_ms", "100"]),
        ("[serial]\nrs485_invert = true", ["RS-485", "rs485 = true"]),
        ("[serial]\nbusy_pin = 5\nready_pin = 5", ["busy_pin", "own"]),
        (
            "[serial]\nstart_frames = ['BE 0']",
            ["board.toml:2:", "not hex"],
        ),
        (
            "[serial]\nstart_frames = ['']",
            ["board.toml:2:", "1 to 4096"],
        ),
    ] {
        fs::write(&path, text).unwrap();
        assert_mentions(&check_config(&path).failure(&words), &["board.toml"]);
    }
}

#[test]
fn a_config_saved_on_windows_is_read_or_refused_by_name() {
    let bench = Bench::new(Project::new(""));
    let (path, port) = (bench.path("paneld.toml"), bench.path("port"));
    let text = "# 串口\r\ndisplay.device = 'none'\r\n[serial]\r\nbaud = 57600\r\n";
    for file in saved_on_windows(text) {
        fs::write(&path, file).unwrap();
        let mut daemon = bench.spawn("--pty");
        bench.wait_for(&mut daemon);
        let host = Host::open(&port);
        host.hears(&["9A 00 00"]);
        assert_eq!(hex(&bytes(&host.ask("BF"))[8..11]), "00 E1 00");
        daemon.terminate().success();
    }
    fs::write(&path, bytes("'[serial]' 0A '# ' B4 AE BF DA 0A")).unwrap();
    check_config(&path).failure(&["line 2", "GBK", "save it as UTF-8"]);
}

#[test]
fn a_usage_error_exits_with_2() {
    for line in [
        "--dance",
        "--baud 0",
        "--display screen",
        "--bus tram",
        "--serial a --pty b",
        "--demo --project a",
    ] {
        let outcome = run(paneld().arg("--check-config").args(line.split_whitespace()));
        assert_eq!(outcome.code, Some(2), "{line}");
    }
}

#[test]
fn flags_override_the_config() {
    let bench = Bench::new(Project::new(""));
    let config = format!(
        "project = {0:?}\nserial = {{ device = {0:?}, baud = 9600 }}",
        bench.path("nothing")
    );
    let bench = bench.config(&config);
    let mut daemon = Process::spawn(bench.paneld_on("--pty").args(["--baud", "57600"]));
    bench.wait_for(&mut daemon);
    let host = Host::open(&bench.path("port"));
    host.hears(&["9A 00 00"]);
    assert_eq!(hex(&bytes(&host.ask("BF"))[8..11]), "00 E1 00");
}

#[test]
fn the_demo_needs_no_project_device_or_bus() {
    let mut bench = Bench::new(Project::new(""));
    bench.bus = Bus::stopped();
    let mut daemon = Process::spawn(bench.paneld().arg("--demo"));
    let port = bench.path("run/paneld/demo-port");
    daemon.wait_for(port.to_str().unwrap());
    let host = Host::open(&port);
    host.hears(&["9A 00 00"]);
    assert_eq!(host.ask("BE"), "BE 00 5A");

    bench.bus.start();
    bench.wait_for(&mut daemon);
    let built_in = bench.screen();
    let colors: std::collections::HashSet<_> = built_in.pixels().map(|pixel| pixel.2).collect();
    assert!(colors.len() > 100, "{built_in:?}");
    assert!(!daemon.terminate().stderr.contains("refused"));
}

#[test]
fn sigterm_stops_it_cleanly_even_with_replies_unread() {
    let mut panel = Panel::start(Project::new(""));
    panel.host.write(&frames((0..10_000).map(|_| "BE")));
    let outcome = panel.daemon.terminate();
    assert!(!outcome.stderr.contains("panicked"));
    outcome.success();
    assert!(!panel.path("port").is_symlink());
    panel.ctl("status").failure(&["not running"]);
}
