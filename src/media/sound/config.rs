//! The `[audio]` table.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use tracing::warn;

use crate::hardware::{LEVEL, Level, PIN, Pin};
use crate::text_file::settings::{self, FLAG, Section, Table, U32, Word, parsed};

/// What a build without the sound card says when it needs one.
const NO_ALSA: &str = "this paneld was built without the feature `alsa`, so it cannot use a sound card; build it with `--features alsa`, or set the audio device to \"none\"";

/// Where sound goes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum AudioSpec {
    /// ALSA's default device, if this build has ALSA.
    #[default]
    Auto,
    Alsa(String),
    Wav(PathBuf),
    None,
}

impl FromStr for AudioSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (text, text.split_once(':')) {
            ("auto", _) => Ok(Self::Auto),
            ("none", _) => Ok(Self::None),
            (_, Some(("alsa", _))) if !cfg!(feature = "alsa") => Err(NO_ALSA.into()),
            (_, Some(("alsa", name))) if !name.is_empty() && !name.contains('\0') => {
                Ok(Self::Alsa(name.into()))
            }
            (_, Some(("wav", path))) if !path.is_empty() => Ok(Self::Wav(path.into())),
            _ => Err(format!(
                "{text:?} is no audio device; write alsa:default, alsa:plughw:0, wav:FILE, auto or none"
            )),
        }
    }
}

impl fmt::Display for AudioSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto if cfg!(feature = "alsa") => f.write_str("alsa:default"),
            Self::Auto => f.write_str("none (built without the feature `alsa`)"),
            Self::Alsa(name) => write!(f, "alsa:{name}"),
            Self::Wav(path) => write!(f, "wav:{}", path.display()),
            Self::None => f.write_str("none"),
        }
    }
}

/// What decodes MP3 files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mp3Decoder {
    /// FFmpeg where floating point is emulated and `paneld-video` is installed.
    #[default]
    Auto,
    /// symphonia, in floating point.
    Builtin,
    /// FFmpeg's fixed-point decoder, in `paneld-video`.
    Ffmpeg,
}

const MP3_DECODER: Word<Mp3Decoder> = Word(&[
    ("auto", Mp3Decoder::Auto),
    ("builtin", Mp3Decoder::Builtin),
    ("ffmpeg", Mp3Decoder::Ffmpeg),
]);

/// The `[audio]` table.
#[derive(Clone, Debug)]
pub struct AudioConfig {
    pub device: AudioSpec,
    /// The sample rate of the mixer and the output, in Hz.
    pub rate: u32,
    /// How much sound the card holds, which is also how late a click is over music.
    pub buffer_ms: u32,
    /// Whether the output gets silence between sounds. An HDMI receiver mutes for a while without it.
    pub keep_running: bool,
    pub mp3_decoder: Mp3Decoder,
    pub amplifier_pin: Option<Pin>,
    pub amplifier_active: Level,
    /// How long the amplifier takes to wake.
    pub amplifier_delay_ms: u32,
}

impl Section for AudioConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            device: table.or_default("device", parsed()),
            rate: table.or("rate", U32, 44_100),
            buffer_ms: table.or("buffer_ms", U32, 40),
            keep_running: table.or("keep_running", FLAG, false),
            mp3_decoder: table.or_default("mp3_decoder", MP3_DECODER),
            amplifier_pin: table.optional("amplifier_pin", PIN),
            amplifier_active: table.or("amplifier_active", LEVEL, Level::High),
            amplifier_delay_ms: table.or("amplifier_delay_ms", U32, 0),
        }
    }
}

impl Default for AudioConfig {
    fn default() -> Self {
        settings::defaults()
    }
}

impl AudioConfig {
    /// Says which value is out of range, if one is.
    pub fn check(&self) -> Result<(), String> {
        let within = |key, value, range: RangeInclusive<u32>| {
            let (least, most) = (range.start(), range.end());
            range.contains(&value).then_some(()).ok_or_else(|| {
                format!("[audio] has `{key} = {value}`; it must be from {least} to {most}")
            })
        };
        within("rate", self.rate, 8_000..=96_000)?;
        within("buffer_ms", self.buffer_ms, 20..=500)?;
        within("amplifier_delay_ms", self.amplifier_delay_ms, 0..=1000)
    }

    /// The `installed` `paneld-video`, if MP3 files should go to it.
    pub(super) fn mp3_program(&self, installed: Option<PathBuf>) -> Option<PathBuf> {
        let is_soft_float = cfg!(all(target_arch = "arm", target_abi = "eabi"));
        match self.mp3_decoder {
            Mp3Decoder::Builtin => None,
            Mp3Decoder::Auto => installed.filter(|_| is_soft_float),
            Mp3Decoder::Ffmpeg => installed.or_else(|| {
                warn!("`mp3_decoder = \"ffmpeg\"` needs paneld-video, which the feature `video` builds; using the built-in decoder");
                None
            }),
        }
    }

    /// Why sound commands must be refused: the board would use a card, and the build cannot.
    pub fn lack(&self) -> Option<&'static str> {
        (self.device == AudioSpec::Auto && !cfg!(feature = "alsa")).then_some(NO_ALSA)
    }
}
