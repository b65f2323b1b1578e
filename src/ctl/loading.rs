//! Loading the project that a command line names.

use std::path::Path;

use anyhow::anyhow;

use super::output::eprint_line;
use crate::assets::{Environment, Source};
use crate::project::{self, Loaded};

/// The project that an argument names.
pub fn source(argument: &Path) -> Source {
    Source::Folder(crate::assets::folder_of(argument))
}

/// Loads a project and prints its faults. Without a cache, every file is decoded.
pub fn load(source: &Source, environment: &Environment) -> anyhow::Result<Loaded> {
    let loaded = load_or_report(source, environment)?;
    if !loaded.warnings.is_empty() {
        eprint_line(&loaded.warnings);
    }
    Ok(loaded)
}

/// As [`load`], but the warnings of a usable project are left to the caller.
pub fn load_or_report(source: &Source, environment: &Environment) -> anyhow::Result<Loaded> {
    project::load(source, environment).map_err(|report| {
        eprint_line(report);
        anyhow!("{source} is not a usable project")
    })
}
