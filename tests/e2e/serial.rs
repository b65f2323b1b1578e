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
fn a_port_left_in_echo_mode_passes_control_bytes_unchanged() {
    let bench = Bench::new(Project::new(""));
    let host = Host::plug_in(&bench.path("port"));
    let mut daemon = bench.spawn("--serial");
    bench.wait_for(&mut daemon);
    host.hears(&["9A 00 00"]);
    host.send(&[
        "CC 0A", "CC 0D", "CC 11", "CC 13", "CC 03", "CC 7F", "CC FF",
    ]);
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
