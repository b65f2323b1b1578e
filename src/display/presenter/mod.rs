//! The main loop's handle to the display thread.
//!
//! One canvas travels between the two. Whoever holds it owns it, so there is no
//! lock and no half-drawn picture; while it is away, the caller's damage
//! accumulates and a slow panel skips the states in between.

#[cfg(feature = "harness")]
pub mod inline;
mod narrow;
mod node_watch;
mod picture;
mod progress;
#[cfg(test)]
mod tests;
mod worker;

use std::convert::Infallible;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{future, io, mem, thread};

pub use self::progress::Progress;

use self::node_watch::NodeWatch;
use self::picture::Picture;
use self::progress::ProgressCounter;
use self::worker::{DisplayInfo, Report, Worker};
use super::{
    ControllerHandle, Display, DisplayConfig, DisplayError, DisplaySpec, bus_panel, drm, fbdev,
};
use crate::gfx::{Canvas, Damage, Rect, Size};
use crate::hardware::{Board, RetryLog};

/// How long [`Presenter::stop`] waits for a driver that is stuck.
const STOP_TIMEOUT: Duration = Duration::from_secs(1);

/// What the display thread reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DisplayEvent {
    /// The last picture is shown and the next may be presented.
    Ready,
    /// The display was opened or lost, or is missing for a new reason.
    Changed,
}

/// Shows pictures on a display that may be slow, late or gone.
///
/// Its state changes only in [`Presenter::next`] and [`Presenter::present`].
pub struct Presenter {
    name: String,
    state: State,
    channels: Option<Channels>,
    controller: ControllerHandle,
    counter: ProgressCounter,
}

enum State {
    /// No display is wanted.
    Off,
    /// With the reason.
    Closed(String),
    Open {
        info: DisplayInfo,
        canvas: CanvasState,
        watch: Option<NodeWatch>,
    },
}

/// Where the canvas is.
enum CanvasState {
    /// No canvas matches the glass, so the next picture must be whole.
    Outdated,
    Here(Canvas),
    Away,
}

struct Channels {
    pictures: mpsc::SyncSender<Picture>,
    reports: tokio::sync::mpsc::Receiver<Report>,
    /// Disconnects when the thread ends. Unlike a join, a wait for this can have a time limit.
    ended: mpsc::Receiver<Infallible>,
}

impl Presenter {
    /// Starts the display thread. A missing display is no error: the thread waits for it.
    pub fn start(config: &DisplayConfig, board: Arc<dyn Board>) -> io::Result<Self> {
        let (name, config) = (config.device.to_string(), config.clone());
        match config.device.clone() {
            DisplaySpec::None => Ok(Self::without_thread(name)),
            DisplaySpec::Framebuffer(path) => {
                Self::spawn(name, move || fbdev::open(&path, &config))
            }
            DisplaySpec::Drm(path) => {
                Self::spawn(name, move || drm::open(path.as_deref(), &config))
            }
            DisplaySpec::Spi(_) | DisplaySpec::Parallel => {
                let controller = ControllerHandle::new(config.has_backlight());
                let shared = controller.clone();
                let open = move || bus_panel::open(&config, &board, &shared);
                let mut presenter = Self::spawn(name, open)?;
                presenter.controller = controller;
                Ok(presenter)
            }
        }
    }

    fn without_thread(name: String) -> Self {
        Self {
            name,
            state: State::Off,
            channels: None,
            controller: ControllerHandle::default(),
            counter: ProgressCounter::default(),
        }
    }

    fn spawn(
        name: String,
        open: impl FnMut() -> Result<Box<dyn Display>, DisplayError> + Send + 'static,
    ) -> io::Result<Self> {
        let (pictures, picture_receiver) = mpsc::sync_channel(1);
        let (report_sender, reports) = tokio::sync::mpsc::channel(2);
        let (alive, ended) = mpsc::channel();
        let mut presenter = Self::without_thread(name.clone());
        let worker = Worker {
            retry_log: RetryLog::new("display", name),
            pictures: picture_receiver,
            reports: report_sender,
            counter: presenter.counter.clone(),
        };
        thread::Builder::new().name("display".into()).spawn(|| {
            worker.run(open);
            drop(alive);
        })?;
        presenter.channels = Some(Channels {
            pictures,
            reports,
            ended,
        });
        presenter.state = State::Closed("not opened yet".into());
        Ok(presenter)
    }

    /// The backlight, touch screen and keys of the display's controller.
    pub fn controller(&self) -> ControllerHandle {
        self.controller.clone()
    }

