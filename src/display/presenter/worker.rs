//! The display thread: opens the display, shows pictures, and starts again when that fails.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use tokio::sync::mpsc::Sender;

use super::picture::Picture;
use super::pulse::Heart;
use crate::display::{Display, DisplayError};
use crate::gfx::{Canvas, Size};
use crate::hardware::Logbook;

/// The least time from one picture to the next.
pub(super) const FRAME_TIME: Duration = Duration::from_millis(16);

/// What the thread tells the presenter.
pub(super) enum Report {
    Opened {
        size: Size,
        mode: String,
        is_slow: bool,
        node: Option<PathBuf>,
    },
    Shown(Canvas),
    Closed {
        reason: String,
    },
}

/// The thread's end of the channels. It stops when the presenter's end is dropped.
pub(super) struct Worker {
    logbook: Logbook,
    pictures: Receiver<Picture>,
    reports: Sender<Report>,
    heart: Heart,
}

impl Worker {
    /// `name` is the display's name in the log.
    pub fn new(
        name: String,
        pictures: Receiver<Picture>,
        reports: Sender<Report>,
        heart: Heart,
    ) -> Self {
        Self {
            logbook: Logbook::new("display", name),
            pictures,
            reports,
            heart,
        }
    }

    /// Runs until the presenter has gone.
    pub fn run(mut self, mut open: impl FnMut() -> Result<Box<dyn Display>, DisplayError>) {
        self.heart.beat();
        loop {
            let (error, was_open) = match open().map(|mut display| self.serve(&mut *display)) {
                Ok(Ok(())) => return,
                Ok(Err(error)) => (error, true),
                Err(error) => (error, false),
            };
            let reason = error.to_string();
            let retry = self.logbook.failed(&reason);
            if retry.is_news || was_open {
                self.report(Report::Closed { reason });
            }
            let wait = || self.pictures.recv_timeout(retry.delay);
            if let Err(RecvTimeoutError::Disconnected) = self.heart.resting(wait) {
                return;
            }
        }
    }

    /// Shows pictures until the display fails or the presenter has gone.
    fn serve(&mut self, display: &mut dyn Display) -> Result<(), DisplayError> {
        let (size, mode) = (display.size(), display.describe());
        self.report(Report::Opened {
            size,
            mode: mode.clone(),
            is_slow: display.is_slow(),
            node: display.node().map(Path::to_owned),
        });
        let mut shown_size = None;
        while let Ok(picture) = self.heart.resting(|| self.pictures.recv()) {
            let started = Instant::now();
            let canvas = picture.show(display, shown_size)?;
            // A display may open and yet take no picture.
            if shown_size.replace(canvas.size()).is_none() {
                let description = format!("{}: {mode}", self.logbook.name());
                self.logbook.works(&description);
            }
            // Resting after a picture, not before, lets a change after a quiet time go at once.
            thread::sleep(FRAME_TIME.saturating_sub(started.elapsed()));
            self.report(Report::Shown(canvas));
        }
        Ok(())
    }

    fn report(&self, report: Report) {
        // If the presenter has gone, the next wait for a picture ends the thread.
        let _ = self.reports.blocking_send(report);
    }
}
