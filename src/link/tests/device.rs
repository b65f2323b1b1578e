//! A serial device that comes late, vanishes and returns. A pseudo-terminal plays it.

use std::fs;
use std::os::unix::fs::symlink;

use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
use rustix::termios::{ControlModes, tcgetattr};

use super::*;

/// Makes a device at `path`, left in echo mode, and returns the host's end.
fn plug_in(path: &Path) -> File {
    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    unlockpt(&master).unwrap();
    let node = ptsname(&master, Vec::new()).unwrap();
    symlink(node.to_str().unwrap(), path).unwrap();
    master.into()
}

fn open_device(path: &Path) -> Link {
    open_with(path, "")
}

async fn wait_for_state(link: &mut Link, words: &str) {
    while !link.describe().contains(words) {
        assert_eq!(next(link).await, LinkEvent::StateChanged);
    }
}

#[tokio::test]
async fn a_device_left_in_echo_mode_passes_control_bytes_and_bursts() {
    let (_folder, path) = scratch_path();
    let host = plug_in(&path);
    let mut link = open_device(&path);
    let description = format!("{} at 115200 baud", path.display());
    assert_eq!(link.describe(), description);
    round_trip(&mut link, &host, CONTROL_BYTES).await;
    let wire = framed((0..5000).map(numbered));
    echo_during(&mut link, send(&host, wire.clone())).await;
    expect(&mut link, &host, &wire).await;
}

#[tokio::test]
async fn a_late_device_gets_the_greeting_and_no_old_event() {
    let (_folder, path) = scratch_path();
    let mut link = open_device(&path);
    let description = format!("{}: waiting: No such file or directory", path.display());
    assert_eq!(link.describe(), description);
    link.announce(&Event::Started);
    link.event(b"\xA0\x00\x31");
    link.announce(&motor_button(true));
    link.announce(&motor_button(false));
    let host = plug_in(&path);
    wait_for_state(&mut link, "115200 baud").await;
    expect(&mut link, &host, &framed([b"\x9A\x00\x00"])).await;
    round_trip(&mut link, &host, b"\xBE").await;
}

#[tokio::test]
async fn a_vanished_device_is_reopened_and_gets_no_stale_events() {
    let (_folder, path) = scratch_path();
    let host = plug_in(&path);
    let mut link = open_device(&path);
    round_trip(&mut link, &host, b"\xBE").await;

    fs::remove_file(&path).unwrap();
    drop(host);
    wait_for_state(&mut link, "waiting: No such file").await;
    link.event(b"\xA0\x00\x31");

    let host = plug_in(&path);
    wait_for_state(&mut link, "115200 baud").await;
    round_trip(&mut link, &host, b"\x80\x01").await;
    assert_eq!(link.counters().dropped_replies, 1);
}

#[tokio::test(start_paused = true)]
async fn only_a_new_cause_is_a_change_of_state() {
    let (_folder, path) = scratch_path();
    let mut link = open_device(&path);
    assert!(is_quiet_for(&mut link, HANG_TIMEOUT).await);
    fs::write(&path, "").unwrap();
    assert_eq!(next(&mut link).await, LinkEvent::StateChanged);
    assert!(!link.describe().contains("No such file"));
    assert!(is_quiet_for(&mut link, HANG_TIMEOUT).await);
}

#[tokio::test]
async fn a_baud_rate_of_zero_is_refused() {
    let (_folder, path) = scratch_path();
    let config = SerialConfig {
        device: Some(path),
        baud: 0,
        ..SerialConfig::default()
    };
    let error = Link::open(&config, None).err().unwrap();
    assert!(error.to_string().contains("baud rate"));
}

fn open_with(path: &Path, keys: &str) -> Link {
    let config = settings::from_str(&format!("device = {path:?}\n{keys}")).unwrap();
    Link::open(&config, None).unwrap()
}

#[tokio::test]
async fn two_stop_bits_reach_the_terminal() {
    for (keys, expected) in [("", false), ("stop_bits = 2", true)] {
        let (_folder, path) = scratch_path();
        let host = plug_in(&path);
        let mut link = open_with(&path, keys);
        let modes = tcgetattr(&host).unwrap().control_modes;
        assert_eq!(modes.contains(ControlModes::CSTOPB), expected);
        round_trip(&mut link, &host, b"\xBE").await;
    }
}

/// A pseudo-terminal has neither. Of a parity it keeps only whether it is odd.
#[tokio::test]
async fn a_driver_without_parity_or_rs485_is_not_used_as_if_it_had_them() {
    for (keys, cause, is_odd) in [
        ("parity = 'even'", "does not keep this parity", false),
        ("parity = 'odd'", "does not keep this parity", true),
        ("rs485 = true", "has no RS-485 mode", false),
    ] {
        let (_folder, path) = scratch_path();
        let host = plug_in(&path);
        let link = open_with(&path, keys);
        assert!(link.describe().contains(cause), "{}", link.describe());
        assert!(!link.is_up());
        let modes = tcgetattr(&host).unwrap().control_modes;
        assert_eq!(modes.contains(ControlModes::PARODD), is_odd);
    }
}
