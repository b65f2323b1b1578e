//! Where mixed sound goes. Every output takes it at real time, even one that has failed.

#[cfg(feature = "alsa")]
mod card;
mod recording;

use std::thread;
use std::time::{Duration, Instant};

use self::recording::Recording;
use super::{AudioConfig, AudioSpec, Frame, duration};

/// How far the mixer may fall behind and still catch up, where no card sets the pace.
const CATCH_UP: Duration = Duration::from_millis(500);

enum Device {
    #[cfg(feature = "alsa")]
    Card(card::Card),
    Recording(Recording),
}

/// The configured output.
pub struct Output {
    config: AudioConfig,
    device: Option<Device>,
    /// When the last block ends, where no card sets the pace.
    ends_at: Option<Instant>,
    /// Why sound goes nowhere, if it should go somewhere.
    pub fault: Option<String>,
}

impl Output {
    /// A device that the user named is opened now, so that a mistake shows at once.
    pub fn new(config: &AudioConfig) -> Self {
        let mut output = Self {
            config: config.clone(),
            device: None,
            ends_at: None,
            fault: None,
        };
        if config.device != AudioSpec::Auto {
            output.open();
        }
        output
    }

    /// Opens the device, unless it is open.
    pub fn open(&mut self) {
        if self.device.is_some() {
            return;
        }
        let opened = match &self.config.device {
            #[cfg(feature = "alsa")]
            AudioSpec::Auto => card::Card::open("default", &self.config).map(Device::Card),
            #[cfg(feature = "alsa")]
            AudioSpec::Alsa(name) => card::Card::open(name, &self.config).map(Device::Card),
            AudioSpec::Wav(path) => {
                Recording::create(path, self.config.rate).map(Device::Recording)
            }
            _ => return,
        };
        self.fault = opened.as_ref().err().cloned();
        self.device = opened.ok();
    }

    /// How long the next block may be delayed without harm.
    pub fn slack(&self) -> Duration {
        match self.device {
            #[cfg(feature = "alsa")]
            Some(Device::Card(_)) => super::BLOCK / 2,
            _ => CATCH_UP,
        }
    }

    /// Waits until there is room for `frames`. Gives the time at which the last of them is heard.
    pub fn write(&mut self, frames: &[Frame]) -> Instant {
        match &mut self.device {
            #[cfg(feature = "alsa")]
            Some(Device::Card(card)) => match card.write(frames) {
                Ok(held) => return Instant::now() + duration(held, self.config.rate),
                Err(fault) => (self.device, self.ends_at, self.fault) = (None, None, Some(fault)),
            },
            // It stays open after a fault, since opening it again would empty it.
            Some(Device::Recording(recording)) => self.fault = recording.write(frames).err(),
            None => {}
        }
        let now = Instant::now();
        let start = self.ends_at.filter(|at| *at + CATCH_UP > now);
        let start = start.unwrap_or(now);
        thread::sleep(start.saturating_duration_since(now));
        *(self.ends_at).insert(start + duration(frames.len() as u64, self.config.rate))
    }

    /// Stops the device until the next write.
    pub fn rest(&mut self) {
        self.ends_at = None;
        #[cfg(feature = "alsa")]
        if let Some(Device::Card(card)) = &self.device
            && card.rest().is_err()
        {
            // The next sound opens it again, and tells why if that fails.
            self.device = None;
        }
    }
}
