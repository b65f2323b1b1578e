//! The subcommands of panelctl, and their exit codes.

use std::fs;

use crate::support::*;

const RECORDS: &str = "
    rectangle = [{ id = 0, name = 'red', from = [0, 0], to = [9, 9], fill = '#ff0000' }]
    text = [{ id = 0, name = 'temperature', at = [10, 40], size = 20, color = '#ffffff' }]
    area = [{ id = 0, name = 'wake', at = [0, 0], size = [50, 50] }]";

fn panel() -> Panel {
    Panel::start(Project::with_screen(SCREEN, RECORDS))
}

#[test]
fn status_tells_the_project_the_devices_and_the_counters() {
    let panel = panel();
    panel.host.write(&[1, 2, 3]);
    panel.host.send(&["BA 04"]);
    let (folder, port) = (panel.project.folder().to_str().unwrap(), panel.path("port"));
    let words = [
        folder,
        "160x120",
        port.to_str().unwrap(),
        "2 frames",
        "3 discarded",
    ];
    assert_mentions(&panel.ctl("status").success(), &words);
    let status = panel.status();
    assert_eq!(status["project"], folder);
    assert_eq!(
        ["width", "height", "brightness", "frames"].map(|key| &status[key]),
        [160, 120, 4, 2]
    );
}

#[test]
fn send_takes_quoted_text_in_the_projects_encoding_or_the_one_that_is_named() {
    let bench = Bench::new(Project::with_screen(
        &format!("{SCREEN}\nencoding = 'big5'"),
        "",
    ));
    let panel = bench.config("user_commands = true").start();
    let monitor = Process::spawn(panel.panelctl().arg("monitor"));
    assert!(eventually(|| {
        panel.host.ask("BE");
        monitor.stdout().contains("BE")
    }));
    // The bytes are as iconv gives them.
    for (arguments, body) in [
        (&["60", "00", "\"21.5\""][..], "60 00 32 31 2E 35"),
        (&["60 01 \"溫 \\\"\" 0D"], "60 01 B7 C5 20 22 0D"),
        (
            &["--encoding", "utf-8", "60 02", "\"溫\""],
            "60 02 E6 BA AB",
        ),
        (&["--port", "port", "60 03", "\"溫\""], "60 03 9C D8"),
    ] {
        run(panel.panelctl().arg("send").args(arguments)).success();
        monitor.wait_for(body);
    }
    panel.ctl("send 60 \"😀\"").failure(&["Big5 lacks", "😀"]);
    for (line, cause) in [
        ("send 60 \"open", "no closing quote"),
        ("send 60 21.5", "text in quotes"),
        ("send --encoding morse 60", "no encoding"),
    ] {
        let outcome = panel.ctl(line);
        assert_eq!(outcome.code, Some(2));
        assert_mentions(&outcome.stderr, &[cause]);
    }
}

#[test]
fn send_prints_the_reply_in_hex_and_words_and_fails_on_a_refusal() {
    let panel = panel();
    for line in ["send E8 00", "send e800"] {
        assert_mentions(&panel.ctl(line).success(), &["E8 00 00", "done"]);
    }
    assert_mentions(&panel.ctl("send BE").success(), &["BE 00 5A", "ready"]);
    let refused = panel.ctl("send E8 09");
    assert_mentions(&refused.stdout, &["E8 09 01"]);
    refused.failure(&["rectangle", "9"]);
    panel.host.hears(&[]);
    assert_eq!(panel.screen().count(RED), 100);
}

#[test]
fn send_with_a_port_acts_as_the_host_and_needs_no_bus() {
    let panel = panel();
    let send = |body: &str| {
        run(panelctl()
            .args(["send", body, "--port"])
            .arg(panel.path("port")))
    };
    assert_mentions(&send("E800").success(), &["E8 00 00"]);
    assert_eq!(panel.screen().count(RED), 100);
    let refused = send("E809");
    assert_mentions(&refused.stdout, &["E8 09 01"]);
    refused.failure(&[]);
    panel.ctl("send BE --port nowhere").failure(&["nowhere"]);
}

#[test]
fn send_to_a_silent_port_writes_the_published_frame_and_gives_up() {
    let bench = Bench::new(Project::new(""));
    let chip = Host::plug_in(&bench.path("port"));
    bench
        .ctl("send 80 00 --port ./port")
        .failure(&["no reply", "baud"]);
    assert_eq!(hex(&chip.read_bytes(9)), "AA 80 00 1B 98 E4 1B 11 EE");
}

