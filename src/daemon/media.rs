//! Serves the engine's media requests.

use std::sync::Arc;
use std::{future, io};

use tracing::{info, warn};

use super::endings::Endings;
use super::video::{Decoders, NO_PROGRAM};
use crate::config::Config;
use crate::engine::{Engine, MissingMedia, Request, Ticket};
use crate::hardware::Board;
use crate::media::sound::{Mixer, SoundEvent};
use crate::media::video;

/// An event of the mixer or of a decoder.
pub enum MediaEvent {
    Sound(SoundEvent),
    Video(Ticket, video::Event),
    /// Some failures have waited long enough.
    FailuresDue,
}

/// The mixer and the decoders.
pub struct Media {
    mixer: Mixer,
    /// `None` without `paneld-video`.
    decoders: Option<Decoders>,
    endings: Endings,
}

impl Media {
    /// Starts the threads. A missing device is no error.
    pub fn start(config: &Config, board: Arc<dyn Board>) -> io::Result<Self> {
        let mixer = Mixer::start(&config.audio, board, config.video_program())?;
        info!("audio: {}", config.audio.device);
        let start = |program| Decoders::start(program, config.camera.clone());
        Ok(Self {
            mixer,
            decoders: config.video_program().map(start).transpose()?,
            endings: Endings::new(),
        })
    }

    /// The features that this board lacks, whose commands the engine must refuse.
    pub fn missing(config: &Config) -> MissingMedia {
        MissingMedia {
            sound: config.audio.lack(),
            video: config.video_program().is_none().then_some(NO_PROGRAM),
        }
    }

    /// Starts or stops what the engine asks for. It never waits.
    pub fn serve(&mut self, request: Request) {
        match request {
            Request::PlayEffect(clip) => self.mixer.play_effect(clip),
            Request::StopEffect => self.mixer.stop_effect(),
            Request::PlayMusic(clip) => self.mixer.play_music(clip),
            Request::Track(playback) => {
                self.mixer.control(playback);
                self.with_decoders(|decoders| decoders.control(playback));
            }
            Request::PlayVideo { feed, file, repeat } => {
                let rate = self.mixer.rate();
                self.with_decoders(|decoders| decoders.play(feed, file, repeat, rate));
            }
            Request::ShowCamera { feed, mirror } => {
                self.with_decoders(|decoders| decoders.show_camera(feed, mirror))
            }
            Request::HideCamera => self.with_decoders(Decoders::hide_camera),
        }
    }

    fn with_decoders(&mut self, act: impl FnOnce(&mut Decoders)) {
        if let Some(decoders) = &mut self.decoders {
            act(decoders);
        }
    }

    /// Call it before serving requests, so that a clip starts at the volume that came with it.
    pub fn set_volume(&mut self, level: u8) {
        self.mixer.set_volume(level);
    }

    /// Waits for an event. It is cancel-safe.
    pub async fn next(&mut self) -> MediaEvent {
        let video = async {
            match &mut self.decoders {
                Some(decoders) => decoders.next().await,
                None => future::pending().await,
            }
        };
        tokio::select! {
            event = self.mixer.next() => MediaEvent::Sound(event),
            (ticket, event) = video => MediaEvent::Video(ticket, event),
            () = self.endings.due() => MediaEvent::FailuresDue,
        }
    }

    /// Passes an event on to the engine. True if a device's state has changed.
    pub fn deliver(&mut self, event: MediaEvent, engine: &mut Engine) -> bool {
        match event {
            MediaEvent::Video(ticket, event) => {
                if let Some(decoders) = &mut self.decoders {
                    decoders.deliver(ticket, event, engine, &self.mixer, &mut self.endings);
                }
            }
            MediaEvent::Sound(SoundEvent::Ended(ticket, ending)) => {
                self.endings.tell(engine, ticket, ending)
            }
            MediaEvent::FailuresDue => self.endings.tell_waiting(engine),
            MediaEvent::Sound(SoundEvent::StateChanged) => {
                match self.mixer.has_fault() {
                    true => warn!("audio: {}", self.describe_audio()),
                    false => info!("audio: {}", self.describe_audio()),
                }
                return true;
            }
        }
        false
    }

    /// The sound output and its state.
    pub fn describe_audio(&self) -> String {
        self.mixer.describe()
    }
}
