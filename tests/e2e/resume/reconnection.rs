//! What a host hears when its port opens: no old event, and all that it is owed.

use super::*;

const START_FRAMES: &str = "serial.start_frames = ['60 01']";
const GREETING: [&str; 2] = ["9A 00 00", "60 01"];

/// A daemon on a serial device that the test plugs in and pulls out.
struct Board {
    daemon: Process,
    bench: Bench,
    _memory: Memory,
}

impl Board {
    /// Starts unplugged, with button 0 and button 1, which has `always_release`.
    fn new() -> Self {
        let memory = Memory::new();
        let bench = memory.bench(project(), START_FRAMES);
        let mut daemon = bench.spawn("--serial");
        bench.wait_for(&mut daemon);
        let board = Self {
            daemon,
            bench,
            _memory: memory,
        };
        board.run(&["send A0 00", "send A0 01"]);
        board
    }

    /// As [`Board::new`], with a host that has heard the greeting and the press of button 1.
    fn held() -> (Self, Host) {
        let board = Self::new();
        let host = board.plug_in();
        host.hears(&GREETING);
        board.run(&["touch down 85 65"]);
        host.hears(&["A0 01 31"]);
        (board, host)
    }

    #[track_caller]
    fn run(&self, lines: &[&str]) {
        for line in lines {
            self.bench.ctl(line).success();
        }
    }

    #[track_caller]
    fn wait_for_port(&self, words: &str) {
        let state = || self.bench.status()["devices"]["serial"].to_string();
        assert!(eventually(|| state().contains(words)), "{}", state());
    }

    fn plug_in(&self) -> Host {
        let host = Host::plug_in(&self.bench.path("port"));
        self.wait_for_port("115200 baud");
        host
    }

    fn unplug(&self, host: Host) {
        fs::remove_file(self.bench.path("port")).unwrap();
        drop(host);
        self.wait_for_port("waiting");
    }

    #[track_caller]
    fn restart(&mut self, signal: Signal, log: &str) {
        self.daemon.stop_with(signal);
        self.daemon = self.bench.spawn("--serial");
        self.daemon.wait_for("serving org.paneld");
        assert_mentions(&self.daemon.stderr(), &[log]);
    }
}

#[test]
fn a_late_port_gets_the_greeting_and_none_of_the_presses_before_it() {
    let board = Board::new();
    board.run(&["tap 5 65", "tap 85 65", "tap 5 65"]);
    board.plug_in().hears(&GREETING);
}

#[test]
fn cold_starts_while_the_cable_is_out_give_one_greeting_after_the_release() {
    let (board, host) = Board::held();
    board.unplug(host);
    board.run(&["reload", "send BD"]);
    board.plug_in().hears(&["A0 01 30", "9A 00 00", "60 01"]);
}

#[test]
fn a_release_while_the_cable_is_out_comes_once_it_is_back_and_later_taps_do_not() {
    let (board, host) = Board::held();
    board.unplug(host);
    board.run(&["touch up", "tap 85 65", "tap 5 65"]);
    board.plug_in().hears(&["A0 01 30"]);
}

#[test]
fn an_ordinary_buttons_release_is_not_sent_late_since_a_host_acts_on_it() {
    let board = Board::new();
    let host = board.plug_in();
    board.run(&["touch down 5 65"]);
    host.hears(&["9A 00 00", "60 01", "A0 00 31"]);
    board.unplug(host);
    board.run(&["touch up"]);
    board.plug_in().hears(&[]);
}

#[test]
fn a_button_held_through_an_outage_is_released_when_the_finger_lifts() {
    let (board, host) = Board::held();
    board.unplug(host);
    let host = board.plug_in();
    host.hears(&[]);
    board.run(&["touch up"]);
    host.hears(&["A0 01 30"]);
}

#[test]
fn an_owed_greeting_outlasts_restarts_and_is_sent_once() {
    let mut board = Board::new();
    for signal in [Signal::KILL, Signal::TERM, Signal::KILL] {
        board.restart(signal, "resumed");
    }
    let host = board.plug_in();
    host.hears(&GREETING);
    board.unplug(host);
    board.restart(Signal::KILL, "resumed");
    board.plug_in().hears(&[]);
}

