//! A sound card, through ALSA.

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::time::{Duration, Instant};

use alsa::pcm::{Access, Format, HwParams, PCM, State};
use alsa::poll::{Descriptors, poll, pollfd};
use alsa::{Direction, Error, ValueOr};

use crate::media::sound::AudioConfig;
use crate::media::sound::frame::{BLOCK, Frame, duration};

/// How long a card may take no sound before it counts as gone.
const WRITE_TIMEOUT_MS: u32 = 2000;

/// How many times one block is tried again after an underrun or a suspend.
const MAX_RECOVERIES: u32 = 4;

/// How long a block may be delayed while the card fills up to start. Nothing is heard yet.
const STARTING_SLACK: Duration = Duration::from_millis(100);

/// Why an open card is of no more use.
pub struct Failure {
    /// The cause, followed by its cure.
    pub cause: String,
    /// It is still there, but takes no sound.
    pub is_stuck: bool,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self {
            is_stuck: error.errno() == libc::ETIMEDOUT,
            cause: explain(error, "check that the card is still there"),
        }
    }
}

/// It stays open between sounds, since opening it would delay a key click too much.
pub struct Card {
    pcm: PCM,
    is_mono: bool,
    rate: u32,
    opened_at: Instant,
    /// When its buffer will be empty, as of the last write.
    empty_at: Instant,
}

impl Card {
    /// Opens the PCM called `name`. A card that is busy fails at once.
    pub fn open(name: &str, config: &AudioConfig) -> Result<Self, String> {
        // libasound would print a dozen lines on every attempt. This takes them, for this thread.
        let _messages = alsa::Output::local_error_handler();
        // libasound reads each card's config once, for the cards that are there at that time. If
        // this fails, that config is all there is.
        let _ = alsa::config::update_free_global();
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
                "use default or plughw in place of hw (for HDMI, default or hdmi), or set `rate` under [audio] to one of the card's";
            explain(error, cure)
        })?;
        Ok(Self {
            pcm,
            is_mono: channels == 1,
            rate: config.rate,
            opened_at: Instant::now(),
            empty_at: Instant::now(),
        })
    }

    /// How long it has been open.
    pub fn age(&self) -> Duration {
        self.opened_at.elapsed()
    }

    /// How long each of the two voices may delay the next block without a gap.
    pub fn slack(&self) -> Duration {
        // `state` would panic where a plugin answers with an error.
        if self.pcm.state_raw() == State::Prepared as i32 {
            return STARTING_SLACK;
        }
        let held = self.empty_at.saturating_duration_since(Instant::now());
        (held / 3).max(BLOCK / 2)
    }

    /// Waits for room and writes. Gives the time at which the last frame is heard, unless the card
    /// holds nothing, as ALSA's `null` does.
    pub fn write(&mut self, frames: &[Frame]) -> Result<Option<Instant>, Failure> {
        if self.is_mono {
            let middle = |[left, right]: &Frame| (left >> 1) + (right >> 1);
            self.write_all(&frames.iter().map(middle).collect::<Vec<_>>(), 1)?;
        } else {
            self.write_all(frames.as_flattened(), 2)?;
        }
        let held = self.pcm.delay().ok().and_then(|held| held.try_into().ok());
        self.empty_at = Instant::now() + duration(held.unwrap_or(0), self.rate);
        Ok((held != Some(0)).then_some(self.empty_at))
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
                if frames == 0 && !self.pcm.wait(Some(WRITE_TIMEOUT_MS))? {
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
    pub fn stop(&self) -> Result<(), Failure> {
        Ok(self.pcm.drop().and_then(|()| self.pcm.prepare())?)
    }

    /// Sleeps until `wake` can be read or `limit` has passed. Fails as soon as the card has gone.
    pub fn watch(&self, wake: BorrowedFd<'_>, limit: Option<Duration>) -> Result<(), Failure> {
        let entry = |fd, events| pollfd {
            fd,
            events,
            revents: 0,
        };
        let mut entries = vec![entry(wake.as_raw_fd(), libc::POLLIN)];
        // With no event asked for, only an error or a hang-up is told.
        let own = self.pcm.get().unwrap_or_default();
        entries.extend(own.iter().map(|each| entry(each.fd, 0)));
        let limit = limit.map_or(-1, |limit| limit.as_millis() as i32 + 1);
        // Only a signal makes it fail, and the caller looks again anyway.
        let _ = poll(&mut entries, limit);
        match entries.iter().skip(1).all(|each| each.revents == 0) {
            true => Ok(()),
            false => Err(Error::new("poll", libc::ENODEV).into()),
        }
    }
}

/// Gives the number of channels: two, unless the card has only one.
fn set_up(pcm: &PCM, config: &AudioConfig) -> alsa::Result<u32> {
    let hardware = HwParams::any(pcm)?;
    hardware.set_access(Access::RWInterleaved)?;
    hardware.set_format(Format::s16())?;
    let channels = hardware.test_channels(2).map_or(1, |()| 2);
    hardware.set_channels(channels)?;
    hardware.set_rate(config.rate, ValueOr::Nearest)?;
    hardware.set_period_time_near(BLOCK.as_micros() as u32, ValueOr::Nearest)?;
    hardware.set_buffer_time_near(config.buffer_ms * 1000, ValueOr::Nearest)?;
    pcm.hw_params(&hardware)?;
    // The mixer fills it in no time, and a card that starts full does not underrun at once.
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
