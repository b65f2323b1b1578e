//! Times symphonia from a file to interleaved 16-bit stereo. `scripts/bench-arm9` builds and runs it.
//!
//! Given a rate before the file, it also sends the sound through paneld's resampler and mixing. It
//! prints the nanoseconds, the number of samples and the sum of their magnitudes.

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::time::Instant;

use symphonia::core::formats::TrackType;
use symphonia::core::formats::probe::Hint;
use symphonia::core::io::MediaSourceStream;
use symphonia::default::{get_codecs, get_probe};

#[path = "../../src/media/sound/gain.rs"]
mod gain;
#[path = "../../src/media/sound/resample.rs"]
#[expect(dead_code, reason = "the last few frames are not worth timing")]
mod resample;

// What those two modules take from the rest of paneld.
type Frame = [i16; 2];
mod protocol {
    pub const MAX_VOLUME: u8 = 48;
}

/// The arithmetic of paneld's mixer, without its threads and pipes.
struct Mixer {
    resampler: resample::Resampler,
    frames: Vec<Frame>,
    sum: Vec<[i32; 2]>,
}

impl Mixer {
    fn mix(&mut self, block: &mut Vec<i16>) {
        self.frames.clear();
        self.resampler.push(block.as_chunks().0, &mut self.frames);
        self.sum.clear();
        self.sum.resize(self.frames.len(), [0; 2]);
        // The compiler must not know that this gain changes nothing.
        let full = || black_box(gain::of_volume(protocol::MAX_VOLUME));
        gain::add(&mut self.sum, &self.frames, full(), full());
        block.clear();
        block.extend(self.sum.as_flattened().iter().copied().map(gain::saturate));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let path = arguments.pop().ok_or("give a sound file")?;
    let mixer_rate = arguments.pop().map(|rate| rate.parse()).transpose()?;

    let stream = MediaSourceStream::new(Box::new(File::open(path)?), Default::default());
    let mut file =
        get_probe().probe(&Hint::new(), stream, Default::default(), Default::default())?;
    let parameters = file
        .default_track(TrackType::Audio)
        .and_then(|track| track.codec_params.as_ref()?.audio())
        .ok_or("the file has no sound")?;
    let file_rate = parameters.sample_rate.ok_or("the file has no rate")?;
    let mut decoder = get_codecs().make_audio_decoder(parameters, &Default::default())?;
    let mut mixer = mixer_rate.map(|rate| Mixer {
        resampler: resample::Resampler::new(file_rate, rate),
        frames: Vec::new(),
        sum: Vec::new(),
    });

    let mut block = Vec::<i16>::new();
    let (mut samples, mut magnitude) = (0, 0);
    let start = Instant::now();
    while let Some(packet) = file.next_packet()? {
        decoder.decode(&packet)?.copy_to_vec_interleaved(&mut block);
        if let Some(mixer) = &mut mixer {
            mixer.mix(&mut block);
        }
        samples += block.len();
        magnitude += block
            .iter()
            .map(|s| u64::from(s.unsigned_abs()))
            .sum::<u64>();
    }
    println!("{} {samples} {magnitude}", start.elapsed().as_nanos());
    Ok(())
}
