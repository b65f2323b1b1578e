//! The decoder's end of the socket and of the ring.

use std::fs::File;
use std::io::IoSliceMut;
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use memmap2::MmapMut;
use rustix::io::{Errno, retry_on_intr};
use rustix::net::{self, RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendFlags};

use crate::wire::{Job, MAX_PACKET, Release, Report, SLOTS, Window};

/// How often the daemon is told that this process is still working.
pub const KEEP_ALIVE: Duration = Duration::from_secs(1);

/// The connection to paneld, which shows the frames.
pub struct Daemon {
    socket: OwnedFd,
    ring: MmapMut,
    window: Window,
    free: Vec<u8>,
    reached: u64,
    /// The time of the frame that was shown last.
    pub last_frame: u64,
    last_report: Instant,
}

impl Daemon {
    /// Reads the job, and the clip's file if there is one.
    pub fn connect(socket: OwnedFd) -> Result<(Self, Job, Option<File>)> {
        let mut packet = [0; MAX_PACKET];
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
        let mut control = RecvAncillaryBuffer::new(&mut space);
        let buffers = &mut [IoSliceMut::new(&mut packet)];
        let received = net::recvmsg(&socket, buffers, &mut control, RecvFlags::empty())
            .context("no job came; only paneld can start this")?;
        let job: Job = serde_json::from_slice(&packet[..received.bytes])?;
        let Some(RecvAncillaryMessage::ScmRights(files)) = control.drain().next() else {
            anyhow::bail!("the job came with no memory");
        };
        let mut files = files.map(File::from);
        let ring = crate::ffi::map_ring(&files.next().context("the job came with no memory")?)?;
        ensure!(
            ring.len() == job.window.ring_bytes(),
            "the memory does not fit the window"
        );
        let daemon = Self {
            socket,
            ring,
            window: job.window,
            free: (0..SLOTS).collect(),
            reached: 0,
            last_frame: 0,
            last_report: Instant::now(),
        };
        Ok((daemon, job, files.next()))
    }

    /// Sends a report.
    pub fn report(&mut self, report: &Report) -> Result<()> {
        let packet = serde_json::to_vec(report)?;
        retry_on_intr(|| net::send(&self.socket, &packet, SendFlags::NOSIGNAL))?;
        self.last_report = Instant::now();
        Ok(())
    }

    /// Tells the daemon that this process has not hung, if it has heard nothing for a while.
    pub fn keep_alive(&mut self) -> Result<()> {
        if self.last_report.elapsed() >= KEEP_ALIVE {
            self.report(&Report::Alive)?;
        }
        Ok(())
    }

    /// Takes one release, if one comes.
    fn receive_release(&mut self, flags: RecvFlags) -> Result<bool> {
        let mut packet = [0; 128];
        let length = match retry_on_intr(|| net::recv(&self.socket, &mut packet, flags)) {
            Err(Errno::AGAIN) => return Ok(false),
            received => received?.0,
        };
        ensure!(length > 0, "the daemon has gone");
        let release: Release = serde_json::from_slice(&packet[..length])?;
        self.free.push(release.slot);
        self.reached = release.time;
        Ok(true)
    }

    /// How far playing has come, at least.
    pub fn reached(&mut self) -> Result<u64> {
        while self.receive_release(RecvFlags::DONTWAIT)? {}
        Ok(self.reached)
    }

    /// Waits for a free slot, lets `draw` fill it and tell the frame's size, and hands it over.
    pub fn show(
        &mut self,
        time: u64,
        draw: impl FnOnce(&mut [u16]) -> Result<[u16; 2]>,
    ) -> Result<()> {
        let slot = loop {
            match self.free.pop() {
                Some(slot) => break slot,
                None => self.receive_release(RecvFlags::empty())?,
            };
        };
        let mut slots =
            bytemuck::cast_slice_mut(&mut self.ring).chunks_mut(self.window.slot_pixels());
        let size = draw(slots.nth(slot.into()).context("no such slot")?)?;
        self.last_frame = time;
        self.report(&Report::Frame { slot, time, size })
    }

    /// Returns when the daemon closes the socket.
    pub fn wait_for_close(&mut self) {
        while self.receive_release(RecvFlags::empty()).is_ok() {}
    }
}
