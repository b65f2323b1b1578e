//! Finds edits of a project that break firmware built with an earlier header.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::{BANNER, escape_for_comment};
use crate::project::Project;
use crate::protocol::{Opcode, RecordKey};
use crate::text_file;
use crate::text_file::fault::Fault;

/// A header that `panelctl header` made.
pub struct EarlierHeader {
    path: PathBuf,
    text: String,
}

impl EarlierHeader {
    /// Fails if the file is not such a header.
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let read = || {
            // Opening a pipe could wait for ever.
            ensure!(fs::metadata(path)?.is_file(), "it is not a file");
            let text = text_file::read(File::open(path)?)?;
            ensure!(text.contains(BANNER), "`panelctl header` did not make it");
            Ok(text)
        };
        let text = read().with_context(|| format!("cannot compare the project with {path:?}"))?;
        let path = path.to_owned();
        Ok(Self { path, text })
    }

    /// The headers in a project's folder, in the order of their names.
    pub fn find_in(folder: &Path) -> Vec<Self> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|end| end == "h"));
        paths.sort();
        paths.iter().flat_map(|path| Self::read(path)).collect()
    }

    /// A warning for each of its macros that no longer names the same record.
    pub fn warnings(&self, project: &Project) -> Vec<Fault> {
        let named = project.directory.named();
        let keys: HashMap<_, _> = named
            .map(|(key, name)| (escape_for_comment(name), key))
            .collect();
        let warning = |(name, old): (&str, RecordKey)| {
            let (path, RecordKey { opcode, id }) = (&self.path, old);
            let (now, undo) = match keys.get(name) {
                Some(new) if *new == old => return None,
                // Only its name has changed.
                None if project.directory.contains(old) => return None,
                None => ("gone".into(), "put the record back".into()),
                Some(new) if new.kind_name() != old.kind_name() => {
                    (new.to_string(), "undo that".into())
                }
                Some(new) if new.id != id => (new.to_string(), format!("give it `id = {id}`")),
                Some(new) => (new.to_string(), format!("give it `opcode = 0x{opcode}`")),
            };
            let message = format!("{path:?} has \"{name}\" as {old}, but it is now {now}");
            let cure = format!(
                "firmware that was built with that header will not find it; {undo}, or make the header and the firmware again"
            );
            Some(Fault::warning(None, message, cure))
        };
        let records = self.text.lines().filter_map(record_of);
        records.filter_map(warning).collect()
    }
}

/// Reads `#define UI_PAGE PANELD_RECORD(0xE8, 1) /* rectangle "page" */`.
fn record_of(line: &str) -> Option<(&str, RecordKey)> {
    let (opcode, rest) = line.split_once("PANELD_RECORD(0x")?.1.split_once(',')?;
    let (id, comment) = rest.split_once(')')?;
    let opcode = Opcode(u8::from_str_radix(opcode, 16).ok()?);
    let key = RecordKey::new(opcode, id.trim().parse::<u16>().ok()?);
    Some((comment.split('"').nth(1)?, key))
}
