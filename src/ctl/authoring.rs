//! The subcommands that work on a project's folder, with no daemon.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use include_dir::{Dir, include_dir};

use super::header::EarlierHeader;
use crate::project::{self, Environment, Loaded, MANIFEST, Project, Source};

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

/// Loads a project, and prints its faults or its size. It is compared with the `headers`, or else
/// with any in its folder.
pub fn check(argument: &Path, headers: &[PathBuf]) -> anyhow::Result<()> {
    let given = headers.iter().map(|path| EarlierHeader::read(path));
    let mut headers = given.collect::<anyhow::Result<Vec<_>>>()?;
    if headers.is_empty() {
        headers = EarlierHeader::find_in(&project::folder_of(argument));
    }
    let Loaded {
        project, warnings, ..
    } = load_or_report(&source(argument), &Environment::default())?;
    let stale = headers.iter().flat_map(|header| header.warnings(&project));
    let warnings = warnings.with_warnings(stale.chain(project.omissions()).collect());
    if !warnings.is_empty() {
        super::remark(warnings);
    }
    let (size, records) = (project.screen.size, project.directory.len());
    let plural = if records == 1 { "" } else { "s" };
    let mut out = io::stdout().lock();
    writeln!(
        out,
        "{} is valid: {size}, {records} record{plural}",
        argument.display()
    )?;
    if let Some(note) = unpinned_shapes(&project) {
        writeln!(out, "note: {note}")?;
    }
    Ok(())
}

/// Names the shapes whose command would change with their style, if there are any.
fn unpinned_shapes(project: &Project) -> Option<String> {
    const MAX_NAMED: usize = 5;
    let is_unpinned =
        |key: &_| (project.records.shapes.find(*key)).is_ok_and(|shape| shape.style_sets_opcode);
    let keys: Vec<_> = project.directory.keys().filter(is_unpinned).collect();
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

/// The project that an argument names.
pub fn source(argument: &Path) -> Source {
    Source::Folder(project::folder_of(argument))
}

/// Loads a project and prints its faults. Without a cache, every file is decoded.
pub fn load(source: &Source, environment: &Environment) -> anyhow::Result<Loaded> {
    let loaded = load_or_report(source, environment)?;
    if !loaded.warnings.is_empty() {
        super::remark(&loaded.warnings);
    }
    Ok(loaded)
}

/// As [`load`], but the warnings of a usable project are left to the caller.
fn load_or_report(source: &Source, environment: &Environment) -> anyhow::Result<Loaded> {
    project::load(source, environment).map_err(|report| {
        super::remark(report);
        anyhow!("{source} is not a usable project")
    })
}
