//! A file's sound, as 16-bit stereo in a pipe.

use std::ffi::CStr;
use std::fs::File;
use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use ffmpeg_next::format::{Sample, sample};
use ffmpeg_next::media::Type;
use ffmpeg_next::software::resampling;
use ffmpeg_next::{ChannelLayout, decoder, frame};

use crate::demux::{SECOND, Track};
use crate::ffi;

/// How far sound may differ from its time stamps before silence is added or samples are cut.
const TOLERANCE: i64 = 15_000;

/// The pipe to the mixer.
pub struct Sink {
    pipe: File,
    rate: u32,
    /// How many pairs of samples have been written.
    written: u64,
}

impl Sink {
    /// `rate` is the mixer's.
    pub fn new(pipe: File, rate: u32) -> Self {
        Self {
            pipe,
            rate: rate.max(1),
            written: 0,
        }
    }

    /// How much has been written, in microseconds.
    pub fn time(&self) -> i64 {
        (u128::from(self.written) * SECOND as u128 / u128::from(self.rate)) as i64
    }

    /// How many pairs come before `time`.
    fn count(&self, time: i64) -> u64 {
        (time.max(0) as u128 * u128::from(self.rate) / SECOND as u128) as u64
    }

    fn write(&mut self, pairs: &[[i16; 2]]) -> Result<()> {
        self.pipe.write_all(bytemuck::cast_slice(pairs))?;
        self.written += pairs.len() as u64;
        Ok(())
    }

    /// Writes silence up to `time`.
    pub fn pad(&mut self, time: i64) -> Result<()> {
        let (silence, end) = ([[0; 2]; 1024], self.count(time));
        while self.written < end {
            self.write(&silence[..(end - self.written).min(1024) as usize])?;
        }
        Ok(())
    }
}

/// When one repetition of a clip starts and ends, on the video's clock.
#[derive(Clone, Copy)]
pub struct Round {
    pub start: i64,
    /// Sound past this would delay the next round.
    pub end: i64,
}

/// A sound stream and its decoder.
pub struct Sound {
    pub track: Track,
    decoder: decoder::Audio,
    resampler: Option<resampling::Context>,
}

impl Sound {
    /// Fails if the file has no sound that can be decoded. With no `demuxer`, the contents decide.
    pub fn open(file: &Arc<File>, demuxer: Option<&'static CStr>) -> Result<Self> {
        let track = Track::open(file, demuxer, Type::Audio)?.context("it has no sound")?;
        Ok(Self {
            decoder: track.sound_decoder()?,
            track,
            resampler: None,
        })
    }

    /// Plays to the end of the file. With a `round`, the sound keeps to its time stamps.
    pub fn play(&mut self, sink: &mut Sink, round: Option<Round>) -> Result<()> {
        let (mut frame, mut tolerance) = (frame::Audio::empty(), 0);
        loop {
            let packet = self.track.read()?;
            self.track.count_failure(match &packet {
                Some(packet) => self.decoder.send_packet(packet),
                None => self.decoder.send_eof(),
            })?;
            while self.decoder.receive_frame(&mut frame).is_ok() {
                let pairs = self.convert(Some(&frame), sink.rate)?;
                let mut part = 0..pairs.len() as u64;
                if let Some(Round { start, end }) = round {
                    let due = start + self.track.time(frame.timestamp(), sink.time() - start);
                    if (due - sink.time()).abs() > tolerance {
                        sink.pad(due.min(end))?;
                        part.start = sink.count(sink.time() - due);
                    }
                    let room = sink.count(end).saturating_sub(sink.written);
                    part.end = part.end.min(part.start + room);
                    tolerance = TOLERANCE;
                }
                sink.write(&pairs[part.start.min(part.end) as usize..part.end as usize])?;
            }
            if packet.is_none() {
                return Ok(());
            }
        }
    }

    /// Plays a file that is only sound.
    pub fn play_alone(mut self, mut sink: Sink, repeat: bool) -> Result<()> {
        loop {
            let before = sink.written;
            self.play(&mut sink, None)?;
            ensure!(sink.written > before, "none of its sound can be decoded");
            if !repeat {
                return sink.write(&self.convert(None, sink.rate)?);
            }
            self.rewind()?;
        }
    }

    /// Goes back to the start. The resampler keeps its state, so the joint is smooth.
    pub fn rewind(&mut self) -> Result<()> {
        self.decoder.flush();
        self.track.rewind()
    }

    fn convert(&mut self, frame: Option<&frame::Audio>, rate: u32) -> Result<Vec<[i16; 2]>> {
        if let Some(frame) = frame {
            self.prepare(frame, rate)?;
        }
        let Some(resampler) = &mut self.resampler else {
            return Ok(Vec::new());
        };
        let channels = resampler.output().channel_layout.channels().max(1) as usize;
        let samples = ffi::resample(resampler, frame)?;
        let pair = |each: &[i16]| [each[0].to_le(), each[channels - 1].to_le()];
        Ok(samples.chunks_exact(channels).map(pair).collect())
    }

    fn prepare(&mut self, frame: &frame::Audio, rate: u32) -> Result<()> {
        let channels = i32::from(frame.channels());
        let layout = Some(frame.channel_layout())
            .filter(|layout| layout.channels() == channels)
            .unwrap_or_else(|| ChannelLayout::default(channels));
        let fits = |resampler: &resampling::Context| {
            let input = resampler.input();
            (input.format, input.rate, input.channel_layout.channels())
                == (frame.format(), frame.rate(), channels)
        };
        if !self.resampler.as_ref().is_some_and(fits) {
            // Mono is doubled afterwards: FFmpeg would resample it twice and lower it by 3 dB.
            let output = ChannelLayout::default(channels.min(2));
            let (from, to) = (frame.format(), Sample::I16(sample::Type::Packed));
            let made = resampling::Context::get(from, layout, frame.rate(), to, output, rate);
            self.resampler = Some(made.context("cannot convert its sound")?);
        }
        Ok(())
    }
}
