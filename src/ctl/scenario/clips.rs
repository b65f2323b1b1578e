//! Plays clips in virtual time: no sound is made, but each ends at the right time.

use std::time::Duration;

use crate::assets::SoundReader;
use crate::engine::{Clip, Ending, Request, Ticket};
use crate::protocol::Playback;

/// The length of the mixer's block. An empty clip that restarts itself must still take time.
const SHORTEST: Duration = Duration::from_millis(10);

/// A clip that will end by itself.
struct Timer {
    ticket: Ticket,
    ending: Ending,
    due: Duration,
    paused_at: Option<Duration>,
}

impl Timer {
    /// `None` for a clip that repeats for ever.
    fn start(clip: &Clip, now: Duration) -> Option<Self> {
        let (length, outcome) = SoundReader::open(&clip.file)
            .map_or_else(|error| (Duration::ZERO, Err(error)), SoundReader::measure);
        let ending = match outcome {
            Ok(()) if clip.repeat && !length.is_zero() => return None,
            Ok(()) => Ending::Finished,
            Err(error) => Ending::Failed(format!("cannot play {}: {error}", clip.file)),
        };
        Some(Self {
            ticket: clip.ticket,
            ending,
            due: now + length.max(SHORTEST),
            paused_at: None,
        })
    }

    fn due(&self) -> Option<Duration> {
        self.paused_at.is_none().then_some(self.due)
    }
}

/// The music track and the sound effect that are playing.
#[derive(Default)]
pub struct Clips {
    track: Option<Timer>,
    effect: Option<Timer>,
}

impl Clips {
    /// Takes a request that the engine made at `now`.
    pub fn serve(&mut self, request: Request, now: Duration) {
        match request {
            Request::PlayEffect(clip) => self.effect = Timer::start(&clip, now),
            Request::StopEffect => self.effect = None,
            Request::PlayMusic(clip) => self.track = Timer::start(&clip, now),
            // Nothing is decoded here, so a video shows nothing and plays until it is stopped.
            Request::PlayVideo { .. } | Request::ShowCamera { .. } | Request::HideCamera => {}
            Request::Track(Playback::Stop) => self.track = None,
            Request::Track(playback) => {
                if let Some(track) = &mut self.track {
                    track.due += now - track.paused_at.unwrap_or(now);
                    track.paused_at = (playback == Playback::Pause).then_some(now);
                }
            }
        }
    }

    /// When the next clip ends.
    pub fn deadline(&self) -> Option<Duration> {
        let timers = self.track.iter().chain(&self.effect);
        timers.filter_map(Timer::due).min()
    }

    /// A clip that has ended by `now`.
    pub fn take_ended(&mut self, now: Duration) -> Option<(Ticket, Ending)> {
        let is_due = |timer: &mut Timer| timer.due().is_some_and(|due| due <= now);
        let track = self.track.take_if(is_due);
        let ended = track.or_else(|| self.effect.take_if(is_due))?;
        Some((ended.ticket, ended.ending))
    }
}
