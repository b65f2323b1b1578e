//! What systemd is told, on a socket that stands in for it, and what the packages take from
//! `panelctl`.

use std::fs;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram};
use std::time::Instant;

use crate::support::*;

/// The daemon, and systemd's end of its socket.
struct Service {
    daemon: Process,
    socket: UnixDatagram,
    bench: Bench,
}

impl Service {
    fn start(bench: Bench, environment: &[(&str, &str)]) -> Self {
        let socket = UnixDatagram::bind(bench.path("notify")).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        let mut command = bench.paneld_on("--pty");
        command.env("NOTIFY_SOCKET", bench.path("notify"));
        Self {
            daemon: Process::spawn(command.envs(environment.iter().copied())),
            socket,
            bench,
        }
    }

    /// The next message of the daemon's life or health, if one comes in time.
    fn next(&self) -> Option<String> {
        let mut buffer = [0; 256];
        loop {
            let length = self.socket.recv(&mut buffer).ok()?;
            let message = str::from_utf8(&buffer[..length]).unwrap().trim();
            if ["READY=1", "WATCHDOG=1", "STOPPING=1"].contains(&message) {
                return Some(message.into());
            }
        }
    }

    /// Drops the messages that have come, so that the next one is new.
    fn catch_up(&self) {
        self.socket.set_nonblocking(true).unwrap();
        while self.next().is_some() {}
        self.socket.set_nonblocking(false).unwrap();
    }

    #[track_caller]
    fn says(&self, message: &str) {
        let heard = self.next();
        assert_eq!(heard.as_deref(), Some(message), "{}", self.daemon.stderr());
    }
}

const WATCHED: &[(&str, &str)] = &[("WATCHDOG_USEC", "200000")];

fn with_framebuffer() -> Bench {
    Bench::new(Project::new("")).with_display([160, 120], "")
}

#[test]
fn it_is_ready_with_no_bus_and_says_nothing_more_until_it_stops() {
    let nowhere = [("DBUS_SESSION_BUS_ADDRESS", "unix:path=/dev/null/bus")];
    let mut service = Service::start(Bench::new(Project::new("")), &nowhere);
    service.says("READY=1");
    Host::open(&service.bench.path("port")).hears(&["9A 00 00"]);
    service.daemon.terminate().success();
    service.says("STOPPING=1");
}

#[test]
fn a_supervisor_with_an_abstract_socket_is_told_too() {
    let bench = Bench::new(Project::new(""));
    let name = bench.path("notify").display().to_string();
    let socket = UnixDatagram::bind_addr(&SocketAddr::from_abstract_name(&name).unwrap()).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let bench = bench.env("NOTIFY_SOCKET", format!("@{name}"));
    let daemon = bench.spawn("--pty");
    Service {
        daemon,
        socket,
        bench,
    }
    .says("READY=1");
}

#[test]
fn a_system_call_that_the_kernel_was_built_without_is_named_with_its_option() {
    for (call, option) in [
        ("timerfd_create", "CONFIG_TIMERFD"),
        ("inotify_init1", "CONFIG_INOTIFY_USER"),
    ] {
        let missing = format!("-DMISSING=SYS_{call}");
        let bench = Bench::new(Project::new("")).preload("old_kernel", &[&missing]);
        let mut command = bench.paneld_on("--pty");
        run(command.arg("--watch").envs(WATCHED.iter().copied()))
            .failure(&[&format!("lacks the system call {call}"), option]);
    }
}

#[test]
fn a_missing_display_and_a_faulty_project_are_no_hang() {
    let bench = with_framebuffer();
    fs::remove_file(bench.path("fb")).unwrap();
    bench.project.write("panel.toml", "nonsense");
    let service = Service::start(bench, WATCHED);
    service.says("READY=1");
    service.daemon.wait_for("check the path");
    (0..10).for_each(|_| service.says("WATCHDOG=1"));
}

#[test]
fn an_idle_display_is_no_hang_and_is_not_woken_for_the_watchdog() {
    let service = Service::start(with_framebuffer(), WATCHED);
    service.says("READY=1");
    service.daemon.wait_for("INFO display");
    let sleeps_through_pings = || {
        let before = service.daemon.threads("display");
        assert_eq!(before.len(), 1);
        service.catch_up();
        (0..20).for_each(|_| service.says("WATCHDOG=1"));
        before == service.daemon.threads("display")
    };
    assert!(eventually(sleeps_through_pings));
}

#[test]
fn a_macro_that_outlasts_the_watchdog_feeds_it_between_its_steps() {
    let project = Project::new(&format!(
        "circle = [{{ id = 0, center = [80, 60], radius = 3, fill = '#ff0000' }}]
         macro = [{{ id = 1, actions = {:?} }}]",
        ["E2 00"; 4096]
    ));
    // Any step is longer than this. The socket holds few messages, so paneld waits for the test.
    let service = Service::start(Bench::new(project), &[("WATCHDOG_USEC", "4")]);
    service.says("READY=1");
    let host = Host::open(&service.bench.path("port"));
    host.write(&frame("9A 01"));
    (0..2000).for_each(|_| service.says("WATCHDOG=1"));
    assert_eq!(host.read(), "9A 00 00");
    assert!(
        !host.has_bytes(),
        "the macro ended before the watchdog's pings"
    );
    let deadline = Instant::now() + PATIENCE;
    while !host.has_bytes() {
        assert!(Instant::now() < deadline, "the macro was never answered");
        service.says("WATCHDOG=1");
    }
    assert_eq!(host.read(), "9A 01 00");
}

#[test]
fn a_journal_that_standard_error_does_not_lead_to_is_not_used() {
    let service = Service::start(Bench::new(Project::new("")), &[("JOURNAL_STREAM", "8:1")]);
    service.daemon.wait_for("INFO project");
}

#[test]
fn each_program_and_subcommand_has_a_manual_page_and_completions() {
    let share = tempfile::tempdir().unwrap();
    run(panelctl().arg("manuals").arg(share.path())).success();
    for (file, word) in [
        ("man/man1/paneld.1", r"\-\-check\-config"),
        ("man/man1/panelctl.1", "screenshot"),
        ("man/man1/panelctl-touch-down.1", "Put the finger down"),
        ("bash-completion/completions/paneld", "--check-config"),
        ("zsh/vendor-completions/_panelctl", "#compdef panelctl"),
        ("fish/vendor_completions.d/panelctl.fish", "test-pattern"),
    ] {
        let text = fs::read_to_string(share.path().join(file)).unwrap();
        assert_mentions(&text, &[word]);
    }
    let file = share.path().join("man/man1/paneld.1");
    run(panelctl().arg("manuals").arg(file)).failure(&["cannot write into"]);
}
