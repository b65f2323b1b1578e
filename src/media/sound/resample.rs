//! Changes the rate with a polyphase low-pass filter, in integers.

use std::f32::consts::PI;
use std::sync::LazyLock;

use super::Frame;
use super::gain::saturate;

/// The zero crossings on each side of the filter's centre.
const LOBES: usize = 8;

/// How many places between two input frames have a filter of their own.
const PHASES: usize = 256;

/// The filter's edge, in hundredths of the highest pitch that the lower rate carries.
const EDGE: usize = 90;

const WEIGHT_BITS: u32 = 14;

/// The precision of [`Resampler::phase_scale`].
const SCALE_BITS: u32 = 22;

/// Half of a sinc in a Blackman window, [`PHASES`] values to a lobe. It is the only use of floats.
static SINC: LazyLock<Vec<i16>> = LazyLock::new(|| {
    let value = |index: usize| {
        let x = (index as f32 * PI / PHASES as f32).max(1e-6);
        let cosine = (x / LOBES as f32).cos();
        let window = 0.34 + 0.5 * cosine + 0.16 * cosine * cosine;
        (x.sin() / x * window * f32::from(i16::MAX)) as i16
    };
    (0..LOBES * PHASES).map(value).collect()
});

/// Converts one stream of frames.
pub struct Resampler {
    from: u32,
    to: u32,
    taps: usize,
    /// `taps` for each phase. Empty if the rates are equal.
    weights: Vec<i16>,
    /// Turns `remainder` into a phase without a division.
    phase_scale: u32,
    /// The input from the next output's first tap on.
    waiting: Vec<Frame>,
    /// How far the next output lies past an input frame, in units of 1/`to`.
    remainder: u32,
}

impl Resampler {
    /// Both rates are in Hz, and neither is 0.
    pub fn new(from: u32, to: u32) -> Self {
        // The filter's lobes for each input frame, times 2^16.
        let pace = ((u64::from(to.min(from)) << 16) * EDGE as u64 / 100 / u64::from(from)) as usize;
        let side = (LOBES << 16).div_ceil(pace.max(1));
        let phases = if from == to { 0 } else { PHASES };
        Self {
            from,
            to,
            taps: 2 * side,
            weights: (0..phases)
                .flat_map(|phase| weights(phase, side, pace))
                .collect(),
            phase_scale: ((PHASES as u32) << SCALE_BITS) / to,
            waiting: vec![[0; 2]; side - 1],
            remainder: 0,
        }
    }

    /// Takes `input`, and adds to `output` every frame that can be computed so far.
    pub fn push(&mut self, input: &[Frame], output: &mut Vec<Frame>) {
        if self.weights.is_empty() {
            return output.extend_from_slice(input);
        }
        self.waiting.extend_from_slice(input);
        let mut first = 0;
        while let Some(frames) = self.waiting.get(first..first + self.taps) {
            let phase = ((self.remainder * self.phase_scale) >> SCALE_BITS) as usize;
            let mut sum = [1 << (WEIGHT_BITS - 1); 2];
            for (frame, weight) in frames.iter().zip(&self.weights[phase * self.taps..]) {
                sum[0] += i32::from(frame[0]) * i32::from(*weight);
                sum[1] += i32::from(frame[1]) * i32::from(*weight);
            }
            output.push(sum.map(|sum| saturate(sum >> WEIGHT_BITS)));
            self.remainder += self.from;
            while self.remainder >= self.to {
                self.remainder -= self.to;
                first += 1;
            }
        }
        self.waiting.drain(..first.min(self.waiting.len()));
    }

    /// Adds the rest, which waited for input that will not come.
    pub fn finish(&mut self, output: &mut Vec<Frame>) {
        if !self.weights.is_empty() {
            self.push(&vec![[0; 2]; self.taps / 2], output);
        }
    }
}

/// The filter of one phase, scaled so that it passes a constant unchanged.
fn weights(phase: usize, side: usize, pace: usize) -> impl Iterator<Item = i16> {
    let centre = (side - 1) * PHASES + phase;
    let raw = (0..2 * side).map(move |tap| {
        let index = ((tap * PHASES).abs_diff(centre) * pace + (1 << 15)) >> 16;
        i64::from(SINC.get(index).copied().unwrap_or(0))
    });
    let scale = (1 << (WEIGHT_BITS + 24)) / raw.clone().sum::<i64>().max(1);
    raw.map(move |weight| ((weight * scale + (1 << 23)) >> 24) as i16)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(pitch: f64, rate: u32) -> impl Iterator<Item = f64> {
        let step = pitch * std::f64::consts::TAU / f64::from(rate);
        (0..rate / 10).map(move |index| 30_000.0 * (f64::from(index) * step).sin())
    }

    /// How far a resampled tone is from `wanted`, in dB below the tone.
    fn error(pitch: f64, from: u32, to: u32, wanted: impl Iterator<Item = f64>) -> f64 {
        let input: Vec<Frame> = sine(pitch, from).map(|value| [value as i16; 2]).collect();
        let (mut resampler, mut output) = (Resampler::new(from, to), Vec::new());
        for piece in input.chunks(333) {
            resampler.push(piece, &mut output);
        }
        resampler.finish(&mut output);
        let length = (input.len() as u64 * u64::from(to)).div_ceil(from.into());
        assert_eq!(output.len() as u64, length, "{from} to {to}");
        let pairs = output.iter().zip(wanted).take(output.len() - 100).skip(100);
        let squares = pairs.map(|(frame, wanted)| (f64::from(frame[1]) - wanted).powi(2));
        let noise = (squares.sum::<f64>() / (output.len() - 200) as f64).sqrt();
        20.0 * (noise / 21_213.0).log10()
    }

    #[test]
    fn a_tone_keeps_its_pitch_level_and_length_between_any_usual_rates() {
        for from in [8_000, 11_025, 22_050, 44_100, 48_000, 96_000, 384_000] {
            for to in [8_000, 44_100, 48_000, 96_000] {
                let error = error(1000.0, from, to, sine(1000.0, to));
                assert!(error < -50.0, "{from} to {to}: {error} dB");
            }
        }
    }

    #[test]
    fn a_tone_that_the_lower_rate_cannot_carry_is_removed_and_not_folded_down() {
        for (pitch, from, to) in [(30_000.0, 96_000, 44_100), (6_000.0, 48_000, 8_000)] {
            let left = error(pitch, from, to, std::iter::repeat(0.0));
            assert!(left < -55.0, "{from} to {to}: {left} dB");
        }
    }
}
