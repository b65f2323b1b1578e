//! `panelctl import`: from the vendor's `UartTFT.ini` to a project.
//!
//! [`convert()`] does the work and touches no disk. This file gives it the ini's folder, checks
//! the result as paneld would, and converts again without whatever failed.

mod catalog;
mod chip;
mod convert;
mod destination;
mod fields;
mod folder;
#[cfg(feature = "harness")]
pub mod fuzz;
mod hints;
mod ini;
mod keys;
mod layouts;
mod manifest;
mod names;
mod notes;
mod record;
mod screen;
mod shapes;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use encoding_rs::GBK;

use self::convert::{Converted, Refused, convert};
use self::destination::Destination;
use self::folder::Folder;
use self::hints::Hints;
use self::notes::{Note, NoteKind, printable};
use crate::assets::{Environment, MANIFEST, Source};
use crate::project::{self, Loaded};
use crate::text_file::fault::Report;

/// The command line.
#[derive(Debug, clap::Args)]
pub struct Options {
    /// The vendor's UartTFT.ini. Its pictures must be in or under its folder
    #[arg(value_name = "INI")]
    ini: PathBuf,
    /// The folder for the project, which must be new or empty
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    hints: Hints,
}

/// Makes the project and prints every note.
pub fn import(options: &Options) -> anyhow::Result<()> {
    let (ini, output, hints) = (&options.ini, &options.output, &options.hints);
    let bytes = read(ini).with_context(|| format!("cannot read {ini:?}"))?;
    let beside = Path::new(".").join(ini.parent().unwrap_or(Path::new("")));
    let folder = Folder::read(&beside, hints.encoding.unwrap_or(GBK))?;
    let mut destination = Destination::claim(output)?;
    let mut refused = Refused::new();
    // Each round leaves out at least one more record, so the rounds end.
    let (converted, loaded) = loop {
        let converted = convert(&bytes, &folder, hints, &refused)
            .with_context(|| format!("cannot import {ini:?}"))?;
        destination.prepare(&converted, &folder)?;
        let source = Source::Preview {
            folder: destination.staging_folder(),
            unsaved: [(MANIFEST.into(), converted.manifest.text.as_bytes().into())].into(),
        };
        match project::load(&source, &Environment::default()) {
            Ok(loaded) => break (converted, loaded),
            Err(report) => refuse(&converted, &report, &mut refused)?,
        }
    };
    let published = destination.publish(&converted.manifest.text);
    published.with_context(|| format!("cannot write to {output:?}"))?;
    Ok(print(options, &converted, loaded)?)
}

/// Reads one byte past the limit at most, which is enough for the conversion to refuse it.
fn read(ini: &Path) -> anyhow::Result<Vec<u8>> {
    // Opening a pipe could wait for ever.
    ensure!(
        fs::metadata(ini)?.is_file(),
        "it is not a file; name the ini itself"
    );
    let mut bytes = Vec::new();
    let mut file = File::open(ini)?.take(ini::MAX_BYTES as u64 + 1);
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Adds the records that failed the check to `refused`.
fn refuse(converted: &Converted, report: &Report, refused: &mut Refused) -> anyhow::Result<()> {
    for (line, message) in report.errors() {
        let Some(key) = line.and_then(|line| converted.manifest.record_at(line)) else {
            bail!("the ini gives no usable {MANIFEST}: {message}; check the ini and --size");
        };
        refused.entry(key).or_insert_with(|| message.into());
    }
    Ok(())
}

fn print(options: &Options, converted: &Converted, loaded: Loaded) -> io::Result<()> {
    let shown = |path: &Path| printable(&path.to_string_lossy());
    let (ini, output) = (shown(&options.ini), shown(&options.output));
    let encoding = converted.guessed_encoding.map(|encoding| {
        let name = encoding.name();
        let text =
            format!("the file is read as {name}; if its comments look wrong, use --encoding");
        Note::new(None, NoteKind::Inferred, text)
    });
    let notes = || encoding.iter().chain(&converted.notes);
    let mut out = io::stdout().lock();
    for note in notes() {
        let line = note.line.map(|line| format!(":{line}"));
        writeln!(out, "{ini}{}: {note}", line.unwrap_or_default())?;
    }
    let warnings = loaded.warnings.renamed(&format!("{output}/{MANIFEST}"));
    for warning in warnings.lines() {
        writeln!(out, "{warning}")?;
    }
    let count = |kind| notes().filter(|note| note.kind == kind).count();
    writeln!(
        out,
        "Made {output}, which passes the check: {}, {} records, {} files.\n\
         To look over in its {MANIFEST}: {} inferred, {} that differ, {} not converted.",
        loaded.project.screen.size,
        loaded.project.directory.len(),
        converted.copies.len(),
        count(NoteKind::Inferred),
        count(NoteKind::Differs),
        count(NoteKind::NotConverted),
    )
}
