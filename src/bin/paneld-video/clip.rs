//! Plays a video file: pictures on this thread, sound on another.

use std::fs::File;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use anyhow::{Context, Result, anyhow, bail, ensure};
use ffmpeg_next::media::Type;
use ffmpeg_next::{Dictionary, Discard, decoder, frame};

use crate::confine;
use crate::daemon::{Daemon, KEEP_ALIVE};
use crate::demux::{PICTURE_CODECS, SECOND, Track};
use crate::scale::{Orientation, Scaler, check_size};
use crate::sound::{Round, Sink, Sound};
use crate::wire::{Job, Report};

/// This far behind, frames that no other depends on are not decoded.
const LATE: i64 = SECOND / 10;

/// This far behind, nothing is decoded until the next key frame.
const VERY_LATE: i64 = SECOND;

/// No round is shorter, so that repeating a single frame does not spin.
const SHORTEST_ROUND: i64 = SECOND / 50;

/// Each thread holds frames of its own, and small boards have no more cores.
const MAX_THREADS: usize = 4;

/// Plays until the end, whose time it returns.
pub fn play(
    daemon: &mut Daemon,
    job: &Job,
    file: &Arc<File>,
    mut sink: Sink,
    repeat: bool,
) -> Result<u64> {
    let mut track = Track::open(file, None, Type::Video)?.context("it has no picture")?;
    let (start_sound, first_frame) = mpsc::channel();
    let (finished, sound_end) = mpsc::channel();
    let mut period = None;
    match track.has(Type::Audio).then(|| Sound::open(file, None)) {
        Some(Ok(mut sound)) => {
            if repeat {
                // Both threads must agree on it before either has reached the end.
                let longer = sound.track.length()?.max(track.length()?);
                period = Some(longer.max(SHORTEST_ROUND));
            }
            daemon.report(&Report::HasSound)?;
            // It starts before the priority is lowered, since a gap in sound is worse than a lost frame.
            thread::Builder::new().name("sound".into()).spawn(move || {
                // The clock starts with the first sample, so that waits until there is a picture.
                let _ = first_frame.recv();
                let outcome = play_sound(&mut sound, &mut sink, period);
                let _ = finished.send(outcome.map(|()| sink.time()));
                // The clock must run for as long as there are pictures.
                let _ = sink.pad(i64::MAX);
            })?;
        }
        silent => {
            if let Some(Err(error)) = silent {
                daemon.report(&Report::Note(format!("it plays silently: {error:#}")))?;
            }
            let _ = finished.send(Ok(0));
        }
    }
    confine::lower_priority();
    let mut pictures = Pictures::open(track, job, start_sound)?;
    let mut start = 0;
    loop {
        let length = pictures.play(daemon, start)?;
        if !repeat {
            return Ok(length.max(wait_for(&sound_end, daemon)?) as u64);
        }
        // Sound that repeats ends only by failing.
        if let Ok(outcome) = sound_end.try_recv() {
            outcome?;
        }
        start += period.unwrap_or(length.max(SHORTEST_ROUND));
        pictures.decoder.flush();
        pictures.track.rewind()?;
    }
}

fn play_sound(sound: &mut Sound, sink: &mut Sink, period: Option<i64>) -> Result<()> {
    let mut start = 0;
    loop {
        let end = period.map_or(i64::MAX, |period| start + period);
        sound.play(sink, Some(Round { start, end }))?;
        if period.is_none() {
            return Ok(());
        }
        sink.pad(end)?;
        sound.rewind()?;
        start = end;
    }
}

fn wait_for(sound_end: &Receiver<Result<i64>>, daemon: &mut Daemon) -> Result<i64> {
    loop {
        match sound_end.recv_timeout(KEEP_ALIVE) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) => daemon.keep_alive()?,
            Err(RecvTimeoutError::Disconnected) => bail!("its sound's decoder failed"),
        }
    }
}

/// A picture stream, its decoder and its scaler.
struct Pictures {
    track: Track,
    decoder: decoder::Video,
    scaler: Scaler,
    /// How long a frame lasts if its packet does not say.
    usual_duration: i64,
    /// Dropped at the first frame, which starts the sound.
    start_sound: Option<mpsc::Sender<()>>,
}

impl Pictures {
    fn open(track: Track, job: &Job, start_sound: mpsc::Sender<()>) -> Result<Self> {
        let rate = track.stream()?.rate();
        let missing = |name| anyhow!("there is no decoder for {name} video; use H.264");
        let codec = track.find_decoder(PICTURE_CODECS)?.map_err(missing)?;
        let shape = track.container.shape(track.index);
        let (size, aspect) = shape.context("it has no picture")?;
        check_size(size)?;
        let mut options = Dictionary::new();
        let threads = thread::available_parallelism().map_or(1, usize::from);
        options.set("threads", &threads.min(MAX_THREADS).to_string());
        // The limit with the decoder's padding, for a stream whose size changes on the way.
        options.set("max_pixels", "1100000");
        let matrix = track.container.matrix(track.index);
        let orientation = matrix.map(Orientation::from_matrix);
        Ok(Self {
            decoder: track.decoder()?.open_as_with(codec, options)?.video()?,
            scaler: Scaler::new(job, orientation.unwrap_or_default(), aspect),
            usual_duration: match (rate.numerator(), rate.denominator()) {
                (frames @ 1.., seconds @ 1..) => SECOND * i64::from(seconds) / i64::from(frames),
                _ => SECOND / 25,
            },
            track,
            start_sound: Some(start_sound),
        })
    }

    /// Plays one round that begins at `start`, and returns its length.
    fn play(&mut self, daemon: &mut Daemon, start: i64) -> Result<i64> {
        let mut frame = frame::Video::empty();
        let (mut end, mut duration, mut has_frames, mut awaits_key) =
            (0, self.usual_duration, false, false);
        loop {
            daemon.keep_alive()?;
            let packet = self.track.read()?;
            let reached = daemon.reached()? as i64 - start;
            let lag = if has_frames { reached - end } else { 0 };
            self.decoder.skip_frame(match lag {
                LATE.. => Discard::NonReference,
                _ => Discard::Default,
            });
            self.track.count_failure(match &packet {
                Some(packet) => {
                    duration = Some(self.track.micros(packet.duration()))
                        .filter(|duration| *duration > 0)
                        .unwrap_or(self.usual_duration);
                    awaits_key = !packet.is_key() && (awaits_key || lag > VERY_LATE);
                    if awaits_key {
                        end = end.max(self.track.time(packet.pts(), end) + duration);
                        continue;
                    }
                    self.decoder.send_packet(packet)
                }
                None => self.decoder.send_eof(),
            })?;
            while self.decoder.receive_frame(&mut frame).is_ok() {
                let time = self.track.time(frame.timestamp(), end).max(0);
                end = end.max(time + duration);
                // A round's first frame always shows, so the daemon keeps telling the time.
                if !std::mem::replace(&mut has_frames, true) || time + duration > reached {
                    daemon.show((start + time) as u64, |slot| {
                        self.scaler.draw(&mut frame, slot)
                    })?;
                    self.start_sound = None;
                }
            }
            if packet.is_none() {
                ensure!(has_frames, "none of its pictures can be decoded");
                return Ok(end);
            }
        }
    }
}
