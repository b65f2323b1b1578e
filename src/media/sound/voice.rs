//! One pipe of sound, as the mixer reads it.

use std::io::{self, PipeReader, Read};
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::decode::decode;
use super::frame::{BLOCK, Frame, duration};
use super::{Stream, gain};
use crate::assets::{AssetError, File};
use crate::engine::{Clip, Ending, Ticket};
use crate::panics::guard;

/// How long a file's decoder may give nothing before it is given up.
const STALL_TIMEOUT: Duration = Duration::from_secs(5);

/// How many decoders may live. Only those that are stuck in a read outlive their voice for long.
const MAX_DECODERS: usize = 16;

/// Starts the threads that decode files.
pub struct Decoders {
    rate: u32,
    mp3_program: Option<PathBuf>,
    /// Each thread holds a clone.
    alive: Arc<()>,
}

impl Decoders {
    /// They will give `rate` frames a second, and leave MP3 files to `mp3_program` if there is one.
    pub fn new(rate: u32, mp3_program: Option<PathBuf>) -> Self {
        let alive = Arc::default();
        Self {
            rate,
            mp3_program,
            alive,
        }
    }

    /// A voice of `block` frames at a time that plays `clip`.
    pub fn start(&self, clip: Clip, block: usize) -> io::Result<Voice> {
        if Arc::strong_count(&self.alive) > MAX_DECODERS {
            return Err(io::Error::other(
                "earlier files are stuck; check the storage",
            ));
        }
        let ((reader, mut writer), failure) = (io::pipe()?, Arc::<OnceLock<_>>::default());
        let mut voice = Voice::new(reader.into(), Stream::default(), block);
        voice.origin = Some(Origin {
            ticket: clip.ticket,
            file: clip.file.clone(),
            failure: failure.clone(),
        });
        let (rate, program, alive) = (self.rate, self.mp3_program.clone(), self.alive.clone());
        let work = move || {
            // It is set before the pipe closes, which is when the mixer looks.
            let outcome = guard(|| decode(&clip, rate, program.as_deref(), &mut writer));
            if let Err(error) = outcome.map_err(AssetError::BadSound).flatten() {
                failure.get_or_init(|| format!("{error}; {}", error.cure()));
            }
            drop((writer, alive));
        };
        thread::Builder::new().name("decoder".into()).spawn(work)?;
        Ok(voice)
    }
}

/// The file that a voice plays.
struct Origin {
    ticket: Ticket,
    file: File,
    failure: Arc<OnceLock<String>>,
}

/// One source of sound. Dropping it closes the pipe, which ends its decoder.
pub struct Voice {
    pipe: PipeReader,
    origin: Option<Origin>,
    stream: Stream,
    /// The next block, little-endian, and how many bytes of it have come.
    block: Vec<Frame>,
    filled: usize,
    /// How many frames were mixed: in all, and into the latest block.
    mixed: u64,
    latest: usize,
    /// Where the last block's gain ended. A first block starts at full strength, as a click must.
    gain: Option<i32>,
    /// For how many blocks in a row it had nothing. Blocks, not time, since a pause is no stall.
    empty_blocks: u32,
    /// Whether it has nothing more to mix.
    pub is_over: bool,
}

impl Voice {
    /// Reads `pipe`, `block` frames at a time, and keeps `stream` up to date.
    pub fn new(pipe: OwnedFd, stream: Stream, block: usize) -> Self {
        Self {
            is_over: rustix::io::ioctl_fionbio(&pipe, true).is_err(),
            pipe: pipe.into(),
            origin: None,
            stream,
            block: vec![[0; 2]; block],
            filled: 0,
            mixed: 0,
            latest: 0,
            gain: None,
            empty_blocks: 0,
        }
    }

    /// Whether it is audible, and so must fade out before it stops.
    pub fn is_sounding(&self) -> bool {
        self.gain.is_some_and(|gain| gain > 0)
    }

    /// Adds its next block to `sum`, if that is complete, while its gain moves to `to`.
    ///
    /// A file's decoder that is late is waited for once, for the `slack` that the output has.
    pub fn mix(&mut self, sum: &mut [[i32; 2]], to: i32, slack: Duration) {
        let waits = self.origin.is_some() && self.empty_blocks == 0;
        if !self.fill(Instant::now() + if waits { slack } else { Duration::ZERO }) {
            self.empty_blocks = self.empty_blocks.saturating_add(1);
            self.gain = self.gain.map(|_| 0);
            let has_stalled = BLOCK * self.empty_blocks > STALL_TIMEOUT;
            if let Some(origin) = self.origin.as_ref().filter(|_| has_stalled) {
                let cause = || format!("it gave no sound for {STALL_TIMEOUT:?}; check the storage");
                origin.failure.get_or_init(cause);
                self.is_over = true;
            }
            return;
        }
        self.empty_blocks = 0;
        self.latest = std::mem::take(&mut self.filled) / size_of::<Frame>();
        self.mixed += self.latest as u64;
        let from = self.gain.replace(to).unwrap_or(to);
        gain::add(sum, &self.block[..self.latest], from, to);
    }

    /// Reads until the block is full or the pipe ends. False if `deadline` comes first.
    fn fill(&mut self, deadline: Instant) -> bool {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.block);
        while !self.is_over && self.filled < bytes.len() {
            match self.pipe.read(&mut bytes[self.filled..]) {
                Ok(count @ 1..) => self.filled += count,
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    let left = deadline.checked_duration_since(Instant::now());
                    let Some(left) = left.and_then(|left| Timespec::try_from(left).ok()) else {
                        return false;
                    };
                    // The next read shows whether data has come.
                    let _ = poll(&mut [PollFd::new(&self.pipe, PollFlags::IN)], Some(&left));
                }
                _ => self.is_over = true,
            }
        }
        true
    }

    /// Takes the time at which the end of the latest block is heard.
    pub fn written(&mut self, heard_at: Instant, rate: u32) {
        if let latest @ 1.. = std::mem::take(&mut self.latest) {
            let padding = duration((self.block.len() - latest) as u64, rate);
            let heard_at = heard_at.checked_sub(padding).unwrap_or(heard_at);
            self.stream.advance(duration(self.mixed, rate), heard_at);
        }
    }

    /// How its file ended, if it played one.
    pub fn ending(&self) -> Option<(Ticket, Ending)> {
        let origin = self.origin.as_ref()?;
        let failed = |cause| Ending::Failed(format!("cannot play {}: {cause}", origin.file));
        let ending = origin.failure.get().map_or(Ending::Finished, failed);
        Some((origin.ticket, ending))
    }
}
