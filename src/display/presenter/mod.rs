//! The main loop's handle to the display thread.
//!
//! One canvas travels between the two. Whoever holds it owns it, so there is no
//! lock and no half-drawn picture; while it is away, the caller's damage piles
//! up and a slow panel skips the states in between.

#[cfg(feature = "harness")]
pub mod inline;
mod narrow;
mod node_watch;
mod picture;
mod pulse;
#[cfg(test)]
mod tests;
mod worker;

use std::convert::Infallible;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{future, io, mem, thread};

pub use self::pulse::Pulse;

use self::node_watch::NodeWatch;
use self::picture::Picture;
use self::pulse::Heart;
use self::worker::{Report, Worker};
use super::{Display, DisplayConfig, DisplayError, DisplaySpec, Extras, bus_panel, drm, fbdev};
use crate::gfx::{Canvas, Damage, Rect, Size};
use crate::hardware::Board;

/// How long [`Presenter::stop`] waits for a driver that is stuck.
const STOP_PATIENCE: Duration = Duration::from_secs(1);

/// News from the display thread.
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
    link: Option<Link>,
    extras: Extras,
    heart: Heart,
}

enum State {
    /// No display is wanted.
    Off,
    Closed {
        reason: String,
    },
    Open {
        size: Size,
        mode: String,
        is_slow: bool,
        turn: Turn,
        watch: Option<NodeWatch>,
    },
}

/// Where the canvas is.
enum Turn {
    /// There is none that matches the glass.
    Repaint,
    Here(Canvas),
    Away,
}

struct Link {
    pictures: mpsc::SyncSender<Picture>,
    reports: tokio::sync::mpsc::Receiver<Report>,
    /// Disconnects when the thread ends: a join with a time limit.
    ended: mpsc::Receiver<Infallible>,
    thread: thread::JoinHandle<()>,
}

impl Presenter {
    /// Starts the display thread. A missing display is no error: the thread waits for it.
    pub fn start(config: &DisplayConfig, board: Arc<dyn Board>) -> io::Result<Self> {
        let name = config.device.to_string();
        match config.device.clone() {
            DisplaySpec::None => Ok(Self {
                name,
                state: State::Off,
                link: None,
                extras: Extras::default(),
                heart: Heart::default(),
            }),
            DisplaySpec::Framebuffer(path) => {
                let config = config.clone();
                Self::spawn(name, move || fbdev::open(&path, &config))
            }
            DisplaySpec::Spi(_) | DisplaySpec::Parallel => {
                let extras = Extras::new(config.has_backlight());
                let (config, lent) = (config.clone(), extras.clone());
                let presenter = Self::spawn(name, move || bus_panel::open(&config, &board, &lent))?;
                Ok(Self {
                    extras,
                    ..presenter
                })
            }
            DisplaySpec::Drm(path) => {
                let config = config.clone();
                Self::spawn(name, move || drm::open(path.as_deref(), &config))
            }
        }
    }

    fn spawn(
        name: String,
        open: impl FnMut() -> Result<Box<dyn Display>, DisplayError> + Send + 'static,
    ) -> io::Result<Self> {
        let (pictures, picture_receiver) = mpsc::sync_channel(1);
        let (report_sender, reports) = tokio::sync::mpsc::channel(2);
        let (alive, ended) = mpsc::channel();
        let heart = Heart::default();
        let worker = Worker::new(name.clone(), picture_receiver, report_sender, heart.clone());
        let thread = thread::Builder::new().name("display".into()).spawn(|| {
            worker.run(open);
            drop(alive);
        })?;
        let link = Link {
            pictures,
            reports,
            ended,
            thread,
        };
        let reason = "not opened yet".into();
        Ok(Self {
            name,
            state: State::Closed { reason },
            link: Some(link),
            extras: Extras::default(),
            heart,
        })
    }

    /// The backlight, touch screen and keys of the display's controller.
    pub fn extras(&self) -> Extras {
        self.extras.clone()
    }

    /// What the thread is doing, for a watchdog. Waiting for a picture or a display is not work.
    pub fn pulse(&self) -> Pulse {
        self.heart.pulse()
    }

    /// Whether the display is open and waiting for a picture.
    pub fn is_ready(&self) -> bool {
        matches!(&self.state, State::Open { turn, .. } if !matches!(turn, Turn::Away))
    }

    /// Whether the display needs a picture even if nothing changed, as when it is newly opened.
    pub fn wants_repaint(&self) -> bool {
        matches!(&self.state, State::Open { turn, .. } if matches!(turn, Turn::Repaint))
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
        let (State::Open { turn, is_slow, .. }, Some(link)) = (&mut self.state, &self.link) else {
            return;
        };
        let earlier = match mem::replace(turn, Turn::Away) {
            Turn::Away => return,
            Turn::Here(canvas) => Some(canvas),
            Turn::Repaint => None,
        };
        let picture = Picture::after(earlier, size, damage).fill(*is_slow, finished, compose);
        // There is room, as only one picture exists. If the thread has died, `next` says so.
        let _ = link.pictures.try_send(picture);
    }

    /// Waits for news. Cancel-safe. With no display it never returns.
    pub async fn next(&mut self) -> DisplayEvent {
        let Some(link) = &mut self.link else {
            return future::pending().await;
        };
        let report = match &mut self.state {
            // Only a picture makes the thread notice that its display has failed or gone,
            // and a screen that stands still might never send one.
            State::Open {
                turn: turn @ Turn::Here(_),
                watch,
                ..
            } => {
                let may_have_gone = async {
                    match watch {
                        Some(watch) => watch.changed().await,
                        None => self.extras.failure().await,
                    }
                };
                tokio::select! {
                    biased;
                    report = link.reports.recv() => report,
                    () = may_have_gone => {
                        *turn = Turn::Repaint;
                        return DisplayEvent::Ready;
                    }
                }
            }
            _ => link.reports.recv().await,
        };
        self.state = match report {
            Some(Report::Shown(canvas)) => {
                if let State::Open { turn, .. } = &mut self.state {
                    *turn = Turn::Here(canvas);
                }
                return DisplayEvent::Ready;
            }
            Some(Report::Opened {
                size,
                mode,
                is_slow,
                node,
            }) => State::Open {
                size,
                mode,
                is_slow,
                // The first picture finds a node that went before the watch began.
                turn: Turn::Repaint,
                watch: node.and_then(|node| self.watch(&node)),
            },
            Some(Report::Closed { reason }) => State::Closed { reason },
            None => {
                tracing::error!("display {}: its thread has died; restart paneld", self.name);
                self.link = None;
                let reason = "its thread has died".into();
                State::Closed { reason }
            }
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
        match self.state {
            State::Open { size, .. } => Some(size),
            State::Off | State::Closed { .. } => None,
        }
    }

    /// The device and its mode, or why it is not in use.
    pub fn describe(&self) -> String {
        match &self.state {
            State::Open { mode, .. } => format!("{} ({mode})", self.name),
            State::Off => self.name.clone(),
            State::Closed { reason } => format!("{} (waiting: {reason})", self.name),
        }
    }

    /// Lets the thread finish the picture it has and close the display.
    pub fn stop(self) {
        let Some(link) = self.link else { return };
        drop((link.pictures, link.reports));
        if link.ended.recv_timeout(STOP_PATIENCE) == Err(RecvTimeoutError::Timeout) {
            tracing::warn!("display {}: its driver is stuck; not waiting", self.name);
        } else if link.thread.join().is_err() {
            tracing::error!("display {}: its thread had died", self.name);
        }
    }
}
