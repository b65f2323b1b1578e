//! The subcommands that work on a project's folder, with no daemon.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use include_dir::{Dir, include_dir};

use crate::project::{self, Environment, Loaded, MANIFEST, Source};

static STARTER: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/starter");

/// The file that a new project's first line points editors to.
const SCHEMA: &str = "panel.schema.json";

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
        .and_then(|()| link_schema(folder))
        .with_context(|| format!("cannot write to {shown}"))?;
    let run = format!(
        "paneld --project {shown} --pty panel-port --display none --bus none --web --watch"
    );
    Ok(writeln!(
        io::stdout(),
        "Made {shown}. Edit its {MANIFEST}, and run it on this PC with:\n  {run}"
    )?)
}

/// Writes the schema into a project, and starts its manifest with the line that editors look for.
fn link_schema(folder: &Path) -> io::Result<()> {
    write_schema(folder)?;
    let manifest = folder.join(MANIFEST);
    let text = fs::read_to_string(&manifest)?;
    fs::write(manifest, format!("{}\n\n{text}", schema_line()))
}

/// The first line of a manifest that has the schema beside it.
pub fn schema_line() -> String {
    format!("#:schema ./{SCHEMA}")
}

/// Writes the file that [`schema_line`] names.
pub fn write_schema(folder: &Path) -> io::Result<()> {
    fs::write(
        folder.join(SCHEMA),
        format!("{:#}\n", project::json_schema()),
    )
}

/// Prints the JSON Schema of the manifest.
pub fn schema() -> anyhow::Result<()> {
    Ok(writeln!(io::stdout(), "{:#}", project::json_schema())?)
}

/// Loads a project, and prints its faults or its size.
pub fn check(folder: &Path) -> anyhow::Result<()> {
    let Loaded { project, .. } = load(&source(folder), &Environment::default())?;
    let (size, records) = (project.screen.size, project.directory.len());
    let plural = if records == 1 { "" } else { "s" };
    Ok(writeln!(
        io::stdout(),
        "{} is valid: {size}, {records} record{plural}",
        folder.display()
    )?)
}

/// The project that an argument names.
pub fn source(argument: &Path) -> Source {
    Source::Folder(folder(argument))
}

/// The folder of the project that an argument names.
pub fn folder(argument: &Path) -> PathBuf {
    // Naming the file in place of its folder is an easy slip, and leaves no doubt.
    match argument.parent() {
        Some(parent) if argument.is_file() && argument.ends_with(MANIFEST) => {
            Path::new(".").join(parent)
        }
        _ => argument.to_owned(),
    }
}

/// Loads a project and prints its faults. Without a cache, every file is decoded.
pub fn load(source: &Source, environment: &Environment) -> anyhow::Result<Loaded> {
    let loaded = project::load(source, environment).map_err(|report| {
        super::remark(report);
        anyhow!("{source} is not a usable project")
    })?;
    if !loaded.warnings.is_empty() {
        super::remark(&loaded.warnings);
    }
    Ok(loaded)
}
