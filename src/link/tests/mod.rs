//! The link against hosts on pseudo-terminals, and against a model of a UART.

mod device;
mod echo;
mod pacing;
mod terminal;
mod traffic;

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::pin::pin;

use rustix::fs::{Mode, OFlags};
use tempfile::TempDir;
use tokio::task::spawn_blocking;
use tokio::time::timeout;

use super::*;
use crate::protocol::levetop::frame;
use crate::protocol::{Event, Opcode};
use crate::text_file::settings;

type Link = super::Link<Levetop>;

/// Only a hang takes this long.
const HANG_TIMEOUT: Duration = Duration::from_secs(60);

/// Bytes that a terminal changes or drops unless it is raw.
const CONTROL_BYTES: &[u8] = b"\x0A\x0D\x11\x13\x03";

/// The frames of `bodies`, end to end.
pub fn framed(bodies: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Vec<u8> {
    let mut wire = Vec::new();
    for body in bodies {
        frame::encode(body.as_ref(), &mut wire);
    }
    wire
}

/// A body of a reply's size that carries `n`.
pub fn numbered(n: u16) -> [u8; 3] {
    let [high, low] = n.to_be_bytes();
    [0x80, high, low]
}

/// An event of button 7, which has `always_release`.
pub fn motor_button(pressed: bool) -> Event {
    Event::Touched {
        opcode: Opcode::BUTTON,
        id: 7,
        pressed,
        always_release: true,
    }
}

fn scratch_path() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("port");
    (folder, path)
}

fn open_pty(path: &Path) -> anyhow::Result<Link> {
    let config = SerialConfig {
        pty: Some(path.to_owned()),
        ..SerialConfig::default()
    };
    Link::open(&config, None)
}

fn open_host(path: &Path) -> File {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    rustix::fs::open(path, flags, Mode::empty()).unwrap().into()
}

fn link_and_host() -> (TempDir, Link, File) {
    let (folder, path) = scratch_path();
    let link = open_pty(&path).unwrap();
    (folder, link, open_host(&path))
}

async fn next(link: &mut Link) -> LinkEvent {
    timeout(HANG_TIMEOUT, link.next()).await.unwrap()
}

/// Serves the link for `time`, and says whether it had no event.
async fn is_quiet_for(link: &mut Link, time: Duration) -> bool {
    timeout(time, link.next()).await.is_err()
}

/// Answers each frame with its own body until `work` ends.
async fn echo_during<T>(link: &mut Link, work: impl Future<Output = T>) -> T {
    let mut work = pin!(timeout(HANG_TIMEOUT, work));
    loop {
        tokio::select! {
            biased;
            event = link.next() => if let LinkEvent::Frame(body) = event {
                link.reply(&body);
            },
            result = &mut work => return result.unwrap(),
        }
    }
}

fn send(host: &File, wire: Vec<u8>) -> impl Future<Output = ()> + use<> {
    let mut host = host.try_clone().unwrap();
    let task = spawn_blocking(move || host.write_all(&wire).unwrap());
    async { task.await.unwrap() }
}

/// Checks that `wire` is what the host reads next.
async fn expect(link: &mut Link, host: &File, wire: &[u8]) {
    let mut host = host.try_clone().unwrap();
    let mut read = vec![0; wire.len()];
    let task = spawn_blocking(move || host.read_exact(&mut read).map(|()| read));
    assert_eq!(echo_during(link, task).await.unwrap().unwrap(), wire);
}

async fn round_trip(link: &mut Link, mut host: &File, body: &[u8]) {
    host.write_all(&framed([body])).unwrap();
    expect(link, host, &framed([body])).await;
}

#[test]
fn the_config_has_defaults_and_refuses_unknown_keys() {
    let config: SerialConfig = settings::from_str("device = '/dev/ttyS1'").unwrap();
    assert_eq!((config.baud, config.pty), (115_200, None));
    let error = settings::from_str::<SerialConfig>("speed = 9600").unwrap_err();
    assert!(error.contains("unknown key `speed`"));
}

#[tokio::test(start_paused = true)]
async fn a_link_with_no_port_never_yields_and_drops_nothing() {
    let mut link = Link::open(&SerialConfig::default(), None).unwrap();
    (0..10_000).for_each(|n| link.event(&numbered(n)));
    assert!(is_quiet_for(&mut link, HANG_TIMEOUT).await);
    assert_eq!(link.describe(), "none");
    assert_eq!(link.counters(), Counters::default());
}
