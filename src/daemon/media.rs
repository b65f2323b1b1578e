//! Serves the engine's media requests.

use std::io;
use std::sync::Arc;
use std::time::Instant;

use tracing::{info, warn};

use super::config::Config;
use super::throttle::Throttle;
use crate::engine::{Engine, Lacks, Request};
use crate::hardware::Board;
use crate::media::sound::{Mixer, SoundEvent};

/// What the players tell.
pub enum MediaEvent {
    Sound(SoundEvent),
}

/// The players.
pub struct Media {
    mixer: Mixer,
    throttle: Throttle,
}

impl Media {
    /// A missing device is no error.
    pub fn start(config: &Config, board: Arc<dyn Board>) -> io::Result<Self> {
        let mixer = Mixer::start(&config.audio, board)?;
        info!("audio: {}", config.audio.device);
        Ok(Self {
            mixer,
            throttle: Throttle::default(),
        })
    }

    /// What the engine must refuse.
    pub fn lacks(config: &Config) -> Lacks {
        Lacks {
            sound: config.audio.lack(),
        }
    }

    /// Never waits.
    pub fn serve(&mut self, request: Request) {
        match request {
            Request::PlayEffect(clip) => self.mixer.play_effect(clip),
            Request::StopEffect => self.mixer.stop_effect(),
            Request::PlayMusic(clip) => self.mixer.play_music(clip),
            Request::Track(playback) => self.mixer.control(playback),
        }
    }

    /// Call it before serving requests, so that a clip starts at the volume that came with it.
    pub fn set_volume(&mut self, level: u8) {
        self.mixer.set_volume(level);
    }

    /// Waits for news. It is cancel-safe.
    pub async fn next(&mut self) -> MediaEvent {
        MediaEvent::Sound(self.mixer.next().await)
    }

    /// Passes news on to the engine. True if a device's state has changed.
    pub fn deliver(&mut self, event: MediaEvent, engine: &mut Engine) -> bool {
        match event {
            MediaEvent::Sound(SoundEvent::Ended(ticket, ending)) => {
                engine.clip_ended(ticket, ending)
            }
            MediaEvent::Sound(SoundEvent::StateChanged) => {
                self.complain(&format!("audio: {}", self.describe_audio()));
                return true;
            }
        }
        false
    }

    /// Logs a line, unless there have been too many.
    pub fn complain(&mut self, line: &str) {
        if let Some(skipped) = self.throttle.admit(Instant::now()) {
            warn!("{line}{skipped}");
        }
    }

    /// The sound output and its state.
    pub fn describe_audio(&self) -> String {
        self.mixer.describe()
    }
}
