//! Sound: a track and an effect, mixed on a thread of their own.
//!
//! All sound reaches the mixer through a pipe, as 16-bit stereo at its rate. A file's
//! decoder is a thread at the other end, and a video's is a process. The pipe bounds the memory
//! and paces the decoder, and closing it ends the decoder.

mod amplifier;
mod config;
mod decode;
mod external;
mod frame;
mod gain;
mod output;
mod resample;
mod retry;
mod shared;
mod stream;
#[cfg(test)]
mod tests;
mod voice;
mod worker;

use std::convert::Infallible;
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;
use std::{future, io, thread};

use rustix::event::{EventfdFlags, eventfd};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

pub use config::{AudioConfig, AudioSpec};
pub use shared::SoundEvent;
pub use stream::Stream;

use self::frame::Frame;
use self::shared::{Command, Requests, Shared};
use self::voice::Decoders;
use self::worker::Worker;
use crate::engine::Clip;
use crate::hardware::{Board, lock};
use crate::protocol::{MAX_VOLUME, Playback};

/// How long a stop waits for a driver that is stuck.
const STOP_TIMEOUT: Duration = Duration::from_secs(1);

/// The main loop's end of the mixer. No call waits. Dropping it fades out and stops the thread.
pub struct Mixer {
    device: AudioSpec,
    rate: u32,
    volume: u8,
    shared: Arc<Shared>,
    events: UnboundedReceiver<SoundEvent>,
    /// Disconnects when the thread ends. Unlike a join, a wait for this can have a time limit.
    ended: mpsc::Receiver<Infallible>,
}

impl Mixer {
    /// A missing card or GPIO chip is no error. `program` is `paneld-video`, if that is installed.
    pub fn start(
        config: &AudioConfig,
        board: Arc<dyn Board>,
        program: Option<PathBuf>,
    ) -> io::Result<Self> {
        let decoders = Decoders::new(config.rate, config.mp3_program(program));
        let shared = Arc::new(Shared {
            requests: Mutex::default(),
            changed: eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?,
            fault: Mutex::default(),
        });
        lock(&shared.requests).volume = MAX_VOLUME;
        // There is at most one event for each block, and the main loop takes them as they come.
        let ((event_sender, events), (alive, ended)) = (unbounded_channel(), mpsc::channel());
        let (own_config, own_shared) = (config.clone(), shared.clone());
        thread::Builder::new().name("mixer".into()).spawn(move || {
            Worker::new(&own_config, board, decoders, own_shared, event_sender).run();
            drop(alive);
        })?;
        Ok(Self {
            device: config.device.clone(),
            rate: config.rate,
            volume: MAX_VOLUME,
            shared,
            events,
            ended,
        })
    }

    /// The sample rate, in Hz.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// Plays a file over the track, in place of the last effect.
    pub fn play_effect(&self, clip: Clip) {
        self.change(|requests| requests.effect = Some(Command::File(clip)));
    }

    /// Fades the effect out.
    pub fn stop_effect(&self) {
        self.change(|requests| requests.effect = Some(Command::Stop));
    }

    /// Plays a file as the track.
    pub fn play_music(&self, clip: Clip) {
        self.replace_track(Command::File(clip));
    }

    /// Plays the read end of a pipe as the track: interleaved s16le stereo at [`Mixer::rate`].
    ///
    /// An empty pipe is silence, during which the position stops. Its end gives no [`SoundEvent`].
    pub fn play_stream(&self, pipe: OwnedFd) -> Stream {
        let stream = Stream::default();
        self.replace_track(Command::Pipe(pipe, stream.clone()));
        stream
    }

    /// Stops, pauses or resumes the track.
    pub fn control(&self, playback: Playback) {
        match playback {
            Playback::Stop => self.replace_track(Command::Stop),
            _ => self.change(|requests| requests.is_paused = playback == Playback::Pause),
        }
    }

    /// From 0 to [`MAX_VOLUME`]. It wakes no thread.
    pub fn set_volume(&mut self, level: u8) {
        if std::mem::replace(&mut self.volume, level) != level {
            lock(&self.shared.requests).volume = level;
        }
    }

    /// Waits for an event. Cancel-safe.
    pub async fn next(&mut self) -> SoundEvent {
        match self.events.recv().await {
            Some(event) => event,
            None => future::pending().await,
        }
    }

    /// Whether the output or the amplifier's pin does not work.
    pub fn has_fault(&self) -> bool {
        lock(&self.shared.fault).is_some()
    }

    /// The output, and its fault if it has one.
    pub fn describe(&self) -> String {
        match &*lock(&self.shared.fault) {
            None => self.device.to_string(),
            Some(fault) => format!("{} (waiting: {fault})", self.device),
        }
    }

    fn replace_track(&self, command: Command) {
        self.change(|requests| {
            requests.track = Some(command);
            requests.is_paused = false;
        });
    }

    fn change(&self, change: impl FnOnce(&mut Requests)) {
        change(&mut lock(&self.shared.requests));
        // It fails only when the count is full, which wakes the thread too.
        let _ = rustix::io::write(&self.shared.changed, &1_u64.to_ne_bytes());
    }
}

impl Drop for Mixer {
    fn drop(&mut self) {
        self.change(|requests| {
            (requests.track, requests.effect) = (Some(Command::Stop), Some(Command::Stop));
            requests.is_stopping = true;
        });
        // Either outcome ends the wait.
        let _ = self.ended.recv_timeout(STOP_TIMEOUT);
    }
}
