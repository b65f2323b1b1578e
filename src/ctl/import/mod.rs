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
use encoding_rs::{Encoding, GBK};

use self::convert::{Converted, Refused, convert};
use self::destination::Destination;
use self::folder::Folder;
use self::notes::{Doubt, Note, printable};
use crate::gfx::Size;
use crate::project::{self, Environment, Loaded, MANIFEST, Report, Source};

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
    reading: Reading,
}

/// What an ini does not say.
#[derive(Debug, Default, clap::Args)]
struct Reading {
    /// The screen's size, such as 480x272 [default: the ini's, or the largest picture's]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<Size>,
    /// The chip that the ini is for [default: lt7689 if some line shows that, else other]
    #[arg(long, value_name = "CHIP", ignore_case = true)]
    chip: Option<chip::Chip>,
    /// The base of nn in #nn [default: hex if some id has a letter, else decimal]
    #[arg(long, value_name = "BASE")]
    ids: Option<ini::Base>,
    /// The height of the ini's font N, such as 1=32. Repeat it for each font
    #[arg(long = "font-size", value_name = "N=PIXELS", value_parser = font_size)]
    font_sizes: Vec<(i32, i32)>,
    /// If the ini lists no pictures, take them only from this folder, named from the ini's
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<String>,
    /// Count the files that the ini does not list from 0, whatever numbers their names have
    #[arg(long)]
    by_order: bool,
    /// The ini's encoding, such as big5 [default: UTF-8 or UTF-16 if it is, else GBK]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
}

impl Reading {
    fn font_size(&self, font: i32) -> Option<i32> {
        let given = self.font_sizes.iter().rfind(|(number, _)| *number == font);
        given.map(|(_, size)| *size)
    }
}

fn size(written: &str) -> Result<Size, &'static str> {
    screen::parse_size(written).ok_or("write a width and a height up to 8192, such as 480x272")
}

fn font_size(written: &str) -> Result<(i32, i32), &'static str> {
    (written.split_once('='))
        .and_then(|(font, size)| ini::number(font).zip(ini::number(size)))
        .filter(|(_, size)| (1..=1024).contains(size))
        .ok_or("write the font's number and a height from 1 to 1024, such as 1=32")
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("name an encoding such as gbk, big5 or windows-1252")
}

/// Makes the project and prints every note.
pub fn import(options: &Options) -> anyhow::Result<()> {
    let Options {
        ini,
        output,
        reading,
    } = options;
    let bytes = read(ini).with_context(|| format!("cannot read {ini:?}"))?;
    let beside = Path::new(".").join(ini.parent().unwrap_or(Path::new("")));
    let folder = Folder::read(&beside, reading.encoding.unwrap_or(GBK))?;
    let mut destination = Destination::claim(output)?;
    let mut refused = Refused::new();
    // Each round leaves out at least one more record, so the rounds end.
    let (converted, loaded) = loop {
        let converted = convert(&bytes, &folder, reading, &refused)
            .with_context(|| format!("cannot import {ini:?}"))?;
        destination.prepare(&converted, &folder)?;
        let source = Source::Folder(destination.stage());
        match project::load(&source, &Environment::default()) {
            Ok(loaded) => break (converted, loaded),
            Err(report) => refuse(&converted, &report, &mut refused)?,
        }
    };
    (destination.publish()).with_context(|| format!("cannot write to {output:?}"))?;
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
    (File::open(ini)?.take(ini::MAX_BYTES as u64 + 1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Adds the records that the check found fault with.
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
        Note::new(None, Doubt::Inferred, text)
    });
    let notes = || encoding.iter().chain(&converted.notes);
    let mut out = io::stdout().lock();
    for note in notes() {
        let line = note.line.map(|line| format!(":{line}"));
        writeln!(out, "{ini}{}: {note}", line.unwrap_or_default())?;
    }
    for warning in (loaded.warnings.renamed(&format!("{output}/{MANIFEST}"))).lines() {
        writeln!(out, "{warning}")?;
    }
    let count = |doubt| notes().filter(|note| note.doubt == doubt).count();
    writeln!(
        out,
        "Made {output}, which passes the check: {}, {} records, {} files.\n\
         To look over in its {MANIFEST}: {} inferred, {} that differ, {} not converted.",
        loaded.project.screen.size,
        loaded.project.directory.len(),
        converted.copies.len(),
        count(Doubt::Inferred),
        count(Doubt::Differs),
        count(Doubt::NotConverted),
    )
}
