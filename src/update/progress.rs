//! Telling the bus, the screen and the log how far an install is.

use std::io;
use std::thread::sleep;
use std::time::Duration;

use tracing::info;

use super::{Asker, Updates};
use crate::bundle::installed::Step;
use crate::daemon::state::Signal;
use crate::engine::UpdateNews;

/// The share of the bar that unpacking fills.
const UNPACKING_PERCENT: u64 = 70;

/// How far an install or a rollback is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub stage: &'static str,
    pub percent: u8,
}

/// Passes on each change of progress.
pub struct Reporter<'a> {
    updates: &'a Updates,
    asker: Asker,
    told: Option<Progress>,
    paused_at: &'static str,
}

impl<'a> Reporter<'a> {
    /// It has told nothing yet.
    pub(super) fn new(updates: &'a Updates, asker: Asker) -> Self {
        Self {
            updates,
            asker,
            told: None,
            paused_at: "",
        }
    }

    /// Fails once the daemon is stopping, which ends the install.
    pub fn step(&mut self, step: Step) -> io::Result<()> {
        let (name, stage, percent) = match step {
            Step::Begin => ("begin", "unpacking", 0),
            Step::Write { done, total } => {
                let percent = done.saturating_mul(UNPACKING_PERCENT) / total.max(1);
                ("write", "unpacking", percent as u8)
            }
            Step::Check => ("check", "checking", 75),
            Step::Record => ("record", "switching", 95),
            Step::Link => ("link", "switching", 95),
            Step::SetAside => ("aside", "switching", 95),
            Step::Switch => ("switch", "switching", 95),
            Step::Sync => ("sync", "switching", 95),
            Step::Sweep => ("sweep", "switching", 95),
        };
        self.tell(Progress { stage, percent })?;
        let pause = self.updates.config.pause_ms;
        if pause > 0 && std::mem::replace(&mut self.paused_at, name) != name {
            info!("install step: {name}");
            sleep(Duration::from_millis(pause.into()));
        }
        Ok(())
    }

    /// Tells that the new project runs.
    pub fn finish(mut self) {
        let _ = self.tell(Progress {
            stage: "done",
            percent: 100,
        });
    }

    fn tell(&mut self, progress: Progress) -> io::Result<()> {
        if self.told.replace(progress) == Some(progress) {
            return Ok(());
        }
        let asker = self.asker;
        let told = self.updates.call(move |panel| {
            panel.signal(Signal::InstallProgress(progress));
            if asker == Asker::Card {
                let news = UpdateNews::Working(progress.percent);
                panel.engine.show_update(news);
            }
        });
        told.map_err(io::Error::other)
    }
}
