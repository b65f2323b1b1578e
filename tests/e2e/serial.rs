//! Ports and hosts that come and go.

use std::fs;

use crate::support::*;

/// Plugs a device in, and waits until the daemon has set it up.
fn plug_in(bench: &Bench) -> Host {
    let state = || bench.status()["devices"]["serial"].to_string();
    let host = Host::plug_in(&bench.path("port"));
    assert!(
        eventually(|| state().contains("115200 baud")),
        "{}",
        state()
    );
    host
}

#[test]
fn a_port_may_come_late_vanish_and_return() {
    let bench = Bench::new(Project::new(""));
    let mut daemon = bench.spawn("--serial");
    bench.wait_for(&mut daemon);
    let port = bench.path("port");
    daemon.wait_for(port.to_str().unwrap());
    let absent = bench.status()["devices"]["serial"].clone();

    let host = plug_in(&bench);
    host.unread();
    host.send(&["CC 2A"]);
    let present = bench.status()["devices"]["serial"].clone();
    assert_ne!(present, absent);

    host.write(&frame("CC 07")[..5]);
    fs::remove_file(&port).unwrap();
    drop(host);
    assert!(eventually(|| bench.status()["devices"]["serial"] != present));

    let host = plug_in(&bench);
    assert_eq!(host.ask("CD 00"), "CD 2A 00");
    daemon.terminate().success();
}

#[test]
fn a_host_that_starts_first_is_told_of_each_cold_start() {
    let bench = Bench::new(Project::new(""));
    let host = Host::plug_in(&bench.path("port"));
    host.silence_echo();
    for _ in 0..2 {
        host.write(&[&frame("CC 2A")[..], &frame("CC 2B")[..5]].concat());
        let mut daemon = bench.spawn("--serial");
        bench.wait_for(&mut daemon);
        assert_eq!(host.read(), "9A 00 00");
        host.unread();
        host.send(&["CC 01"]);
    }
}

#[test]
fn a_pseudo_terminal_keeps_a_second_paneld_out_and_is_not_left_claimed_by_a_crash() {
    let (bench, other) = (Bench::new(Project::new("")), Bench::new(Project::new("")));
    let host = Host::plug_in(&bench.path("port"));
    let daemon = bench.spawn("--serial");
    assert_eq!(host.read(), "9A 00 00");
    drop(daemon);
    // A claim would not keep root out, so the kernel is asked. The number is TIOCGEXCL.
    let ask = "import fcntl, os, sys
print(any(fcntl.ioctl(os.open(sys.argv[1], os.O_NOCTTY), 0x80045440, bytes(4))))";
    let claimed = run(command("python3").args(["-c", ask]).arg(bench.path("port")));
    assert_eq!(claimed.success().trim(), "False");

    // Last, since root's failed attempt would end a claim too.
    let first = bench.spawn("--serial");
    first.wait_for("at 115200 baud");
    let second = Process::spawn(other.paneld().arg("--serial").arg(bench.path("port")));
    second.wait_for("stop the program that holds the port");
}

#[test]
fn a_port_left_in_echo_mode_passes_control_bytes_unchanged() {
    let bench = Bench::new(Project::new(""));
    let host = Host::plug_in(&bench.path("port"));
    let mut daemon = bench.spawn("--serial");
    bench.wait_for(&mut daemon);
    host.hears(&["9A 00 00"]);
    for byte in 0..=u8::MAX {
        host.send(&[&format!("CC {byte:02X}")]);
    }
    host.hears(&[]);
    daemon.terminate().success();
}

#[test]
fn hosts_may_come_and_go_on_the_pseudo_terminal() {
    let bench = Bench::new(Project::new(""));
    let mut daemon = bench.spawn("--pty");
    bench.wait_for(&mut daemon);
    Host::open(&bench.path("port")).hears(&["9A 00 00"]);
    for count in 1..=3 {
        let host = Host::open(&bench.path("port"));
        host.send(&["CE 00"]);
        assert_eq!(host.ask("CD 00"), format!("CD {count:02X} 00"));
    }
}

#[test]
fn the_link_of_a_killed_daemon_does_not_stop_the_next() {
    let bench = Bench::new(Project::new(""));
    let mut daemon = bench.spawn("--pty");
    bench.wait_for(&mut daemon);
    drop(daemon);
    assert!(bench.path("port").is_symlink());
    assert_eq!(bench.start().host.ask("BE"), "BE 00 5A");
}

#[test]
fn a_file_in_the_place_of_the_link_is_left_alone() {
    let bench = Bench::new(Project::new(""));
    fs::write(bench.path("port"), "notes").unwrap();
    bench
        .spawn("--pty")
        .finish()
        .failure(&["port", "another path"]);
    assert_eq!(fs::read_to_string(bench.path("port")).unwrap(), "notes");
}

