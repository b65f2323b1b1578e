//! Serves the engine's media requests.

use std::sync::Arc;
use std::{future, io};

use tracing::{info, warn};

use super::endings::Endings;
use super::video::{Decoders, NO_PROGRAM, News};
use crate::config::Config;
use crate::engine::{Engine, Lacks, Request};
use crate::hardware::Board;
use crate::media::sound::{Mixer, SoundEvent};

/// What the players tell.
pub enum MediaEvent {
    Sound(SoundEvent),
    Video(News),
    /// Some failures have waited long enough.
    Overdue,
}

/// The players.
pub struct Media {
    mixer: Mixer,
    /// `None` without `paneld-video`.
    decoders: Option<Decoders>,
    endings: Endings,
}

impl Media {
    /// A missing device is no error.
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

    /// What the engine must refuse.
    pub fn lacks(config: &Config) -> Lacks {
        Lacks {
            sound: config.audio.lack(),
            video: config.video_program().is_none().then_some(NO_PROGRAM),
        }
    }

    /// Never waits.
    pub fn serve(&mut self, request: Request) {
        match request {
            Request::PlayEffect(clip) => self.mixer.play_effect(clip),
            Request::StopEffect => self.mixer.stop_effect(),
            Request::PlayMusic(clip) => self.mixer.play_music(clip),
            Request::Track(playback) => {
                self.mixer.control(playback);
                self.decode(|decoders| decoders.control(playback));
            }
            Request::PlayVideo { feed, file, repeat } => {
                let rate = self.mixer.rate();
                self.decode(|decoders| decoders.play(feed, file, repeat, rate));
            }
            Request::ShowCamera { feed, mirror } => {
                self.decode(|decoders| decoders.show_camera(feed, mirror))
            }
            Request::HideCamera => self.decode(Decoders::hide_camera),
        }
    }

    fn decode(&mut self, order: impl FnOnce(&mut Decoders)) {
        if let Some(decoders) = &mut self.decoders {
            order(decoders);
        }
    }

    /// Call it before serving requests, so that a clip starts at the volume that came with it.
    pub fn set_volume(&mut self, level: u8) {
        self.mixer.set_volume(level);
    }

    /// Waits for news. It is cancel-safe.
    pub async fn next(&mut self) -> MediaEvent {
        let video = async {
            match &mut self.decoders {
                Some(decoders) => decoders.next().await,
                None => future::pending().await,
            }
        };
        tokio::select! {
            event = self.mixer.next() => MediaEvent::Sound(event),
            news = video => MediaEvent::Video(news),
            () = self.endings.due() => MediaEvent::Overdue,
        }
    }

    /// Passes news on to the engine. True if a device's state has changed.
    pub fn deliver(&mut self, event: MediaEvent, engine: &mut Engine) -> bool {
        match event {
            MediaEvent::Video(news) => {
                let decoders = self.decoders.as_mut();
                if let Some(line) = decoders
                    .and_then(|all| all.deliver(news, engine, &self.mixer, &mut self.endings))
                {
                    warn!("{line}");
                }
            }
            MediaEvent::Sound(SoundEvent::Ended(ticket, ending)) => {
                self.endings.tell(engine, ticket, ending)
            }
            MediaEvent::Overdue => self.endings.tell_waiting(engine),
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