    /// What the thread is doing, for a watchdog. Waiting for a picture or a display is not work.
    pub fn progress(&self) -> Progress {
        self.counter.read()
    }

    /// Whether the display is open and waiting for a picture.
    pub fn is_ready(&self) -> bool {
        matches!(&self.state, State::Open { canvas, .. } if !matches!(canvas, CanvasState::Away))
    }

    /// Whether the display needs a picture even if nothing changed, as when it is newly opened.
    pub fn wants_repaint(&self) -> bool {
        matches!(&self.state, State::Open { canvas, .. } if matches!(canvas, CanvasState::Outdated))
    }

    /// Sends a picture of `size`. Call it only when [`Presenter::is_ready`];
    /// otherwise it does nothing.
    ///
    /// `compose` must fill the given area of the canvas. It is called for all that
    /// is damaged, or once for everything if the size or the display is new. A fast
    /// display reads from `finished` instead, if the whole picture already lies there.
    pub fn present(
        &mut self,
        size: Size,
        damage: Damage,
        finished: Option<Arc<Canvas>>,
        compose: impl FnMut(Rect, &mut Canvas),
    ) {
        let (State::Open { canvas, info, .. }, Some(channels)) = (&mut self.state, &self.channels)
        else {
            return;
        };
        let earlier = match mem::replace(canvas, CanvasState::Away) {
            CanvasState::Away => return,
            CanvasState::Here(earlier) => Some(earlier),
            CanvasState::Outdated => None,
        };
        let picture = Picture::draw(earlier, size, damage, info.is_slow, finished, compose);
        // There is room, as only one picture exists.
        let _ = channels.pictures.try_send(picture);
    }

    /// Waits for an event. Cancel-safe. With no display it never returns.
    pub async fn next(&mut self) -> DisplayEvent {
        let Some(channels) = &mut self.channels else {
            return future::pending().await;
        };
        let report = match &mut self.state {
            // Only a picture makes the thread notice that its display has failed or gone,
            // and a screen that stands still might never send one.
            State::Open {
                canvas: canvas @ CanvasState::Here(_),
                watch,
                ..
            } => {
                let may_have_gone = async {
                    match watch {
                        Some(watch) => watch.changed().await,
                        None => self.controller.failure().await,
                    }
                };
                tokio::select! {
                    biased;
                    report = channels.reports.recv() => report,
                    () = may_have_gone => {
                        *canvas = CanvasState::Outdated;
                        return DisplayEvent::Ready;
                    }
                }
            }
            _ => channels.reports.recv().await,
        };
        self.state = match report {
            Some(Report::Shown(shown)) => {
                if let State::Open { canvas, .. } = &mut self.state {
                    *canvas = CanvasState::Here(shown);
                }
                return DisplayEvent::Ready;
            }
            Some(Report::Opened(info)) => State::Open {
                // The first picture finds a node that was removed before the watch began.
                canvas: CanvasState::Outdated,
                watch: info.node.as_ref().and_then(|node| self.watch(node)),
                info,
            },
            Some(Report::Closed(reason)) => State::Closed(reason),
            // The thread runs until `stop`, since a panic in it aborts the program.
            None => return future::pending().await,
        };
        DisplayEvent::Changed
    }

    fn watch(&self, node: &Path) -> Option<NodeWatch> {
        let watch = NodeWatch::new(node);
        if let Err(error) = &watch
            && error.kind() != io::ErrorKind::NotFound
        {
            tracing::warn!(
                "display {}: cannot watch it with inotify: {error}; if it is replaced, only the \
                 next picture will reveal that",
                self.name
            );
        }
        watch.ok()
    }

    /// The size of the open display as the user sees it, after rotation.
    pub fn size(&self) -> Option<Size> {
        match &self.state {
            State::Open { info, .. } => Some(info.size),
            State::Off | State::Closed(_) => None,
        }
    }

    /// The device and its mode, or why it is not in use.
    pub fn describe(&self) -> String {
        match &self.state {
            State::Open { info, .. } => format!("{} ({})", self.name, info.mode),
            State::Off => self.name.clone(),
            State::Closed(reason) => format!("{} (waiting: {reason})", self.name),
        }
    }

    /// Lets the thread finish the picture it has and close the display.
    pub fn stop(self) {
        let Some(channels) = self.channels else {
            return;
        };
        drop((channels.pictures, channels.reports));
        if channels.ended.recv_timeout(STOP_TIMEOUT) == Err(RecvTimeoutError::Timeout) {
            tracing::warn!("display {}: its driver is stuck; not waiting", self.name);
        }
    }
}
