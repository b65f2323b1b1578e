//! Turns the steps of an install into a stage and a percentage.

use std::io;
use std::thread::sleep;
use std::time::Duration;

use tracing::info;

use crate::bundle::installed::InstallStep;
use crate::control::{Progress, Stopped};

/// The share of the bar that unpacking fills.
const UNPACKING_PERCENT: u64 = 70;

/// Passes on each change of progress.
pub struct Reporter<F> {
    send: F,
    sent: Option<Progress>,
    /// A wait before each step, for tests, and the step that had the last one.
    pause_ms: u16,
    paused_at: &'static str,
}

impl<F: Fn(Progress) -> Result<(), Stopped>> Reporter<F> {
    pub fn new(pause_ms: u16, send: F) -> Self {
        Self {
            send,
            sent: None,
            pause_ms,
            paused_at: "",
        }
    }

    /// Fails once the daemon is stopping, which ends the install.
    pub fn step(&mut self, step: InstallStep) -> io::Result<()> {
        let (name, stage, percent) = match step {
            InstallStep::Begin => ("begin", "unpacking", 0),
            InstallStep::Write { done, total } => {
                let percent = done.saturating_mul(UNPACKING_PERCENT) / total.max(1);
                ("write", "unpacking", percent as u8)
            }
            InstallStep::Check => ("check", "checking", 75),
            InstallStep::Record => ("record", "switching", 95),
            InstallStep::Link => ("link", "switching", 95),
            InstallStep::SetAside => ("aside", "switching", 95),
            InstallStep::Switch => ("switch", "switching", 95),
            InstallStep::Sync => ("sync", "switching", 95),
            InstallStep::Sweep => ("sweep", "switching", 95),
        };
        self.report(Progress { stage, percent })?;
        if self.pause_ms > 0 && std::mem::replace(&mut self.paused_at, name) != name {
            info!("install step: {name}");
            sleep(Duration::from_millis(self.pause_ms.into()));
        }
        Ok(())
    }

    /// Tells that the new project runs.
    pub fn finish(mut self) {
        let (stage, percent) = ("done", 100);
        let _ = self.report(Progress { stage, percent });
    }

    fn report(&mut self, progress: Progress) -> io::Result<()> {
        if self.sent.replace(progress) == Some(progress) {
            return Ok(());
        }
        (self.send)(progress).map_err(io::Error::other)
    }
}
