//! Saves the panel as it changes, and goes on from what an earlier run saved.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use tracing::{info, warn};

use super::Panel;
use crate::daemon::resume::{self, Flaw};
use crate::engine::{Output, Unfit};
use crate::link::{Backlog, Owed};

/// The side file that holds an [`Owed`], while anything is.
const OWED_FILE: &str = "owed";

/// What a checkpoint holds ahead of the engine's snapshot.
#[derive(Serialize, Deserialize)]
struct Notes {
    unanswered: u16,
    /// Empty but at a stop, when nothing more will run.
    backlog: Backlog,
}

impl Panel {
    /// Replaces the cold start that the project has just made, if it can. Call it before any
    /// of that start's outputs are passed on.
    pub(super) fn resume(&mut self) -> bool {
        let keeper = self.keeper.as_ref();
        self.saved_owed =
            (keeper.and_then(|keeper| keeper.read_side_file(OWED_FILE))).unwrap_or_default();
        let backlog = self.resume_screen();
        let has_resumed = backlog.is_some();
        let owed = Owed {
            // A cold start has its own, or none if the project cannot run.
            greeting: self.saved_owed.greeting && has_resumed,
            ..self.saved_owed.clone()
        };
        self.link.take_over(backlog.unwrap_or_default(), &owed);
        self.recall_clock(has_resumed);
        has_resumed
    }

    /// Gives the earlier run's backlog, unless the start stays cold.
    fn resume_screen(&mut self) -> Option<Backlog> {
        let keeper = self.keeper.as_mut().filter(|keeper| keeper.has_earlier())?;
        if !self.engine.has_project() {
            keeper.discard();
            return None;
        }
        let began = Instant::now();
        let outcome = match keeper.take_earlier(self.engine.size()) {
            Ok(bytes) => self.resume_from(&bytes).map_err(|flaw| flaw.to_string()),
            Err(error) => Err(format!("cannot be read: {error}")),
        };
        match &outcome {
            Ok(_) => info!("resumed the saved screen in {:.0?}", began.elapsed()),
            Err(cause) => warn!("starting cold: the saved screen {cause}"),
        }
        outcome.ok()
    }

    fn resume_from(&mut self, bytes: &[u8]) -> Result<Backlog, Flaw> {
        let contents = resume::parse(bytes, self.engine.project().identity)?;
        let (mut notes, snapshot): (Notes, _) =
            postcard::take_from_bytes(contents.checkpoint).map_err(|_| Flaw::Damaged)?;
        let mut entries = Vec::new();
        for record in contents.records {
            let (unanswered, rest) = record.split_first_chunk().ok_or(Flaw::Damaged)?;
            notes.unanswered = u16::from_le_bytes(*unanswered);
            entries.extend_from_slice(rest);
        }
        let resumed = self.engine.resume(snapshot, &entries);
        resumed.map_err(|Unfit| Flaw::Damaged)?;
        if self.engine.is_calibrating() {
            self.unanswered = notes.unanswered;
        }
        self.keeper.iter().for_each(resume::Keeper::begin_probation);
        Ok(notes.backlog)
    }

    /// Saves what the host is owed, and will be once `outputs` are passed on. Call it before
    /// [`Panel::record`], so that no crash can leave a saved cold start without its greeting.
    pub(super) fn save_owed(&mut self, outputs: &[Output]) {
        let Some(keeper) = &self.keeper else {
            return;
        };
        let mut owed = self.link.owed();
        for output in outputs {
            if let Output::Event(event) = output {
                owed.add(event);
            }
        }
        if owed != self.saved_owed {
            keeper.write_side_file(OWED_FILE, (owed != Owed::default()).then_some(&owed));
            self.saved_owed = owed;
        }
    }

    /// Saves what has run. Call it before anybody hears of that.
    pub(super) fn record(&mut self) {
        let Some(keeper) = &mut self.keeper else {
            return;
        };
        let began = self.engine.uptime();
        let journal = self.engine.journal();
        let mut is_saved = !std::mem::take(&mut journal.has_gap);
        if is_saved && !journal.entries.is_empty() {
            let work = self.clock.uptime().saturating_sub(began);
            is_saved = keeper.append([&self.unanswered.to_le_bytes(), &journal.entries], work);
        }
        journal.entries.clear();
        if !is_saved && keeper.has_screen() {
            self.checkpoint(Backlog::default());
        }
    }

    /// Makes a checkpoint if one is wanted, once the host has its replies.
    pub(super) fn tidy(&mut self) {
        self.record();
        let keeper = self.keeper.as_ref();
        if keeper.is_some_and(resume::Keeper::wants_checkpoint) && self.engine.has_project() {
            self.link.write_now();
            self.checkpoint(Backlog::default());
        }
    }

    /// Saves all for a next run that may be another release. True if that can resume.
    pub(super) fn hand_over(&mut self) -> bool {
        self.record();
        let backlog = self.link.hand_over();
        self.save_owed(&[]);
        self.checkpoint(backlog);
        self.keeper.as_ref().is_some_and(resume::Keeper::has_screen)
    }

    fn checkpoint(&mut self, backlog: Backlog) {
        let Some(keeper) = &mut self.keeper else {
            return;
        };
        if !self.engine.has_project() {
            return keeper.discard();
        }
        let unanswered = self.unanswered;
        let parts = self.engine.snapshot().and_then(|mut parts| {
            parts.insert(
                0,
                postcard::to_stdvec(&Notes {
                    unanswered,
                    backlog,
                })?
                .into(),
            );
            Ok(parts)
        });
        keeper.checkpoint(self.engine.project().identity, self.engine.size(), parts);
    }
}
