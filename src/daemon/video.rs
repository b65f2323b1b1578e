//! Runs the decoders of the video and the camera, and joins them to the engine and the mixer.

use std::path::PathBuf;
use std::time::Duration;
use std::{future, io};

use tokio::time::{Instant, sleep_until};
use tracing::warn;

use super::endings::Endings;
use crate::assets::{File, Fit};
use crate::engine::{Ending, Engine, Feed, Ticket};
use crate::media::sound::{Mixer, Stream};
use crate::media::video::wire::{self, CameraConfig, Job, Source};
use crate::media::video::{Event, Session, Supervisor};
use crate::protocol::Playback;

/// Why the video and camera commands are refused where there is no decoder.
pub const NO_PROGRAM: &str = "video and the camera need the program paneld-video: install its package, \
     build with `--features video`, or set `video_program` under [media]; then restart paneld";

/// How long to wait before a camera that failed is tried again.
const CAMERA_RETRY: Duration = Duration::from_secs(2);

struct Video {
    ticket: Ticket,
    file: File,
    /// An error waits here until it is reported as the video's end.
    session: io::Result<Session>,
    stream: Option<Stream>,
    is_paused: bool,
}

struct Camera {
    ticket: Ticket,
    job: Job,
    /// The error is the time of the next attempt.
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

    /// Pauses, resumes or stops the video's picture. The mixer does the same for its sound.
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

    /// Stops the camera's decoder, which closes the device.
    pub fn hide_camera(&mut self) {
        self.camera_supervisor.replace(None);
        self.camera = None;
    }

    /// Waits for an event of the video or the camera. It is cancel-safe.
    pub async fn next(&mut self) -> (Ticket, Event) {
        tokio::select! {
            event = watch_video(self.video.as_mut()) => event,
            event = watch_camera(self.camera.as_mut(), &self.camera_supervisor) => event,
        }
    }

    /// Acts on an event, unless its video or camera has been replaced since.
    pub fn deliver(
        &mut self,
        ticket: Ticket,
        event: Event,
        engine: &mut Engine,
        mixer: &Mixer,
        endings: &mut Endings,
    ) {
        if let Some(camera) = self.camera.as_mut().filter(|it| it.ticket == ticket) {
            match event {
                Event::Frame(frame) => {
                    camera.fault = None;
                    engine.deliver_frame(ticket, Some(frame));
                }
                Event::Ended(outcome) => {
                    self.camera_supervisor.replace(None);
                    camera.session = Err(Instant::now() + CAMERA_RETRY);
                    // A frozen picture would look like a live one.
                    engine.deliver_frame(ticket, None);
                    if let Err(fault) = outcome
                        && camera.fault.replace(fault.clone()).as_ref() != Some(&fault)
                    {
                        let device = &self.camera_config.device;
                        warn!("camera {device:?}: {fault}; waiting for it");
                    }
                }
                Event::Sound(_) | Event::Note(_) => {}
            }
            return;
        }
        let Some(video) = self.video.as_mut().filter(|it| it.ticket == ticket) else {
            return;
        };
        match event {
            Event::Sound(pipe) => {
                video.stream = Some(mixer.play_stream(pipe));
                if video.is_paused {
                    mixer.control(Playback::Pause);
                }
            }
            Event::Frame(frame) => engine.deliver_frame(ticket, Some(frame)),
            Event::Note(note) => warn!("video {}: {note}", video.file),
            Event::Ended(outcome) => {
                let failed = |cause| Ending::Failed(format!("cannot play {}: {cause}", video.file));
                let ending = outcome.map_or_else(failed, |()| Ending::Finished);
                endings.tell(engine, ticket, ending);
                mixer.control(Playback::Stop);
                self.control(Playback::Stop);
            }
        }
    }
}

async fn watch_video(video: Option<&mut Video>) -> (Ticket, Event) {
    let Some(video) = video else {
        return future::pending().await;
    };
    let stream = video.stream.as_ref();
    let position = || stream.map_or(Duration::ZERO, Stream::position);
    let event = match &mut video.session {
        Ok(session) => session.next(position).await,
        Err(error) => Event::Ended(Err(error.to_string())),
    };
    (video.ticket, event)
}

async fn watch_camera(camera: Option<&mut Camera>, supervisor: &Supervisor) -> (Ticket, Event) {
    let Some(camera) = camera else {
        return future::pending().await;
    };
    loop {
        match &mut camera.session {
            Ok(session) => return (camera.ticket, session.next(Duration::default).await),
            Err(retry) => sleep_until(*retry).await,
        }
        match launch(supervisor, &camera.job, None) {
            Ok(session) => camera.session = Ok(session),
            Err(error) => return (camera.ticket, Event::Ended(Err(error.to_string()))),
        }
    }
}
