//! One run of the decoder: its reports checked, and its frames given out on time.

use std::collections::VecDeque;
use std::io::{self, IoSlice};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, OwnedFd};
use std::time::Duration;

use rustix::net::{
    self, AddressFamily, SendAncillaryBuffer, SendAncillaryMessage, SendFlags, SocketFlags,
    SocketType,
};
use rustix::pipe::{PipeFlags, pipe_with};
use tokio::net::UnixDatagram;
use tokio::time::{Instant, sleep};

use super::ring::Ring;
use super::supervisor::Ends;
use super::wire::{Job, MAX_PACKET, Release, Report};
use crate::gfx::Frame;

/// With no progress for this long, the decoder has hung. Loading a full FFmpeg takes a small
/// board several seconds.
const HANG_TIMEOUT: Duration = Duration::from_secs(10);

/// The shortest sleep, for a clock that moves in steps.
const MIN_SLEEP: Duration = Duration::from_millis(2);

/// How much of a message from the decoder reaches the log, in characters.
const MAX_TEXT: usize = 300;

const PROTOCOL_ERROR: &str =
    "paneld-video broke the protocol; install the version that matches paneld";
const DIED: &str = "paneld-video ended unexpectedly; if it always does, check that `paneld-video --version` runs and matches paneld";
const HUNG: &str = "paneld-video made no progress for 10 s, and was ended";

/// What the owner must act on.
pub enum Event {
    /// The pipe to play. What has been heard of it is the clock from now on.
    Sound(OwnedFd),
    /// Show this at once: the memory of the one before is about to be reused.
    Frame(Frame),
    Note(String),
    /// Nothing follows.
    Ended(Result<(), String>),
}

struct QueuedFrame {
    slot: u8,
    time: Duration,
    frame: Frame,
}

/// The daemon's end of one decoder. It checks every report.
pub struct Session {
    /// A packet socket, which reads as a datagram socket does but tells of a hang-up.
    socket: UnixDatagram,
    ring: Ring,
    /// The sound's pipe, which is kept here until the decoder says that there is sound.
    sound: Option<OwnedFd>,
    waiting: VecDeque<QueuedFrame>,
    shown: Option<u8>,
    end: Option<(Duration, Result<(), String>)>,
    has_noted: bool,
    /// For a silent clip: when the time was zero.
    origin: Option<Instant>,
    paused_at: Option<Instant>,
    /// The clock's last reading.
    time: Duration,
    progress: Instant,
}

impl Session {
    /// Sends the job into the socket. A decoder that is started on the ends will find it there.
    pub fn new(job: &Job, clip: Option<OwnedFd>) -> io::Result<(Self, Ends)> {
        let (family, kind) = (AddressFamily::UNIX, SocketType::SEQPACKET);
        let (socket, far_socket) = net::socketpair(family, kind, SocketFlags::CLOEXEC, None)?;
        let (sound, far_sound) = pipe_with(PipeFlags::CLOEXEC)?;
        let (ring, memory) = Ring::new(job.window)?;
        let mut files = vec![memory.as_fd()];
        files.extend(clip.as_ref().map(AsFd::as_fd));
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
        let mut control = SendAncillaryBuffer::new(&mut space);
        control.push(SendAncillaryMessage::ScmRights(&files));
        let packet = serde_json::to_vec(job)?;
        let buffers = [IoSlice::new(&packet)];
        net::sendmsg(&socket, &buffers, &mut control, SendFlags::DONTWAIT)?;
        rustix::io::ioctl_fionbio(&socket, true)?;
        let session = Self {
            socket: UnixDatagram::from_std(socket.into())?,
            ring,
            sound: Some(sound),
            waiting: VecDeque::new(),
            shown: None,
            end: None,
            has_noted: false,
            origin: None,
            paused_at: None,
            time: Duration::ZERO,
            progress: Instant::now(),
        };
        let ends = Ends {
            socket: far_socket,
            sound: far_sound,
        };
        Ok((session, ends))
    }

    /// Pauses or resumes. The sound is the owner's to pause.
    pub fn set_paused(&mut self, is_paused: bool) {
        let now = Instant::now();
        if is_paused {
            self.paused_at.get_or_insert(now);
        } else if let Some(paused_at) = self.paused_at.take() {
            self.origin = self.origin.map(|origin| origin + (now - paused_at));
            self.progress = now;
        }
    }

