//! The subcommands that work on a project's folder, with no daemon.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use include_dir::{Dir, include_dir};

use crate::project::{self, Environment, Loaded, MANIFEST, Source};

static STARTER: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/starter");

/// Writes the starter project into a folder that is new or empty.
pub fn new(folder: &Path) -> anyhow::Result<()> {
    let shown = folder.display();
    fs::create_dir_all(folder).with_context(|| format!("cannot make {shown}"))?;
    ensure!(
        fs::read_dir(folder)?.next().is_none(),
        "{shown} is not empty; name a new folder"
    );
    STARTER
        .extract(folder)
        .with_context(|| format!("cannot write to {shown}"))?;
    let run = format!("paneld --project {shown} --pty panel-port --display none --bus session");
    Ok(writeln!(
        io::stdout(),
        "Made {shown}. Edit its {MANIFEST}, and run it on this PC with:\n  {run}"
    )?)
}

pub fn check(folder: &Path) -> anyhow::Result<()> {
    let Loaded { project, .. } = load(&source(folder), &Environment::default())?;
    let (size, records) = (project.screen.size, project.directory.len());
    Ok(writeln!(
        io::stdout(),
        "{} is valid: {size}, {records} records",
        folder.display()
    )?)
}

/// The project that an argument names.
pub fn source(folder: &Path) -> Source {
    // Naming the file in place of its folder is an easy slip, and leaves no doubt.
    let folder = match folder.parent() {
        Some(parent) if folder.is_file() && folder.ends_with(MANIFEST) => {
            Path::new(".").join(parent)
        }
        _ => folder.to_owned(),
    };
    Source::Folder(folder)
}

/// Loads a project and prints its faults. Without a cache, every file is decoded.
pub fn load(source: &Source, environment: &Environment) -> anyhow::Result<Loaded> {
    let loaded = project::load(source, environment).map_err(|report| {
        eprintln!("{report}");
        anyhow!("{source} is not a usable project")
    })?;
    if !loaded.warnings.is_empty() {
        eprintln!("{}", loaded.warnings);
    }
    Ok(loaded)
}
