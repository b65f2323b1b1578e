//! The panel's clock while the system's is stepped.

use super::*;

/// Noon on 6 March 2004.
const SET: &str = "8C 04 03 06 0C 00 00 01";

/// A board whose clock the test can step.
struct Board {
    bench: Bench,
    memory: Memory,
}

impl Board {
    fn new() -> Self {
        let memory = Memory::new();
        let bench = memory.bench(project(), "clock.time_zone = 'UTC0'");
        let step = bench.path("step");
        let bench = bench.preload("stepped_clock", &["-ldl"]);
        let bench = bench.env("CLOCK_STEP_FILE", step);
        Self { bench, memory }
    }

    fn start(&self) -> (Process, Host) {
        let daemon = self.bench.spawn("--pty");
        daemon.wait_for("serving org.paneld");
        let host = Host::open(&self.bench.path("port"));
        host.unread();
        (daemon, host)
    }

    /// Puts the system's clock so many days ahead of this machine's.
    fn step_to(&self, days: usize) {
        fs::write(self.bench.path("step"), vec![0; days]).unwrap();
    }
}

/// The panel's year, month, day and hour.
fn date(host: &Host) -> String {
    hex(&bytes(&host.ask("8D"))[2..6])
}

#[test]
fn a_time_that_the_host_set_stays_when_the_systems_clock_is_stepped() {
    let board = Board::new();
    let (mut daemon, mut host) = board.start();
    host.ask(SET);
    for days in [400, 3] {
        board.step_to(days);
        assert_eq!(date(&host), "04 03 06 0C");
    }
    // Between two runs, and then under the one that resumed.
    for (signal, days) in [(Signal::KILL, 20), (Signal::TERM, 50)] {
        daemon.stop_with(signal);
        board.step_to(days);
        (daemon, host) = board.start();
        assert_eq!(date(&host), "04 03 06 0C");
        board.step_to(days + 7);
        assert_eq!(date(&host), "04 03 06 0C");
    }
}

#[test]
fn an_offset_from_an_earlier_boot_follows_the_system_clock_as_that_is_put_right() {
    let board = Board::new();
    let (mut daemon, host) = board.start();
    host.ask(SET);
    board.step_to(10);
    daemon.terminate().success();

    // A reboot of a board that keeps no time, until the network brings it back a day later.
    for file in files_in(board.memory.0.path()) {
        fs::remove_file(file).unwrap();
    }
    board.step_to(0);
    let (_daemon, host) = board.start();
    board.step_to(11);
    assert_eq!(date(&host), "04 03 07 0C");
}