    /// Waits for something to do. `heard` tells how much of the sound has played. It is cancel-safe.
    pub async fn next(&mut self, heard: impl Fn() -> Duration) -> Event {
        loop {
            self.read_clock(&heard);
            if let Some(event) = self.take_due() {
                return event;
            }
            let time_left = HANG_TIMEOUT.saturating_sub(self.progress.elapsed());
            let until_due = self.due().map(|due| due.saturating_sub(self.time));
            let delay = until_due.unwrap_or(time_left).min(time_left);
            let mut packet = [0; MAX_PACKET];
            tokio::select! {
                // Reports first: a daemon that was itself held up must not blame the decoder.
                biased;
                length = self.socket.recv(&mut packet), if self.end.is_none() => {
                    let outcome = match length {
                        Ok(length @ 1..) => self.on_packet(&packet[..length]),
                        // It left something unread. Its last reports, if any, come next.
                        Err(error) if error.kind() == io::ErrorKind::ConnectionReset => Ok(None),
                        _ => Err(DIED),
                    };
                    match outcome {
                        Ok(Some(event)) => return event,
                        Ok(None) => self.progress = Instant::now(),
                        Err(fault) => return Event::Ended(Err(fault.into())),
                    }
                }
                () = sleep(delay.max(MIN_SLEEP)), if self.paused_at.is_none() => {}
                // Paused, with all decoded: only the owner can change that.
                else => std::future::pending().await,
            }
            if self.paused_at.is_none()
                && time_left.is_zero()
                && self.progress.elapsed() >= HANG_TIMEOUT
            {
                return Event::Ended(Err(HUNG.into()));
            }
        }
    }

    /// The time of the next frame, or else of the end.
    fn due(&self) -> Option<Duration> {
        let end = self.end.as_ref().map(|(time, _)| *time);
        self.waiting.front().map(|first| first.time).or(end)
    }

    fn read_clock(&mut self, heard: impl Fn() -> Duration) {
        let now = self.paused_at.unwrap_or_else(Instant::now);
        if self.due().is_none() {
            return;
        }
        let time = match self.sound {
            None => heard(),
            Some(_) => now - *self.origin.get_or_insert(now),
        };
        if time > self.time {
            (self.time, self.progress) = (time, Instant::now());
        }
    }

    /// The newest frame whose time has come. Older ones are dropped unseen.
    fn take_due(&mut self) -> Option<Event> {
        // A clip that is paused at once still shows its first frame, whose time is often not 0.
        if self.paused_at.is_some() {
            if self.shown.is_some() {
                return None;
            }
            if let Some(QueuedFrame { slot, frame, .. }) = self.waiting.pop_front() {
                self.shown = Some(slot);
                return Some(Event::Frame(frame));
            }
        }
        let mut newest = None;
        while self.waiting.front().is_some_and(|w| w.time <= self.time) {
            let QueuedFrame { slot, frame, .. } = self.waiting.pop_front()?;
            if let Some(slot) = self.shown.replace(slot) {
                self.release(slot);
            }
            newest = Some(Event::Frame(frame));
        }
        if newest.is_some() || self.due()? > self.time {
            return newest;
        }
        self.end.take().map(|(_, outcome)| Event::Ended(outcome))
    }

    fn release(&self, slot: u8) {
        let time = self.time.as_micros() as u64;
        let packet = serde_json::to_vec(&Release { slot, time }).unwrap_or_default();
        // A decoder that has died or does not listen is noticed when its reports stop.
        let flags = SendFlags::DONTWAIT | SendFlags::NOSIGNAL;
        let _ = net::send(&self.socket, &packet, flags);
    }

    fn on_packet(&mut self, packet: &[u8]) -> Result<Option<Event>, &'static str> {
        match serde_json::from_slice(packet).map_err(|_| PROTOCOL_ERROR)? {
            Report::HasSound => {
                return Ok(Some(Event::Sound(self.sound.take().ok_or(PROTOCOL_ERROR)?)));
            }
            Report::Frame { slot, time, size } => {
                let is_ours =
                    self.shown == Some(slot) || self.waiting.iter().any(|each| each.slot == slot);
                let frame = self.ring.frame(slot, size).filter(|_| !is_ours);
                let frame = frame.ok_or(PROTOCOL_ERROR)?;
                let time = Duration::from_micros(time);
                self.waiting.push_back(QueuedFrame { slot, time, frame });
            }
            Report::Note(text) if !self.has_noted => {
                self.has_noted = true;
                return Ok(Some(Event::Note(printable(&text))));
            }
            Report::Note(_) | Report::Alive => {}
            Report::End { time, error } => {
                let outcome = error.map_or(Ok(()), |text| Err(printable(&text)));
                self.end = Some((Duration::from_micros(time), outcome));
            }
        }
        Ok(None)
    }
}

fn printable(text: &str) -> String {
    let start: String = text.chars().take(MAX_TEXT).collect();
    start.replace(char::is_control, " ")
}
