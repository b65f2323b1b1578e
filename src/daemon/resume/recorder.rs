//! Saves the panel as it changes, and goes on from what an earlier run saved.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tracing::{info, warn};

use super::file::{self, Contents, ReadError};
use super::side_file::SideFile;
use super::store::SnapshotStore;
use crate::daemon::host::Host;
use crate::engine::{Engine, Output, upgrade_snapshot};
use crate::layers::{Damaged, SectionWriter, Sections};
use crate::link::{Backlog, Codec, Levetop, Owed};

const HOST_SECTION: &str = "host";

/// What a checkpoint holds beside the engine's sections.
#[derive(Default, Serialize, Deserialize)]
struct HostState {
    unanswered: u16,
    /// Empty except at a stop, when nothing more will run.
    backlog: Backlog,
}

/// Decides what is written to the runtime folder, and when.
pub struct Recorder {
    pub store: SnapshotStore,
    /// It holds `saved_owed`, unless nothing is owed.
    owed_file: SideFile,
    saved_owed: Owed,
    /// The link's version of what is owed, if `saved_owed` is known to match that.
    saved_version: Option<u32>,
}

impl Recorder {
    /// Takes the folder, or logs why it cannot be used.
    pub fn open(folder: PathBuf) -> Option<Self> {
        let store = SnapshotStore::open(folder)?;
        Some(Self {
            owed_file: store.side_file("owed"),
            saved_owed: Owed::default(),
            saved_version: None,
            store,
        })
    }

    /// Replaces the cold start that the project has just made, and says whether it could. Call it
    /// before any of that start's outputs are passed on.
    pub fn resume(&mut self, engine: &mut Engine, host: &mut Host) -> bool {
        self.saved_owed = self.owed_file.read().unwrap_or_default();
        let earlier = self.resume_screen(engine);
        let has_resumed = earlier.is_some();
        let earlier = earlier.unwrap_or_default();
        if engine.is_calibrating() {
            host.unanswered = earlier.unanswered;
        }
        let mut owed = self.saved_owed.clone();
        // A cold start has its own greeting, or none if the project cannot run.
        owed.greeting &= has_resumed;
        host.link.take_over(earlier.backlog, &owed);
        has_resumed
    }

    /// `None` if the start stays cold.
    fn resume_screen(&mut self, engine: &mut Engine) -> Option<HostState> {
        if !self.store.has_earlier() {
            return None;
        } else if !engine.has_project() {
            self.store.discard();
            return None;
        }
        let began = Instant::now();
        let outcome = match self.store.take_earlier(engine.size()) {
            Ok(bytes) => file::parse(&bytes, engine.project().identity)
                .and_then(|contents| resume_from(&contents, engine).or(Err(ReadError::Damaged)))
                .map_err(|error| error.to_string()),
            Err(error) => Err(format!("cannot be read: {error}")),
        };
        match &outcome {
            Ok(_) => {
                self.store.discard_on_early_panic();
                info!("resumed the saved screen in {:.0?}", began.elapsed());
            }
            Err(cause) => warn!("starting cold: the saved screen {cause}"),
        }
        outcome.ok()
    }

    /// Saves what the host is owed, and will be once `outputs` are passed on. Call it before
    /// [`Recorder::record`], so that no crash can leave a saved cold start without its greeting.
    pub fn save_owed(&mut self, host: &Host, outputs: &[Output]) {
        // What `outputs` add is not in the link yet, so the next call must compare again.
        let version = outputs.is_empty().then(|| host.link.owed_version());
        if std::mem::replace(&mut self.saved_version, version) == version && version.is_some() {
            return;
        }
        let mut owed = host.link.owed();
        for output in outputs {
            if let Output::Event(event) = output {
                owed.add(Levetop::encode_event(event).1);
            }
        }
        if owed != self.saved_owed {
            let is_anything = owed != Owed::default();
            self.owed_file.write(is_anything.then_some(&owed));
            self.saved_owed = owed;
        }
    }

    /// Saves the inputs that the engine has run. `uptime` tells how long they took.
    pub fn record(&mut self, engine: &mut Engine, host: &Host, uptime: impl Fn() -> Duration) {
        let began = engine.uptime();
        let journal = engine.journal();
        let mut is_saved = !std::mem::take(&mut journal.has_gap);
        if is_saved && !journal.entries.is_empty() {
            let record = [&host.unanswered.to_le_bytes(), &journal.entries[..]];
            is_saved = self.store.append(record, uptime().saturating_sub(began));
        }
        journal.entries.clear();
        if !is_saved && self.store.has_screen() {
            self.checkpoint(engine, host, Backlog::default());
        }
    }

    /// Makes a checkpoint if one is wanted, once the host has its replies.
    pub fn checkpoint_if_due(&mut self, engine: &Engine, host: &mut Host) {
        if self.store.wants_checkpoint() && engine.has_project() {
            host.link.write_now();
            self.checkpoint(engine, host, Backlog::default());
        }
    }

    /// Saves all for a next run that may be another release. True if that can resume.
    pub fn save_at_stop(&mut self, engine: &Engine, host: &Host, backlog: Backlog) -> bool {
        self.save_owed(host, &[]);
        self.checkpoint(engine, host, backlog);
        self.store.has_screen()
    }

    fn checkpoint(&mut self, engine: &Engine, host: &Host, backlog: Backlog) {
        if !engine.has_project() {
            return self.store.discard();
        }
        let state = HostState {
            unanswered: host.unanswered,
            backlog,
        };
        let mut section = SectionWriter::new(usize::MAX);
        section.add(HOST_SECTION, 1, &state);
        let parts = section.finish().and_then(|mut parts| {
            parts.extend(engine.snapshot()?);
            Ok(parts)
        });
        let project = engine.project().identity;
        self.store.checkpoint(project, engine.size(), parts);
    }
}

fn resume_from(contents: &Contents<'_>, engine: &mut Engine) -> Result<HostState, Damaged> {
    let upgraded;
    let (mut state, snapshot): (HostState, _) = match (contents.format, contents.checkpoint) {
        (1, checkpoint) => {
            let (state, rest) = postcard::take_from_bytes(checkpoint).map_err(|_| Damaged)?;
            upgraded = upgrade_snapshot(rest, engine.size())?;
            (state, &upgraded[..])
        }
        (_, sections) => (Sections::new(sections)?.read(HOST_SECTION, 1)?, sections),
    };
    let mut entries = Vec::new();
    for record in &contents.records {
        let (unanswered, rest) = record.split_first_chunk().ok_or(Damaged)?;
        state.unanswered = u16::from_le_bytes(*unanswered);
        entries.extend_from_slice(rest);
    }
    engine.resume(snapshot, &entries).map(|()| state)
}
