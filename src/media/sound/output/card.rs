//! A sound card, through ALSA.

use std::io;

use alsa::pcm::{Access, Format, HwParams, PCM};
use alsa::{Direction, Error, ValueOr};

use crate::media::sound::{AudioConfig, BLOCK, Frame};

/// How long a card may take no sound before it counts as gone.
const PATIENCE_MS: u32 = 2000;

/// How many times one block is tried again after an underrun or a suspend.
const MAX_RECOVERIES: u32 = 4;

/// It stays open between sounds, since opening takes longer than a click may.
pub struct Card {
    pcm: PCM,
    is_mono: bool,
}

impl Card {
    /// Opens the PCM called `name`. A card that is busy fails at once.
    pub fn open(name: &str, config: &AudioConfig) -> Result<Self, String> {
        // libasound would print a dozen lines on every attempt. This takes them, for this thread.
        let _complaints = alsa::Output::local_error_handler();
        let pcm = PCM::new(name, Direction::Playback, true).map_err(|error| {
            let cure = match error.errno() {
                libc::EBUSY => "stop the program that has the card, or share it through dmix",
                libc::EACCES | libc::EPERM => "add paneld's user to the group audio",
                _ => "check the card's driver, and its name with `aplay -L`",
            };
            explain(error, cure)
        })?;
        let channels = set_up(&pcm, config).map_err(|error| {
            let cure =
                "use plughw in place of hw, or set `rate` under [audio] to one of the card's";
            explain(error, cure)
        })?;
        let is_mono = channels == 1;
        Ok(Self { pcm, is_mono })
    }

    /// Waits for room and writes. Gives how many frames have yet to be heard.
    pub fn write(&mut self, frames: &[Frame]) -> Result<u64, String> {
        let outcome = if self.is_mono {
            let middle = |[left, right]: &Frame| (left >> 1) + (right >> 1);
            self.write_all(&frames.iter().map(middle).collect::<Vec<_>>(), 1)
        } else {
            self.write_all(frames.as_flattened(), 2)
        };
        outcome.map_err(|error| explain(error, "check that the card is still there"))?;
        let held = self.pcm.delay().ok().and_then(|held| held.try_into().ok());
        Ok(held.unwrap_or(0))
    }

    fn write_all(&self, mut samples: &[i16], channels: usize) -> alsa::Result<()> {
        let (io, mut recoveries) = (self.pcm.io_i16()?, 0);
        while !samples.is_empty() {
            let written = match io.writei(samples) {
                Err(error) if error.errno() == libc::EAGAIN => Ok(0),
                written => written,
            };
            let step = written.and_then(|frames| {
                samples = samples.get(frames * channels..).unwrap_or_default();
                if frames == 0 && !self.pcm.wait(Some(PATIENCE_MS))? {
                    return Err(Error::new("snd_pcm_wait", libc::ETIMEDOUT));
                }
                Ok(())
            });
            match step {
                Err(error) if recoveries < MAX_RECOVERIES => {
                    recoveries += 1;
                    self.pcm.try_recover(error, true)?;
                }
                step => step?,
            }
        }
        Ok(())
    }

    /// Stops the card's clock and interrupts, and leaves it ready for the next write.
    pub fn rest(&self) -> alsa::Result<()> {
        self.pcm.drop().and_then(|()| self.pcm.prepare())
    }
}

/// Gives the number of channels: two, unless the card has only one.
fn set_up(pcm: &PCM, config: &AudioConfig) -> alsa::Result<u32> {
    let hardware = HwParams::any(pcm)?;
    hardware.set_access(Access::RWInterleaved)?;
    hardware.set_format(Format::s16())?;
    let channels = if hardware.test_channels(2).is_ok() {
        2
    } else {
        1
    };
    hardware.set_channels(channels)?;
    hardware.set_rate(config.rate, ValueOr::Nearest)?;
    hardware.set_period_time_near(BLOCK.as_micros() as u32, ValueOr::Nearest)?;
    hardware.set_buffer_time_near(config.buffer_ms * 1000, ValueOr::Nearest)?;
    pcm.hw_params(&hardware)?;
    // The mixer fills it in no time, and a card that starts full does not run dry at once.
    let software = pcm.sw_params_current()?;
    let (buffer, period) = (hardware.get_buffer_size()?, hardware.get_period_size()?);
    software.set_start_threshold((buffer - period).max(1))?;
    software.set_avail_min(period)?;
    pcm.sw_params(&software).map(|()| channels)
}

fn explain(error: Error, cure: &str) -> String {
    let cause = io::Error::from_raw_os_error(error.errno());
    format!("{}: {cause}; {cure}", error.func())
}
