//! The display thread: opens the display, shows pictures, and starts again when that fails.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use tokio::sync::mpsc::Sender;

use super::picture::Picture;
use super::progress::ProgressCounter;
use crate::display::{Display, DisplayError};
use crate::gfx::{Canvas, Size};
use crate::hardware::RetryLog;

/// The least time from one picture to the next.
pub(super) const FRAME_TIME: Duration = Duration::from_millis(16);

/// What the thread tells the presenter.
pub(super) enum Report {
    Opened(DisplayInfo),
    Shown(Canvas),
    /// With the reason.
    Closed(String),
}

/// What the presenter needs to know of an open display.
pub(super) struct DisplayInfo {
    pub size: Size,
    pub mode: String,
    pub is_slow: bool,
    pub node: Option<PathBuf>,
}

/// The thread's end of the channels. It stops when the presenter's end is dropped.
pub(super) struct Worker {
    pub retry_log: RetryLog,
    pub pictures: Receiver<Picture>,
    pub reports: Sender<Report>,
    pub counter: ProgressCounter,
}

impl Worker {
    /// Runs until the presenter has gone.
    pub fn run(mut self, mut open: impl FnMut() -> Result<Box<dyn Display>, DisplayError>) {
        self.counter.advance();
        loop {
            let (error, was_open) = match open().map(|mut display| self.serve(&mut *display)) {
                Ok(Ok(())) => return,
                Ok(Err(error)) => (error, true),
                Err(error) => (error, false),
            };
            let reason = error.to_string();
            let retry = self.retry_log.failed(&reason);
            if retry.is_news || was_open {
                self.report(Report::Closed(reason));
            }
            let wait = || self.pictures.recv_timeout(retry.delay);
            if let Err(RecvTimeoutError::Disconnected) = self.counter.while_idle(wait) {
                return;
            }
        }
    }

    /// Shows pictures until the display fails or the presenter has gone.
    fn serve(&mut self, display: &mut dyn Display) -> Result<(), DisplayError> {
        let mode = display.describe();
        self.report(Report::Opened(DisplayInfo {
            size: display.size(),
            mode: mode.clone(),
            is_slow: display.is_slow(),
            node: display.node().map(Path::to_owned),
        }));
        let mut shown_size = None;
        while let Ok(picture) = self.counter.while_idle(|| self.pictures.recv()) {
            let started = Instant::now();
            let canvas = picture.show(display, shown_size)?;
            // A display may open and yet take no picture.
            if shown_size.replace(canvas.size()).is_none() {
                let description = format!("{}: {mode}", self.retry_log.name);
                self.retry_log.succeeded(&description);
            }
            // Sleeping after a picture, not before, shows a change after a quiet time at once.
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
