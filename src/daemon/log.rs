//! Where the log goes.

use std::env;
use std::io::{self, IsTerminal};

use tracing::level_filters::LevelFilter;
use tracing_journald::{Priority, PriorityMappings};
use tracing_subscriber::prelude::*;

use super::log_limiter::LogLimiter;

/// Logs to the journal, with levels, if standard error leads there. Otherwise to standard error.
pub fn start(is_verbose: bool) {
    let priorities = PriorityMappings {
        info: Priority::Informational,
        debug: Priority::Debug,
        ..PriorityMappings::new()
    };
    let journal = stderr_is_the_journal().then(tracing_journald::layer);
    let journal = journal.and_then(|it| Some(it.ok()?.with_priority_mappings(priorities)));
    let stderr = journal.is_none().then(|| {
        tracing_subscriber::fmt::layer()
            .with_writer(io::stderr)
            .with_ansi(io::stderr().is_terminal())
            .with_target(false)
            .log_internal_errors(false)
    });
    let level = match is_verbose {
        true => LevelFilter::DEBUG,
        false => LevelFilter::INFO,
    };
    tracing_subscriber::registry()
        .with(journal)
        .with(stderr)
        .with(LogLimiter::default())
        .with(level)
        .init();
}

/// `JOURNAL_STREAM` alone proves nothing: it is inherited by programs whose output is redirected.
fn stderr_is_the_journal() -> bool {
    let is_named = |stream| env::var("JOURNAL_STREAM") == Ok(stream);
    rustix::fs::fstat(io::stderr()).is_ok_and(|it| is_named(format!("{}:{}", it.st_dev, it.st_ino)))
}
