//! Takes the daemon's place beside the real decoder, with a clock that stands still.
//!
//! No frame is ever late then, so none is dropped, however slow the machine is.

use std::io::IoSlice;
use std::mem::MaybeUninit;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixDatagram;
use std::path::Path;
use std::process::{Child, Stdio};

use rustix::net::{
    AddressFamily, SendAncillaryBuffer, SendAncillaryMessage, SendFlags, SocketFlags, SocketType,
    sendmsg, socketpair,
};
use serde_json::{Value, from_value, json};

use super::*;

/// How many frames the shared memory holds.
const SLOTS: u64 = 4;

/// `paneld-video` repeating a clip. Its sound waits in a pipe that nobody reads.
pub struct Decoder {
    socket: UnixDatagram,
    ring: fs::File,
    window: [u32; 2],
    process: Child,
}

impl Decoder {
    /// `fit` is written as in a project.
    pub fn start(clip: &Path, window @ [width, height]: [u32; 2], fit: &str) -> Self {
        let (family, kind) = (AddressFamily::UNIX, SocketType::SEQPACKET);
        let (socket, far) = socketpair(family, kind, SocketFlags::CLOEXEC, None).unwrap();
        let (ring, clip) = (tempfile::tempfile().unwrap(), fs::File::open(clip).unwrap());
        ring.set_len(SLOTS * slot_bytes(window)).unwrap();
        let job = json!({
            "window": { "width": width, "height": height },
            "fit": fit[..1].to_uppercase() + &fit[1..],
            "source": { "Clip": { "rate": 48_000, "repeat": true } },
        });
        let (job, files) = (job.to_string(), [ring.as_fd(), clip.as_fd()]);
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
        let mut control = SendAncillaryBuffer::new(&mut space);
        control.push(SendAncillaryMessage::ScmRights(&files));
        let packet = [IoSlice::new(job.as_bytes())];
        sendmsg(&socket, &packet, &mut control, SendFlags::empty()).unwrap();

        let socket = UnixDatagram::from(socket);
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        let mut program = command(env!("CARGO_BIN_EXE_paneld-video"));
        program.arg("serve-1").stdin(far).stdout(Stdio::piped());
        Self {
            process: program.spawn().unwrap(),
            socket,
            ring,
            window,
        }
    }

    /// The next frame's time in microseconds, and the frame in the middle of a black window.
    pub fn frame(&self) -> (u64, Screen) {
        let frame = self.report();
        let (slot, time, [width, height]): (u64, u64, [u32; 2]) =
            from_value(json!([frame["slot"], frame["time"], frame["size"]])).unwrap();
        let mut bytes = vec![0; slot_bytes(self.window) as usize];
        let start = slot * slot_bytes(self.window);
        self.ring.read_exact_at(&mut bytes, start).unwrap();
        let release = json!({ "slot": slot, "time": 0 }).to_string();
        self.socket.send(release.as_bytes()).unwrap();

        let picture = Screen::from_fn([width, height], |x, y| {
            let at = 2 * (y * stride(self.window) + x) as usize;
            let pixel = u32::from(u16::from_ne_bytes([bytes[at], bytes[at + 1]]));
            truncated((pixel >> 11) << 19 | (pixel >> 5 & 63) << 10 | (pixel & 31) << 3)
        });
        let corner = [self.window[0] - width, self.window[1] - height].map(|gap| (gap / 2).into());
        let black = Screen::filled(self.window, BLACK);
        (time, black.with_picture(corner, &picture))
    }

    /// The fields of the next report, which must be of a frame.
    fn report(&self) -> Value {
        let mut packet = [0; 8192];
        loop {
            let length = self.socket.recv(&mut packet).expect("the decoder hangs");
            let report: Value = serde_json::from_slice(&packet[..length]).expect("it has died");
            if report != "Alive" && report != "HasSound" {
                let frame = report.get("Frame").cloned();
                return frame.unwrap_or_else(|| panic!("the decoder says {report}"));
            }
        }
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        // Failing only means that it has ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The pixels from one row of a slot to the next.
fn stride([width, _]: [u32; 2]) -> u32 {
    width.next_multiple_of(32) + 32
}

fn slot_bytes(window: [u32; 2]) -> u64 {
    (2 * stride(window) * window[1]).into()
}
