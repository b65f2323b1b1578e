//! Decodes a file into a pipe.

use std::io::{self, PipeWriter, Write};
use std::path::Path;

use symphonia::core::audio::{Channels, GenericAudioBufferRef};

use super::gain::saturate;
use super::resample::Resampler;
use super::{external, frame::Frame};
use crate::assets::{AssetError, File, SoundReader};
use crate::engine::Clip;

/// A clip of up to this many frames repeats from memory, to avoid reopening it all the time.
const SHORT_CLIP: usize = 16_384;

/// How many packets in a row may be damaged before the file counts as corrupt.
const MAX_BAD_PACKETS: u32 = 16;

/// Plays `clip` into `pipe` at `rate`, until it ends or the pipe is closed.
pub fn decode(
    clip: &Clip,
    rate: u32,
    mp3_program: Option<&Path>,
    pipe: &mut PipeWriter,
) -> Result<(), AssetError> {
    let reader = SoundReader::open(&clip.file)?;
    if let Some(program) = mp3_program.filter(|_| reader.is_mp3())
        && let File::Disk(path) | File::Media(path) = &clip.file
    {
        drop(reader);
        return Ok(external::decode(program, path, clip.repeat, rate, pipe)?);
    }
    let mut feed = PipeFeeder {
        resampler: Resampler::new(reader.rate, rate),
        rate: reader.rate,
        frames: Vec::new(),
        pipe,
    };
    let outcome = feed.play(reader, clip);
    feed.resampler.finish(&mut feed.frames);
    outcome.and(feed.send().map_err(AssetError::from))
}

/// One resampler serves every round of a repeat, so the joint is as smooth as the rest.
struct PipeFeeder<'a> {
    resampler: Resampler,
    /// The file's sample rate.
    rate: u32,
    frames: Vec<Frame>,
    pipe: &'a mut PipeWriter,
}

impl PipeFeeder<'_> {
    fn play(&mut self, mut reader: SoundReader, clip: &Clip) -> Result<(), AssetError> {
        loop {
            let whole = self.play_once(reader)?;
            if !clip.repeat || whole.as_ref().is_some_and(Vec::is_empty) {
                return Ok(());
            }
            if let Some(whole) = whole {
                let rounds = whole.repeat(SHORT_CLIP / whole.len());
                loop {
                    self.push(&rounds)?;
                }
            }
            reader = SoundReader::open(&clip.file)?;
            if reader.rate != self.rate {
                return Err(AssetError::BadSound("it changed while it played".into()));
            }
        }
    }

    /// Plays the file once. Returns all its frames if there are at most [`SHORT_CLIP`].
    fn play_once(&mut self, mut reader: SoundReader) -> Result<Option<Vec<Frame>>, AssetError> {
        let mut decoder = reader.decoder()?;
        let (mut samples, mut stereo, mut whole) = (Vec::new(), Vec::new(), Some(Vec::new()));
        let (mut bad_packets, mut last_error) = (0, None);
        while let Some(packet) = reader.next_packet()? {
            match decoder.decode(&packet) {
                Ok(decoded) => to_stereo(&decoded, &mut samples, &mut stereo),
                Err(error) => {
                    bad_packets += 1;
                    last_error = Some(AssetError::BadSound(error.to_string()));
                    match last_error.take_if(|_| bad_packets > MAX_BAD_PACKETS) {
                        Some(error) => return Err(error),
                        None => continue,
                    }
                }
            }
            bad_packets = 0;
            whole = whole.filter(|whole| whole.len() + stereo.len() <= SHORT_CLIP);
            if let Some(whole) = &mut whole {
                whole.extend_from_slice(&stereo);
            }
            self.push(&stereo)?;
        }
        match last_error {
            Some(error) if whole.as_ref().is_some_and(Vec::is_empty) => Err(error),
            _ => Ok(whole),
        }
    }

    /// Resamples in pieces, since a low rate gives many output frames for each input frame.
    fn push(&mut self, frames: &[Frame]) -> io::Result<()> {
        frames.chunks(1152).try_for_each(|piece| {
            self.resampler.push(piece, &mut self.frames);
            self.send()
        })
    }

    fn send(&mut self) -> io::Result<()> {
        for sample in self.frames.as_flattened_mut() {
            *sample = sample.to_le();
        }
        let outcome = self.pipe.write_all(bytemuck::cast_slice(&self.frames));
        self.frames.clear();
        outcome
    }
}

/// Replaces `stereo` with what was decoded. `samples` is room to work in.
fn to_stereo(decoded: &GenericAudioBufferRef<'_>, samples: &mut Vec<i16>, stereo: &mut Vec<Frame>) {
    stereo.clear();
    if decoded.is_empty() {
        return;
    }
    decoded.copy_to_vec_interleaved(samples);
    match decoded.num_planes() {
        0 | 1 => stereo.extend(samples.iter().map(|sample| [*sample; 2])),
        2 => stereo.extend_from_slice(samples.as_chunks().0),
        count => {
            let shares = shares(decoded.spec().channels(), count);
            stereo.extend(samples.chunks_exact(count).map(|frame| {
                [0, 1].map(|side| {
                    let pairs = frame.iter().zip(&shares);
                    let parts = pairs.map(|(sample, share)| i32::from(*sample) * share[side]);
                    saturate(parts.sum::<i32>() >> 12)
                })
            }));
        }
    }
}

/// How much of each channel goes left and right, in 4096ths. Neither side can clip.
fn shares(channels: &Channels, count: usize) -> Vec<[i32; 2]> {
    let mask = match channels {
        Channels::Positioned(positions) => positions.bits(),
        _ => u64::MAX,
    };
    // The bits are those of a WAV's channel mask.
    let weight = |bit| match bit {
        0 => [10, 0],
        1 => [0, 10],
        3 => [0, 0],
        4 | 6 | 9 => [7, 0],
        5 | 7 | 10 => [0, 7],
        _ => [7, 7],
    };
    let present = (0..u64::BITS).filter(|bit| mask >> bit & 1 == 1);
    let weights = present.take(count).map(weight);
    let total = |side: usize| weights.clone().map(|weight| weight[side]).sum::<i32>();
    let most = total(0).max(total(1)).max(1);
    weights
        .map(|weight| weight.map(|weight| weight * 4096 / most))
        .collect()
}
