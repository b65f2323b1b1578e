//! The serial port in a stand-in for systemd's descriptor store.

use std::io::IoSliceMut;
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixDatagram;
use std::process::Stdio;

use rustix::net::{RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, recvmsg};

use super::*;

/// Starts the daemon as systemd would, and holds its one descriptor.
struct Manager {
    bench: Bench,
    socket: UnixDatagram,
    stored: Option<OwnedFd>,
    memory: Memory,
}

impl Manager {
    fn new() -> Self {
        let bench = Bench::new(project());
        let socket = UnixDatagram::bind(bench.path("notify")).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        let (stored, memory) = (None, Memory::new());
        Self {
            bench,
            socket,
            stored,
            memory,
        }
    }

    fn start(&self, flags: &[&str]) -> Process {
        let paneld = self.bench.paneld();
        let mut shell = self.bench.bus.serve(command("sh"));
        // The descriptor travels as standard input.
        shell
            .args([
                "-c",
                "export LISTEN_PID=$$; exec \"$@\" 3<&0 </dev/null",
                "sh",
            ])
            .arg(paneld.get_program())
            .args(paneld.get_args())
            .arg("--project")
            .arg(self.bench.project.folder())
            .arg("--serial")
            .arg(self.bench.path("port"))
            .args(flags)
            .env("RUNTIME_DIRECTORY", self.memory.0.path())
            .env("NOTIFY_SOCKET", self.bench.path("notify"));
        let stdin = self.stored.as_ref().map_or_else(Stdio::null, |port| {
            shell.envs([("LISTEN_FDS", "1"), ("LISTEN_FDNAMES", "serial")]);
            port.try_clone().unwrap().into()
        });
        let mut daemon = Process::spawn_with(&mut shell, stdin);
        self.bench.wait_for(&mut daemon);
        daemon
    }

    /// Expects the next message about the store, and obeys it.
    #[track_caller]
    fn hears(&mut self, order: &str) {
        loop {
            let mut text = [0; 512];
            let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))];
            let mut control = RecvAncillaryBuffer::new(&mut space);
            let buffers = &mut [IoSliceMut::new(&mut text)];
            let received = recvmsg(&self.socket, buffers, &mut control, RecvFlags::CMSG_CLOEXEC);
            let text = String::from_utf8_lossy(&text[..received.unwrap().bytes]);
            if text.contains("FDSTORE") {
                assert_eq!(text, format!("{order}=1\nFDNAME=serial\n"));
                self.stored = control.drain().find_map(|message| match message {
                    RecvAncillaryMessage::ScmRights(mut all) => all.next(),
                    _ => None,
                });
                return assert_eq!(self.stored.is_some(), order == "FDSTORE");
            }
        }
    }

    /// A first run, with its port stored and its greeting read.
    fn running() -> (Self, Host, Process) {
        let mut manager = Self::new();
        let host = Host::plug_in(&manager.bench.path("port"));
        let daemon = manager.start(&[]);
        manager.hears("FDSTORE");
        host.hears(&["9A 00 00"]);
        (manager, host, daemon)
    }
}

#[test]
fn commands_sent_while_no_daemon_runs_are_run_by_the_next() {
    let (manager, host, mut daemon) = Manager::running();
    for (signal, count) in [(Signal::KILL, "02"), (Signal::TERM, "04")] {
        daemon.stop_with(signal);
        host.write(&frames(["CE 00", "CE 00", "CD 00"]));
        daemon = manager.start(&[]);
        host.hears(&["CE 00 00", "CE 00 00", &format!("CD {count} 00")]);
    }
}

#[test]
fn a_stop_in_a_burst_or_in_a_frame_loses_and_repeats_nothing() {
    let (manager, host, mut daemon) = Manager::running();
    let burst = frames(["80 00", "C0 00 'Hi'", "CE 00"].repeat(100));
    let cut = frame("CC 2A");
    host.write(&burst);
    // Most of the burst has yet to run.
    assert_eq!(host.read(), "80 00 00");
    daemon.terminate().success();
    daemon = manager.start(&[]);
    let replies = ["80 00 00", "C0 00 00", "CE 00 00"].repeat(100);
    host.hears(&replies[1..]);

    // The reply proves that what came with its command has been read.
    host.write(&[&frame("CD 00"), &cut[..4]].concat());
    assert_eq!(host.read(), "CD 64 00");
    daemon.terminate().success();
    host.write(&cut[4..]);
    let _daemon = manager.start(&[]);
    host.hears(&["CC 2A 00"]);
}

#[test]
fn a_stored_port_gives_way_to_another_speed_or_device() {
    let (mut manager, host, mut daemon) = Manager::running();
    host.send(&["CC 2A"]);
    daemon.stop_with(Signal::KILL);
    daemon = manager.start(&["--baud", "9600"]);
    manager.hears("FDSTOREREMOVE");
    manager.hears("FDSTORE");
    let settings = rustix::termios::tcgetattr(manager.stored.as_ref().unwrap()).unwrap();
    assert_eq!(settings.output_speed(), 9600);
    assert_eq!(host.ask("CD 00"), "CD 2A 00");

    daemon.stop_with(Signal::KILL);
    fs::remove_file(manager.bench.path("port")).unwrap();
    let other = Host::plug_in(&manager.bench.path("port"));
    let _daemon = manager.start(&["--baud", "9600"]);
    manager.hears("FDSTOREREMOVE");
    manager.hears("FDSTORE");
    assert_eq!(other.ask("CD 00"), "CD 2A 00");
}

#[test]
fn a_port_that_vanishes_leaves_the_store() {
    for is_between_runs in [false, true] {
        let (mut manager, host, mut daemon) = Manager::running();
        if is_between_runs {
            daemon.stop_with(Signal::KILL);
        }
        fs::remove_file(manager.bench.path("port")).unwrap();
        drop(host);
        let _next = is_between_runs.then(|| manager.start(&[]));
        manager.hears("FDSTOREREMOVE");
    }
}