#[test]
fn show_runs_a_record_by_name_in_the_projects_encoding() {
    let panel = panel();
    let expected = panel.draw(&["E8 00", "C0 00 '-21.5 ' CE C2"]);
    panel.reset();
    panel.ctl("show red").success();
    panel.ctl("show temperature -21.5 温").success();
    panel.screen().assert_is(&expected);
    panel
        .ctl("show temprature 1")
        .failure(&["temprature", "temperature"]);
    panel.ctl("show red 1").failure(&["red"]);
}

#[test]
fn a_screenshot_that_cannot_be_saved_names_the_file() {
    panel()
        .ctl("screenshot no/such/folder.png")
        .failure(&["no/such/folder.png"]);
}

#[test]
fn monitor_decodes_traffic_with_names_and_reasons_until_the_daemon_stops() {
    let panel = panel();
    let mut monitor = Process::spawn(panel.panelctl().arg("monitor"));
    monitor.wait_for("monitoring");
    panel.host.send(&["C0 00 '21' CE C2 1B '[2J'", "A2 00"]);
    panel.host.expect("80 09", 0x01);
    panel.tap([5, 5], &["A2 00 31", "A2 00 30"]);
    let output = monitor.wait_for("A2 00 30");
    for (body, words) in [
        ("C0 00 32", ["temperature", "21温"]),
        ("80 09 01", ["refused", "picture"]),
        ("A2 00 31", ["wake", "press"]),
    ] {
        assert_mentions(
            output
                .lines()
                .find(|line| line.contains(body))
                .unwrap_or(""),
            &words,
        );
    }
    assert!(
        !output.contains('\x1B'),
        "the host's text reaches the terminal raw"
    );
    panel.stop();
    monitor.finish().failure(&["stopped"]);
}

#[test]
fn monitor_with_a_port_decodes_what_a_chip_sends() {
    let bench = Bench::new(Project::new(""));
    let chip = Host::plug_in(&bench.path("port"));
    let monitor = Process::spawn(bench.panelctl().args(["monitor", "--port", "./port"]));
    monitor.wait_for("monitoring");
    chip.write(&bytes("AA A0 00 30 8B CF E4 1B 11 EE"));
    assert_mentions(&monitor.wait_for("release"), &["A0 00 30"]);
}

#[test]
fn new_makes_a_project_that_runs_and_never_overwrites_one() {
    let project = Project::new("");
    let new = || run(panelctl().arg("new").arg(project.folder()));
    let before = fs::read(project.path("panel.toml")).unwrap();
    new().failure(&["not empty"]);
    assert_eq!(fs::read(project.path("panel.toml")).unwrap(), before);

    fs::remove_dir_all(project.folder()).unwrap();
    new().success();
    let outcome = project.check();
    assert_eq!(outcome.stderr, "");
    outcome.success();
    let panel = Panel::start(project);
    assert_eq!(panel.greeting, ["9A 00 00"]);
    assert!(panel.screen().count(WHITE) > 100);
    assert!(!panel.daemon.stderr().contains("refused"));
}

#[test]
fn with_no_daemon_or_no_bus_each_command_says_so() {
    let mut bench = Bench::new(Project::new(""));
    let lines = [
        "status",
        "send BE",
        "show a",
        "touch up",
        "tap 1 1",
        "screenshot a.png",
        "monitor",
        "reload",
    ];
    for line in lines {
        bench.ctl(line).failure(&["not running", "session"]);
    }
    bench.bus = Bus::stopped();
    bench.ctl("status").failure(&["session bus", "--bus"]);
}

#[test]
fn a_usage_error_exits_with_2_and_help_with_0() {
    for line in [
        "",
        "dance",
        "send",
        "send 8G",
        "send 800",
        "tap 1",
        "tap 1 70000",
        "touch press 1 1",
        "check",
        "--bus tram status",
    ] {
        let outcome = run(panelctl().args(line.split_whitespace()));
        assert_eq!(
            (outcome.code, outcome.stdout.as_str()),
            (Some(2), ""),
            "{line}"
        );
        assert_ne!(outcome.stderr, "");
    }
    let commands = [
        "status",
        "send",
        "show",
        "touch",
        "tap",
        "screenshot",
        "monitor",
        "reload",
        "new",
        "check",
    ];
    assert_mentions(&run(panelctl().arg("--help")).success(), &commands);
}
