//! The pseudo-terminal and its symlink.

use std::fs;
use std::os::unix::fs::symlink;

use super::*;

#[tokio::test]
async fn control_bytes_pass_unchanged() {
    let (_folder, mut link, host) = link_and_host();
    round_trip(&mut link, &host, CONTROL_BYTES).await;
    let expected = Counters {
        frames: 1,
        ..Counters::default()
    };
    assert_eq!(link.counters(), expected);
}

#[tokio::test]
async fn the_first_host_reads_the_greeting_and_no_old_event() {
    let (_folder, path) = scratch_path();
    let mut link = open_pty(&path).unwrap();
    let description = format!("pseudo-terminal {}", path.display());
    assert_eq!(link.describe(), description);
    link.announce(&Event::Started);
    link.event(b"\xA0\x00\x31");
    let host = open_host(&path);
    expect(&mut link, &host, &framed([b"\x9A\x00\x00"])).await;
    round_trip(&mut link, &host, b"\xBE").await;
}

#[tokio::test]
async fn hosts_come_and_go_even_if_they_ask_for_exclusive_use() {
    let (_folder, path) = scratch_path();
    let mut link = open_pty(&path).unwrap();
    for n in 0..3 {
        let host = open_host(&path);
        rustix::termios::ioctl_tiocexcl(&host).unwrap();
        round_trip(&mut link, &host, &numbered(n)).await;
        drop(host);
        assert!(is_quiet_for(&mut link, Duration::from_millis(20)).await);
    }
}

#[tokio::test]
async fn a_stale_symlink_is_replaced_and_nothing_is_left_behind() {
    let (folder, path) = scratch_path();
    symlink(folder.path().join("gone"), &path).unwrap();
    let mut link = open_pty(&path).unwrap();
    round_trip(&mut link, &open_host(&path), b"\xBE").await;
    drop(link);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[tokio::test]
async fn a_regular_file_is_never_replaced() {
    let (_folder, path) = scratch_path();
    fs::write(&path, "precious").unwrap();
    let error = open_pty(&path).err().unwrap();
    assert!(format!("{error:#}").contains("other than a symlink"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "precious");
}

#[tokio::test]
async fn a_link_in_use_is_refused_and_stays_as_it_is() {
    let (_folder, path) = scratch_path();
    let mut first = open_pty(&path).unwrap();
    for _ in 0..2 {
        let error = open_pty(&path).err().unwrap();
        assert!(format!("{error:#}").contains("another paneld uses it"));
    }
    round_trip(&mut first, &open_host(&path), b"\xBE").await;
}

#[tokio::test]
async fn a_stale_link_to_another_daemons_terminal_is_replaced() {
    let (folder, path) = scratch_path();
    let other = folder.path().join("other");
    let _other = open_pty(&other).unwrap();
    symlink(fs::read_link(other).unwrap(), &path).unwrap();
    let mut link = open_pty(&path).unwrap();
    round_trip(&mut link, &open_host(&path), b"\xBE").await;
}

#[tokio::test]
async fn a_symlink_that_somebody_put_in_its_place_is_left_alone() {
    let (_folder, path) = scratch_path();
    let link = open_pty(&path).unwrap();
    fs::remove_file(&path).unwrap();
    symlink("elsewhere", &path).unwrap();
    drop(link);
    assert!(path.is_symlink());
}
