//! Where the log goes.

use std::collections::HashMap;
use std::env;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use tracing::callsite::Identifier;
use tracing::level_filters::LevelFilter;
use tracing::{Event, Level, Subscriber, info};
use tracing_journald::{Priority, PriorityMappings};
use tracing_subscriber::layer::{Context, Layer};
use tracing_subscriber::prelude::*;

use super::throttle::Throttle;

/// Room for the longest list of a project's faults.
const BURST: u32 = 250;

/// The target of the floodgate's own notes.
const NOTE: &str = "floodgate";

/// Throttles each statement that logs, the libraries' too, so that none can be forgotten.
#[derive(Default)]
struct Floodgate(Mutex<HashMap<Identifier, Throttle>>);

impl<S: Subscriber> Layer<S> for Floodgate {
    fn event_enabled(&self, event: &Event<'_>, _: Context<'_, S>) -> bool {
        let line = event.metadata();
        // `--verbose` asks for all of the traffic.
        if *line.level() >= Level::DEBUG || line.target() == NOTE {
            return true;
        }
        let verdict = (self.0.lock().unwrap_or_else(PoisonError::into_inner))
            .entry(line.callsite())
            .or_insert_with(|| Throttle::with_burst(BURST))
            .admit(Instant::now());
        if let Some(skipped) = verdict.as_ref().filter(|skipped| !skipped.is_empty()) {
            info!(target: NOTE, "the next line is one of many{skipped}");
        }
        verdict.is_some()
    }
}

/// Logs to the journal, with levels, if standard error leads there. Otherwise to standard error.
pub fn start(is_verbose: bool) {
    let journal = stderr_is_the_journal()
        .then(tracing_journald::layer)
        .and_then(Result::ok)
        .map(|journal| {
            journal.with_priority_mappings(PriorityMappings {
                info: Priority::Informational,
                debug: Priority::Debug,
                ..PriorityMappings::new()
            })
        });
    let stderr = journal.is_none().then(|| {
        tracing_subscriber::fmt::layer()
            .with_writer(io::stderr)
            .with_ansi(io::stderr().is_terminal())
            .with_target(false)
            .log_internal_errors(false)
    });
    let level = if is_verbose {
        LevelFilter::DEBUG
    } else {
        LevelFilter::INFO
    };
    tracing_subscriber::registry()
        .with(journal)
        .with(stderr)
        .with(Floodgate::default())
        .with(level)
        .init();
}

/// The variable alone proves nothing: it is inherited by programs whose output is redirected.
fn stderr_is_the_journal() -> bool {
    let (Ok(stream), Ok(stderr)) = (env::var("JOURNAL_STREAM"), rustix::fs::fstat(io::stderr()))
    else {
        return false;
    };
    stream == format!("{}:{}", stderr.st_dev, stderr.st_ino)
}
