//! `panelctl ... 2>&1 | head`: the exit status stays true after the reader has gone.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::process::Command;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::{Scratch, in_repository, panelctl_test};

/// Gives a command a standard output and error that nobody reads.
fn unheard(command: &mut Command) -> &mut Command {
    let (_, writer) = io::pipe().unwrap();
    command.stdout(writer.try_clone().unwrap()).stderr(writer)
}

fn panelctl() -> Command {
    Command::new(env!("CARGO_BIN_EXE_panelctl"))
}

#[test]
fn a_verdict_outlasts_its_reader() {
    let scratch = Scratch::new();
    let (project, scenario) = (in_repository("examples/starter"), scratch.path("a"));
    for (text, code) in [("wait 1s", 0), ("send 80 63", 1), ("nonsense", 2)] {
        fs::write(&scenario, text).unwrap();
        let status = unheard(&mut panelctl_test(&project, &scenario)).status();
        assert_eq!(status.unwrap().code(), Some(code), "{text}");
    }
    for (folder, code) in [(project, 0), (scratch.path("absent"), 1)] {
        let status = unheard(panelctl().arg("check").arg(folder)).status();
        assert_eq!(status.unwrap().code(), Some(code));
    }
}

#[test]
fn a_refusal_that_cannot_be_printed_is_still_a_failure() {
    let crc = crc::Crc::<u16>::new(&crc::CRC_16_XMODEM);
    for (status, code) in [(0, 0), (1, 1)] {
        let panel = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&panel).and_then(|()| unlockpt(&panel)).unwrap();
        let port = ptsname(&panel, []).unwrap().into_string().unwrap();
        let mut command = panelctl();
        command.args(["send", "80 00", "--port", &port]);
        let mut host = unheard(&mut command).spawn().unwrap();

        let (mut panel, reply) = (File::from(panel), [0x80, 0, status]);
        panel.read_exact(&mut [0; 9]).unwrap();
        let crc = crc.checksum(&reply).to_be_bytes();
        let frame = [b"\xAA".as_slice(), &reply, &crc, b"\xE4\x1B\x11\xEE"].concat();
        panel.write_all(&frame).unwrap();
        assert_eq!(host.wait().unwrap().code(), Some(code));
    }
}