#[test]
fn a_port_that_is_the_kernels_console_gets_a_warning_and_is_still_served() {
    for is_console in [true, false] {
        let bench = Bench::new(Project::new(""));
        let (port, command_line) = (bench.path("port"), bench.path("cmdline"));
        let host = Host::plug_in(&port);
        let node = fs::read_link(&port).unwrap();
        let name = node.strip_prefix("/dev").unwrap().display();
        let key = if is_console { "console" } else { "other" };
        fs::write(&command_line, format!("ro {key}={name},115200n8\n")).unwrap();
        let mut command = bench.paneld();
        command.arg("--kernel-command-line").arg(command_line);
        command.arg("--project").arg(bench.project.folder());
        let mut daemon = Process::spawn(command.arg("--serial").arg(port));
        bench.wait_for(&mut daemon);
        host.hears(&["9A 00 00"]);
        let log = daemon.terminate().stderr;
        for words in ["is the kernel's console", "serial-getty"] {
            assert_eq!(log.contains(words), is_console, "{log}");
        }
    }
}

#[test]
fn on_a_line_that_echoes_no_reply_is_run_and_no_error_loop_starts() {
    let bench = Bench::new(Project::new("")).config("serial = { local_echo = true, baud = 1 }");
    // At that nominal speed an echo is awaited for minutes, however slowly this test runs.
    let mut daemon = bench.spawn("--pty");
    bench.wait_for(&mut daemon);
    let host = Host::open(&bench.path("port"));
    host.write(&frame(&host.read()));
    let damages: [fn(&mut Vec<u8>); 5] = [
        |_| {},
        |echo| echo[2] ^= 0x10,
        |echo| echo.truncate(6),
        |echo| echo[0] = 0,
        Vec::clear,
    ];
    for (count, damage) in (1..).zip(damages) {
        let read = format!("CD {count:02X} 00");
        for (command, reply) in [("CE 00", "CE 00 00"), ("CD 00", &read), ("01", "01 00 02")] {
            assert_eq!(host.ask(command), reply);
            let mut echo = frame(reply);
            damage(&mut echo);
            host.write(&echo);
        }
    }
    host.hears(&[]);
    let status = bench.status();
    assert_eq!([&status["frames"], &status["crc_errors"]], [16, 0]);
}

#[test]
fn start_frames_follow_the_greeting_of_every_cold_start() {
    let config = "serial = { start_frames = ['BE 00 5A', '60 01'] }";
    let bench = Bench::new(Project::new("")).config(config);
    let mut daemon = bench.spawn("--pty");
    bench.wait_for(&mut daemon);
    let host = Host::open(&bench.path("port"));
    let hears_a_start = || {
        assert_eq!(
            [(); 3].map(|()| host.read()),
            ["9A 00 00", "BE 00 5A", "60 01"]
        );
        host.send(&["CC 01"]);
    };
    hears_a_start();
    host.send(&["BD"]);
    hears_a_start();
    bench.ctl("reload").success();
    hears_a_start();
}

/// `PORT_UNKNOWN`, which a USB adapter gives as its kind of UART, and `PORT_16550A`.
const USB_ADAPTER: &str = "-DTYPE=0";
const BOARDS_UART: &str = "-DTYPE=4";

#[test]
fn a_baud_rate_that_the_driver_did_not_take_is_a_fault_and_the_port_is_not_used() {
    let bench = Bench::new(Project::new("")).config("serial.baud = 921600");
    let bench = bench.preload("uart", &[BOARDS_UART]);
    let host = Host::plug_in(&bench.path("port"));
    let mut daemon = bench.spawn("--serial");
    bench.wait_for(&mut daemon);
    let state = bench.status()["devices"]["serial"].to_string();
    let cause = "runs at 9600 baud, not the 921600";
    assert_mentions(&state, &["waiting", cause]);
    assert_mentions(&daemon.terminate().stderr, &[cause, "`baud`"]);

    let bench = bench.config("serial.baud = 460800");
    let daemon = bench.spawn("--serial");
    daemon.wait_for("at 460800 baud");
    assert_eq!(host.read(), "9A 00 00");
}

#[test]
fn panelctl_refuses_a_baud_rate_that_the_driver_did_not_take() {
    let panel = Panel::start(Project::new(""));
    let driver = panel.stand_in("uart", &[USB_ADAPTER]);
    let with = |line: &str| {
        let mut command = panel.panelctl();
        run(command.env("LD_PRELOAD", &driver).args(line.split(' ')))
    };
    let cause = "runs at 9600 baud, not the 921600";
    with("send --port port --baud 921600 BE").failure(&[cause, "--baud"]);
    with("monitor --port port --baud 921600").failure(&[cause]);
    let outcome = with("send --port port --baud 460800 BE");
    assert_mentions(&outcome.stderr, &["driver: flags 0x2040"]);
    assert_mentions(&outcome.success(), &["BE 00 5A"]);
}

#[test]
fn only_a_usb_adapter_is_asked_for_low_latency_and_its_other_settings_stay() {
    // ASYNC_LOW_LATENCY, and the flag that the driver had.
    let asked = ["driver: flags 0x2040, base 24000000"];
    for (kind, expected) in [(USB_ADAPTER, &asked[..]), (BOARDS_UART, &[])] {
        let bench = Bench::new(Project::new("")).preload("uart", &[kind]);
        let host = Host::plug_in(&bench.path("port"));
        let mut daemon = bench.spawn("--serial");
        assert_eq!(host.read(), "9A 00 00");
        let log = daemon.terminate().stderr;
        let settings = log.lines().filter(|line| line.starts_with("driver:"));
        assert_eq!(settings.collect::<Vec<_>>(), expected);
    }
}