#[test]
fn an_owed_release_outlasts_restarts_whether_or_not_the_finger_had_lifted() {
    for lift in [&["touch up"][..], &[]] {
        for first in [Signal::KILL, Signal::TERM] {
            let (mut board, host) = Board::held();
            board.unplug(host);
            board.run(lift);
            board.restart(first, "resumed");
            board.restart(Signal::KILL, "resumed");
            board.plug_in().hears(&["A0 01 30"]);
        }
    }
}

#[test]
fn a_crash_under_a_finger_is_followed_by_one_release_even_if_the_start_is_cold() {
    let (mut board, host) = Board::held();
    board.restart(Signal::KILL, "resumed");
    host.hears(&["A0 01 30"]);
    board.run(&["touch down 85 65"]);
    host.hears(&["A0 01 31"]);
    let project = &board.bench.project;
    project.save("tile.png", &Screen::filled([9, 9], RED));
    board.restart(Signal::KILL, "starting cold");
    host.hears(&["A0 01 30", "9A 00 00", "60 01"]);
}

#[test]
fn a_damaged_record_of_what_is_owed_costs_only_that() {
    let memory = Memory::new();
    let mut panel = memory.bench(project(), "").start();
    for text in [
        "",
        "format = 1\ngreeting = 3",
        "format = 9\ngreeting = true\nreleases = []",
    ] {
        let bench = panel.kill();
        fs::write(memory.0.path().join("owed"), text).unwrap();
        panel = bench.start();
        assert_eq!(panel.greeting, [""; 0], "{text}");
    }
}

/// A daemon on a pseudo-terminal that no host has opened, with both buttons shown.
fn on_pseudo_terminal() -> (Bench, Process) {
    let bench = Bench::new(project());
    let mut daemon = bench.spawn("--pty");
    bench.wait_for(&mut daemon);
    for line in ["send A0 00", "send A0 01"] {
        bench.ctl(line).success();
    }
    (bench, daemon)
}

#[test]
fn a_tap_with_no_host_on_the_pseudo_terminal_never_reaches_one() {
    let (bench, _daemon) = on_pseudo_terminal();
    for greeting in [&["9A 00 00"][..], &[]] {
        bench.ctl("tap 5 65").success();
        let host = Host::open(&bench.path("port"));
        host.hears(greeting);
        bench.ctl("tap 5 65").success();
        host.hears(&["A0 00 31", "A0 00 30"]);
    }
}

#[test]
fn taps_that_one_host_left_unread_do_not_reach_the_next_but_an_owed_release_does() {
    let (bench, _daemon) = on_pseudo_terminal();
    let host = Host::open(&bench.path("port"));
    host.hears(&["9A 00 00"]);
    bench.ctl("tap 5 65").success();
    drop(host);
    // Its answer shows that the daemon has run since the host left.
    bench.status();
    let host = Host::open(&bench.path("port"));
    host.hears(&[]);

    bench.ctl("touch down 85 65").success();
    host.hears(&["A0 01 31"]);
    drop(host);
    bench.ctl("touch up").success();
    Host::open(&bench.path("port")).hears(&["A0 01 30"]);
}

#[test]
fn a_program_that_only_opens_the_pseudo_terminal_takes_nothing_from_the_host() {
    let (bench, _daemon) = on_pseudo_terminal();
    let glance = || {
        drop(Host::open(&bench.path("port")));
        bench.status();
    };
    glance();
    let host = Host::open(&bench.path("port"));
    bench.ctl("tap 5 65").success();
    glance();
    host.hears(&["9A 00 00", "A0 00 31", "A0 00 30"]);
}

#[test]
fn a_second_daemon_refuses_a_link_that_is_in_use_and_leaves_it_alone() {
    let (bench, _daemon) = on_pseudo_terminal();
    let other = Bench::new(project());
    let mut second = Process::spawn(other.paneld().arg("--pty").arg(bench.path("port")));
    assert!(eventually(
        || !second.is_running() || second.stderr().contains("serial port")
    ));
    assert!(!second.stderr().contains("serial port"), "it took the link");
    let outcome = second.finish();
    outcome.failure(&["another paneld", "port", "another path"]);
    Host::open(&bench.path("port")).hears(&["9A 00 00"]);
}
