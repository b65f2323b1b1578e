//! Where mixed sound goes. Every output takes it at real time, even one that has failed.

#[cfg(feature = "alsa")]
mod card;
mod recording;

use std::os::fd::BorrowedFd;
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use self::recording::Recording;
use super::frame::{Frame, duration};
use super::retry::RetryTimer;
use super::{AudioConfig, AudioSpec};

/// How far the mixer may fall behind and still catch up, where no card sets the pace.
const MAX_LAG: Duration = Duration::from_millis(500);

/// A card that was open for this long is opened again at once when it fails.
#[cfg(feature = "alsa")]
const STABLE_AFTER: Duration = Duration::from_secs(2);

/// How long a card that took no sound is left alone. Each attempt holds a clip up for seconds.
#[cfg(feature = "alsa")]
const STUCK_DELAY: Duration = Duration::from_secs(30);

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
    /// When to call [`Output::open`] again.
    pub retry: RetryTimer,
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
            retry: RetryTimer::default(),
            fault: None,
        };
        if config.device != AudioSpec::Auto || config.keep_running {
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
        match &opened {
            Ok(_) => self.retry.cancel(),
            Err(fault) => self.retry.failed(fault),
        }
        self.fault = opened.as_ref().err().cloned();
        self.device = opened.ok();
    }

    /// Whether it must be given silence while nothing sounds.
    pub fn needs_silence(&self) -> bool {
        self.config.keep_running && self.device.is_some()
    }

    /// How long the next block may be delayed without harm.
    pub fn slack(&self) -> Duration {
        match &self.device {
            #[cfg(feature = "alsa")]
            Some(Device::Card(card)) => card.slack(),
            _ => MAX_LAG,
        }
    }

    /// Waits until there is room for `frames`. Gives the time at which the last of them is heard.
    pub fn write(&mut self, frames: &[Frame]) -> Instant {
        match &mut self.device {
            #[cfg(feature = "alsa")]
            Some(Device::Card(card)) => match card.write(frames) {
                // This card holds nothing, so the clock below sets the pace.
                Ok(None) => {}
                Ok(Some(heard_at)) => {
                    self.ends_at = None;
                    return heard_at;
                }
                Err(failure) => {
                    self.close_failed_card(failure);
                    return self.write(frames);
                }
            },
            // It stays open after a fault, since opening it again would empty it.
            Some(Device::Recording(recording)) => self.fault = recording.write(frames).err(),
            None => {}
        }
        let now = Instant::now();
        let start = self.ends_at.filter(|at| *at + MAX_LAG > now);
        let start = start.unwrap_or(now);
        thread::sleep(start.saturating_duration_since(now));
        let end = start + duration(frames.len() as u64, self.config.rate);
        *self.ends_at.insert(end)
    }

    /// Stops the device until the next write, unless it is to keep running.
    pub fn stop(&mut self) {
        if self.needs_silence() {
            return;
        }
        self.ends_at = None;
        #[cfg(feature = "alsa")]
        if let Some(Device::Card(card)) = &self.device
            && let Err(failure) = card.stop()
        {
            self.close_failed_card(failure);
        }
    }

    /// Sleeps until `wake` can be read, `limit` has passed or the card is unplugged.
    pub fn sleep(&mut self, wake: BorrowedFd<'_>, limit: Option<Duration>) {
        #[cfg(feature = "alsa")]
        if let Some(Device::Card(card)) = &self.device {
            if let Err(failure) = card.watch(wake, limit) {
                self.close_failed_card(failure);
            }
            return;
        }
        let limit = limit.and_then(|limit| Timespec::try_from(limit).ok());
        // Only a signal makes it fail, and the caller looks again anyway.
        let _ = poll(&mut [PollFd::new(&wake, PollFlags::IN)], limit.as_ref());
    }

    /// Closes the card at once: while it is open, a USB one comes back under another number.
    #[cfg(feature = "alsa")]
    fn close_failed_card(&mut self, failure: card::Failure) {
        let was_stable =
            matches!(self.device.take(), Some(Device::Card(card)) if card.age() >= STABLE_AFTER);
        if failure.is_stuck {
            self.retry.start(STUCK_DELAY);
        } else if was_stable {
            // It may be back already, and then no sound is lost.
            self.retry = RetryTimer::default();
            return self.open();
        } else {
            self.retry.failed(&failure.cause);
        }
        self.fault = Some(failure.cause);
    }
}
