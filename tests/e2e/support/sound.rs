//! Makes sound files with the ffmpeg tool, and measures what it decodes.

use std::f64::consts::TAU;
use std::fs;
use std::ops::Range;
use std::path::Path;

use super::{Project, command, run};

/// The rate of paneld's output, unless the config sets one.
pub const SOUND_RATE: f64 = 44_100.0;

impl Project {
    /// Adds a file that ffmpeg makes from a formula in `t`, with `|` between channels.
    /// `options` are for its encoder.
    #[track_caller]
    pub fn sound(self, name: &str, formula: &str, rate: u32, seconds: f64, options: &str) -> Self {
        let frames = (seconds * f64::from(rate)).round();
        let source = format!("aevalsrc='{formula}':s={rate},atrim=end_sample={frames}");
        let mut ffmpeg = command("ffmpeg");
        ffmpeg.args(["-nostdin", "-v", "error", "-f", "lavfi", "-i", &source]);
        ffmpeg.args(options.split_whitespace()).arg(name);
        run(ffmpeg.current_dir(self.folder())).success();
        self
    }
}

/// The formula of a tone. `level` is its peak, where 1 is full scale.
pub fn tone(pitch: u32, level: f64) -> String {
    format!("{level}*sin(2*PI*{pitch}*t)")
}

/// One channel of sound at [`SOUND_RATE`], where 1 is full scale.
#[derive(Clone)]
pub struct Wave(pub Vec<f64>);

impl Wave {
    /// Left and right of a file that ffmpeg must find faultless.
    #[track_caller]
    pub fn open(path: &Path) -> [Self; 2] {
        let raw = tempfile::NamedTempFile::new().unwrap();
        let mut ffmpeg = command("ffmpeg");
        ffmpeg.args(["-nostdin", "-y", "-v", "error", "-xerror", "-i"]);
        ffmpeg.arg(path).args(["-f", "s16le"]).arg(raw.path());
        run(&mut ffmpeg).success();
        Self::from_bytes(&fs::read(raw).unwrap())
    }

    /// Left and right of 16-bit stereo.
    pub fn from_bytes(bytes: &[u8]) -> [Self; 2] {
        let samples = bytes.as_chunks().0.iter();
        let samples = samples.map(|pair| f64::from(i16::from_le_bytes(*pair)) / 32_768.0);
        [0, 1].map(|side| Self(samples.clone().skip(side).step_by(2).collect()))
    }

    /// The stretches that are parted by 5 ms of silence or more.
    pub fn sounds(&self) -> Vec<Self> {
        let mut spans: Vec<Range<usize>> = Vec::new();
        for at in (0..self.0.len()).filter(|at| self.0[*at].abs() > 0.002) {
            match spans.last_mut() {
                Some(span) if at - span.end < 220 => span.end = at + 1,
                _ => spans.push(at..at + 1),
            }
        }
        let cut = |span: Range<usize>| Self(self.0[span].to_vec());
        spans.into_iter().map(cut).collect()
    }

    /// Its only sound.
    #[track_caller]
    pub fn sound(&self) -> Self {
        let mut sounds = self.sounds();
        let lengths: Vec<_> = sounds.iter().map(Self::seconds).collect();
        assert_eq!(lengths.len(), 1, "sounds of {lengths:?} s");
        sounds.remove(0)
    }

    /// Its length.
    pub fn seconds(&self) -> f64 {
        self.0.len() as f64 / SOUND_RATE
    }

    /// The peak level of the tone at `pitch`. A break in its phase lowers it.
    pub fn level(&self, pitch: u32) -> f64 {
        let part = |wave: fn(f64) -> f64| -> f64 {
            let angle = |at| at as f64 * TAU * f64::from(pitch) / SOUND_RATE;
            let samples = self.0.iter().enumerate();
            samples.map(|(at, sample)| sample * wave(angle(at))).sum()
        };
        2.0 * part(f64::sin).hypot(part(f64::cos)) / self.0.len() as f64
    }

    /// The level at `pitch` in each 50 ms.
    pub fn levels(&self, pitch: u32) -> Vec<f64> {
        let level = |piece: &[f64]| Self(piece.to_vec()).level(pitch);
        self.0.chunks_exact(2205).map(level).collect()
    }

    /// The largest change from one sample to the next. A click is a large one.
    pub fn steepest(&self) -> f64 {
        let steps = self.0.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        steps.fold(0.0, f64::max)
    }
}
