//! The subcommands that work on a project's folder, with no daemon.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use include_dir::{Dir, include_dir};

use super::header::EarlierHeader;
use super::loading::{load_or_report, source};
use super::output::eprint_line;
use crate::assets::{Environment, MANIFEST};
use crate::project::{self, Project};
use crate::records::Drawing;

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
    let text = format!("{:#}\n", project::json_schema());
    fs::write(folder.join(SCHEMA), text)
}

/// Prints the JSON Schema of the manifest.
pub fn schema() -> anyhow::Result<()> {
    Ok(writeln!(io::stdout(), "{:#}", project::json_schema())?)
}

/// Loads a project, and prints its faults or its size. It is compared with the `headers`, or else
/// with any in its folder.
pub fn check(argument: &Path, headers: &[PathBuf]) -> anyhow::Result<()> {
    let given = headers.iter().map(|path| EarlierHeader::read(path));
    let mut headers = given.collect::<anyhow::Result<Vec<_>>>()?;
    if headers.is_empty() {
        headers = EarlierHeader::find_in(&crate::assets::folder_of(argument));
    }
    let loaded = load_or_report(&source(argument), &Environment::default())?;
    let (project, warnings) = (loaded.project, loaded.warnings);
    let stale = headers.iter().flat_map(|header| header.warnings(&project));
    let warnings = warnings.with_warnings(stale.chain(project.omissions()).collect());
    if !warnings.is_empty() {
        eprint_line(warnings);
    }
    let (size, records) = (project.screen.size, project.directory.len());
    let plural = if records == 1 { "" } else { "s" };
    let mut out = io::stdout().lock();
    let shown = argument.display();
    writeln!(out, "{shown} is valid: {size}, {records} record{plural}")?;
    if let Some(note) = shapes_without_opcode(&project) {
        writeln!(out, "note: {note}")?;
    }
    Ok(())
}

/// Names the shapes whose command would change with their style, if there are any.
fn shapes_without_opcode(project: &Project) -> Option<String> {
    const MAX_NAMED: usize = 5;
    let shape = |key: &_| project.records.get::<Drawing>(*key);
    let lacks_opcode = |key: &_| shape(key).is_some_and(|shape| shape.style_sets_opcode);
    let keys: Vec<_> = project.directory.keys().filter(lacks_opcode).collect();
    let named = keys
        .iter()
        .take(MAX_NAMED)
        .map(|key| match project.directory.name(*key) {
            Some(name) => format!("{name:?} ({} {:02X})", key.opcode, key.id),
            None => format!("{} {:02X}", key.opcode, key.id),
        });
    let mut list = named.collect::<Vec<_>>().join(", ");
    if keys.len() > MAX_NAMED {
        list += &format!(" and {} more", keys.len() - MAX_NAMED);
    }
    (!keys.is_empty()).then(|| {
        format!("`fill`, `stroke` and `radius` set the opcode of {list}. Give each shape that the host draws an `opcode`, so that restyling cannot change it")
    })
}
