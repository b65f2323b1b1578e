//! The host's end of the serial line.
//!
//! Bodies are written as text: hex bytes, and UTF-8 in single quotes, as in `C0 00 'Hi' 0D`.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::symlink;
use std::os::unix::net::UnixStream;
use std::path::Path;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios;

use super::PATIENCE;

const TAIL: [u8; 4] = [0xE4, 0x1B, 0x11, 0xEE];

/// The bytes that `text` stands for.
pub fn bytes(text: &str) -> Vec<u8> {
    let byte = |word| u8::from_str_radix(word, 16).unwrap();
    let part = |(index, part): (usize, _)| match index % 2 {
        0 => str::split_whitespace(part).map(byte).collect(),
        _ => Vec::from(part),
    };
    text.split('\'').enumerate().flat_map(part).collect()
}

/// The reverse of [`bytes`].
pub fn hex(bytes: &[u8]) -> String {
    let words: Vec<_> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    words.join(" ")
}

/// CRC-16/XMODEM, a bit at a time.
fn crc(body: &[u8]) -> [u8; 2] {
    let shift = |crc: u16, _| (crc << 1) ^ if crc & 0x8000 == 0 { 0 } else { 0x1021 };
    let add = |crc, byte: &u8| (0..8).fold(crc ^ (u16::from(*byte) << 8), shift);
    body.iter().fold(0, add).to_be_bytes()
}

/// The whole frame of a body.
pub fn frame(body: &str) -> Vec<u8> {
    let body = bytes(body);
    [&[0xAA][..], &body, &crc(&body), &TAIL].concat()
}

/// The frames of `bodies`, end to end.
pub fn frames(bodies: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<u8> {
    bodies
        .into_iter()
        .flat_map(|body| frame(body.as_ref()))
        .collect()
}

/// A host that accepts nothing but whole, valid frames.
pub struct Host {
    port: File,
}

impl From<UnixStream> for Host {
    /// A host on the socket of an emulated UART.
    fn from(socket: UnixStream) -> Self {
        socket.set_nonblocking(true).unwrap();
        Self {
            port: OwnedFd::from(socket).into(),
        }
    }
}

impl Host {
    /// Opens the pseudo-terminal that paneld has linked at `link`.
    pub fn open(link: &Path) -> Self {
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC | OFlags::NONBLOCK;
        Self {
            port: rustix::fs::open(link, flags, Mode::empty()).unwrap().into(),
        }
    }

    /// Makes a serial device appear at `link`, with this host at its far end.
    ///
    /// Remove the link before dropping the host: terminal numbers are reused at once.
    pub fn plug_in(link: &Path) -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let master = pty::openpt(flags).unwrap();
        pty::grantpt(&master).unwrap();
        pty::unlockpt(&master).unwrap();
        rustix::io::ioctl_fionbio(&master, true).unwrap();
        symlink(
            pty::ptsname(&master, Vec::new()).unwrap().to_str().unwrap(),
            link,
        )
        .unwrap();
        Self {
            port: master.into(),
        }
    }

    /// Stops the terminal's own echo. A real port that nobody has open sends nothing back.
    pub fn silence_echo(&self) {
        let mut modes = termios::tcgetattr(&self.port).unwrap();
        modes.make_raw();
        termios::tcsetattr(&self.port, termios::OptionalActions::Now, &modes).unwrap();
    }

    #[track_caller]
    fn wait_until(&self, ready: PollFlags, complaint: &str) {
        let patience = Timespec::try_from(PATIENCE).unwrap();
        let count = poll(&mut [PollFd::new(&self.port, ready)], Some(&patience)).unwrap();
        assert_eq!(count, 1, "{complaint}");
    }

    /// Writes bytes as they are, and reads nothing.
    #[track_caller]
    pub fn write(&self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            self.wait_until(PollFlags::OUT, "the panel has stopped reading");
            match (&self.port).write(bytes) {
                Err(error) if error.kind() == std::io::ErrorKind::WouldBlock => {}
                count => bytes = &bytes[count.unwrap()..],
            }
        }
    }

    /// Whether any bytes wait to be read.
    pub fn has_bytes(&self) -> bool {
        rustix::io::ioctl_fionread(&self.port).unwrap() > 0
    }

    /// The next `count` bytes.
    #[track_caller]
    pub fn read_bytes(&self, count: usize) -> Vec<u8> {
        let (mut bytes, mut filled) = (vec![0; count], 0);
        while filled < count {
            self.wait_until(PollFlags::IN, "the panel sends nothing");
            match (&self.port).read(&mut bytes[filled..]) {
                Err(error) if error.kind() == std::io::ErrorKind::WouldBlock => {}
                Ok(0) => panic!("the port has closed"),
                count => filled += count.unwrap(),
            }
        }
        bytes
    }

    /// The body of the next frame.
    #[track_caller]
    pub fn read(&self) -> String {
        let mut wire = self.read_bytes(8);
        while !wire.ends_with(&TAIL) {
            wire.extend(self.read_bytes(1));
        }
        let body = hex(&wire[1..wire.len() - 6]);
        assert_eq!(hex(&wire), hex(&frame(&body)), "the panel sent a bad frame");
        body
    }

    /// Sends a command, and gives the next frame.
    #[track_caller]
    pub fn ask(&self, body: &str) -> String {
        self.write(&frame(body));
        self.read()
    }

    /// Sends a command, and expects the reply `op nn status`.
    #[track_caller]
    pub fn expect(&self, body: &str, status: u8) {
        let sent = bytes(body);
        let reply = [sent[0], sent.get(1).copied().unwrap_or(0), status];
        assert_eq!(self.ask(body), hex(&reply), "the reply to {body:.60}");
    }

    /// Sends commands one by one, and expects each to succeed.
    #[track_caller]
    pub fn send(&self, bodies: &[&str]) {
        for body in bodies {
            self.expect(body, 0);
        }
    }

    /// Every frame that has not been read yet.
    ///
    /// The reply to a `BE` marks the end, so proving silence needs no time-out.
    #[track_caller]
    pub fn unread(&self) -> Vec<String> {
        self.write(&frame("BE"));
        let mut bodies = Vec::new();
        loop {
            match self.read() {
                body if body.starts_with("BE") => return bodies,
                body => bodies.push(body),
            }
        }
    }

    /// Expects exactly these frames to be waiting.
    #[track_caller]
    pub fn hears(&self, bodies: &[&str]) {
        assert_eq!(self.unread(), bodies);
    }
}
