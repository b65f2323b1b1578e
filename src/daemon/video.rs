//! Runs the decoders of the video and the camera, and joins them to the engine and the mixer.

use std::path::PathBuf;
use std::time::Duration;
use std::{future, io};

use tokio::time::{Instant, sleep_until};

use super::endings::Endings;
use crate::engine::{Ending, Engine, Feed, Ticket};
use crate::media::sound::{Mixer, Stream};
use crate::media::video::wire::{self, CameraConfig, Job, Source};
use crate::media::video::{Event, Session, Supervisor};
use crate::project::File;
use crate::project::records::Fit;
use crate::protocol::Playback;

/// Why FA, FB and AE are refused where there is no decoder.
pub const NO_PROGRAM: &str = "video and the camera need the program paneld-video: install its package, \
     build with `--features video`, or set `video_program` under [media]; then restart paneld";

/// How long a camera that failed is left alone.
const CAMERA_RETRY: Duration = Duration::from_secs(2);

/// News of the video or the camera that has this ticket.
pub struct News(Ticket, Event);

struct Video {
    ticket: Ticket,
    file: File,
    /// The error is yet to be told.
    session: io::Result<Session>,
    stream: Option<Stream>,
    is_paused: bool,
}

struct Camera {
    ticket: Ticket,
    job: Job,
    /// Or when to try again.
    session: Result<Session, Instant>,
    /// What was logged last, so that a retry does not repeat it.
    fault: Option<String>,
}

/// One video and one camera.
pub struct Decoders {
    camera_config: CameraConfig,
    video: Option<Video>,
    camera: Option<Camera>,
    video_supervisor: Supervisor,
    camera_supervisor: Supervisor,
}

fn job(feed: Feed, source: Source) -> Job {
    Job {
        window: wire::Window {
            width: feed.size.width as u16,
            height: feed.size.height as u16,
        },
        fit: match feed.fit {
            Fit::Contain => wire::Fit::Contain,
            Fit::Cover => wire::Fit::Cover,
            Fit::Stretch => wire::Fit::Stretch,
        },
        source,
    }
}

fn launch(supervisor: &Supervisor, job: &Job, file: Option<&File>) -> io::Result<Session> {
    let clip = file.map(File::descriptor).transpose()?;
    let (session, ends) = Session::new(job, clip)?;
    supervisor.replace(Some(ends));
    Ok(session)
}

impl Decoders {
    /// Starts no process yet.
    pub fn start(program: PathBuf, camera_config: CameraConfig) -> io::Result<Self> {
        Ok(Self {
            camera_config,
            video: None,
            camera: None,
            video_supervisor: Supervisor::start("video", program.clone())?,
            camera_supervisor: Supervisor::start("camera", program)?,
        })
    }

    /// Starts a clip, with its sound at the mixer's `rate`.
    pub fn play(&mut self, feed: Feed, file: File, repeat: bool, rate: u32) {
        let job = job(feed, Source::Clip { rate, repeat });
        self.video = Some(Video {
            ticket: feed.ticket,
            session: launch(&self.video_supervisor, &job, Some(&file)),
            file,
            stream: None,
            is_paused: false,
        });
    }

    /// Acts on the picture, if there is one. The sound is the mixer's.
    pub fn control(&mut self, playback: Playback) {
        let Some(video) = &mut self.video else {
            return;
        };
        video.is_paused = playback == Playback::Pause;
        if playback == Playback::Stop {
            self.video_supervisor.replace(None);
            self.video = None;
        } else if let Ok(session) = &mut video.session {
            session.set_paused(video.is_paused);
        }
    }

    /// Keeps trying until [`Decoders::hide_camera`].
    pub fn show_camera(&mut self, feed: Feed, mirror: bool) {
        let camera = self.camera_config.clone();
        self.camera = Some(Camera {
            ticket: feed.ticket,
            job: job(feed, Source::Camera { camera, mirror }),
            session: Err(Instant::now()),
            fault: None,
        });
    }

    /// Lets go of the device.
    pub fn hide_camera(&mut self) {
        self.camera_supervisor.replace(None);
        self.camera = None;
    }

    /// Waits for news. It is cancel-safe.
    pub async fn next(&mut self) -> News {
        tokio::select! {
            news = watch_video(self.video.as_mut()) => news,
            news = watch_camera(self.camera.as_mut(), &self.camera_supervisor) => news,
        }
    }

    /// Acts on news, unless it is stale. Returns a line for the log.
    pub fn deliver(
        &mut self,
        News(ticket, event): News,
        engine: &mut Engine,
        mixer: &Mixer,
        endings: &mut Endings,
    ) -> Option<String> {
        if let Some(camera) = self
            .camera
            .as_mut()
            .filter(|camera| camera.ticket == ticket)
        {
            match event {
                Event::Frame(frame) => {
                    camera.fault = None;
                    engine.deliver_frame(ticket, Some(frame));
                }
                Event::Ended(outcome) => {
                    self.camera_supervisor.replace(None);
                    camera.session = Err(Instant::now() + CAMERA_RETRY);
                    // A frozen picture would pass for a live one.
                    engine.deliver_frame(ticket, None);
                    let (device, fault) = (&self.camera_config.device, outcome.err()?);
                    let line = format!("camera {device:?}: {fault}; waiting for it");
                    return (camera.fault.replace(line.clone()).as_ref() != Some(&line))
                        .then_some(line);
                }
                Event::Sound(_) | Event::Note(_) => {}
            }
            return None;
        }
        let video = self.video.as_mut().filter(|video| video.ticket == ticket)?;
        match event {
            Event::Sound(pipe) => {
                video.stream = Some(mixer.play_stream(pipe));
                if video.is_paused {
                    mixer.control(Playback::Pause);
                }
            }
            Event::Frame(frame) => engine.deliver_frame(ticket, Some(frame)),
            Event::Note(note) => return Some(format!("video {}: {note}", video.file)),
            Event::Ended(outcome) => {
                let failed = |cause| Ending::Failed(format!("cannot play {}: {cause}", video.file));
                endings.tell(
                    engine,
                    ticket,
                    outcome.map_or_else(failed, |()| Ending::Finished),
                );
                mixer.control(Playback::Stop);
                self.control(Playback::Stop);
            }
        }
        None
    }
}

async fn watch_video(video: Option<&mut Video>) -> News {
    let Some(video) = video else {
        return future::pending().await;
    };
    let heard = || {
        video
            .stream
            .as_ref()
            .map_or(Duration::ZERO, Stream::position)
    };
    let event = match &mut video.session {
        Ok(session) => session.next(heard).await,
        Err(error) => Event::Ended(Err(error.to_string())),
    };
    News(video.ticket, event)
}

async fn watch_camera(camera: Option<&mut Camera>, supervisor: &Supervisor) -> News {
    let Some(camera) = camera else {
        return future::pending().await;
    };
    loop {
        match &mut camera.session {
            Ok(session) => return News(camera.ticket, session.next(Duration::default).await),
            Err(retry) => sleep_until(*retry).await,
        }
        match launch(supervisor, &camera.job, None) {
            Ok(session) => camera.session = Ok(session),
            Err(error) => return News(camera.ticket, Event::Ended(Err(error.to_string()))),
        }
    }
}
