//! A record of the new project, before it is written.

use std::collections::{BTreeMap, HashSet};

use super::catalog::Asset;
use super::notes::{Note, NoteKind};
use crate::protocol::RecordKey;
use crate::protocol::hex::Hex;
use crate::protocol::levetop::parse_command;

/// An opcode and its `nn`.
pub type MacroStep = [u8; 2];

/// One `[[table]]`.
pub struct Record {
    pub key: RecordKey,
    /// The line of the ini that defines it, unless a file alone does.
    pub line: Option<usize>,
    pub table: &'static str,
    /// What its name is made from. It may be empty.
    pub words: String,
    /// Each key with its value in TOML.
    pub values: Vec<(&'static str, String)>,
    /// Each key that holds actions.
    pub actions: Vec<(&'static str, Vec<MacroStep>)>,
    /// Each character with its file in TOML.
    pub glyphs: Vec<(char, String)>,
    pub assets: Vec<Asset>,
}

impl Record {
    /// A record with no keys yet.
    pub fn new(key: RecordKey, line: Option<usize>, table: &'static str) -> Self {
        Self {
            key,
            line,
            table,
            words: String::new(),
            values: Vec::new(),
            actions: Vec::new(),
            glyphs: Vec::new(),
            assets: Vec::new(),
        }
    }

    /// Drops each step that is no command or needs a record that the project lacks.
    pub fn drop_invalid_steps(
        &mut self,
        exists: impl Fn(RecordKey) -> bool,
        notes: &mut Vec<Note>,
    ) {
        let fault = |step: &MacroStep| match parse_command(step) {
            Ok(command) => command
                .record()
                .filter(|key| !exists(*key) && !command.may_stop_all())
                .map(|key| format!("the project has no {key}")),
            Err(refusal) => Some(refusal.to_string()),
        };
        for (_, steps) in &mut self.actions {
            steps.retain(|step| {
                let Some(fault) = fault(step) else {
                    return true;
                };
                let text = format!("the step {} is left out: {fault}", Hex(step));
                notes.push(Note::new(self.line, NoteKind::Differs, text));
                false
            });
        }
    }
}

/// Gives each record a name of its own. Earlier records get the shorter ones.
pub fn assign_names<'a>(records: impl Iterator<Item = &'a Record>) -> BTreeMap<RecordKey, String> {
    let mut taken = HashSet::new();
    let mut name = |record: &Record| {
        let (table, RecordKey { opcode, id }) = (record.table, record.key);
        // In an action, a name of two letters could be taken for an opcode.
        let own = (record.words.len() > 2).then_some(&record.words);
        let plain = own
            .into_iter()
            .flat_map(|words| [words.clone(), format!("{words}_{table}")])
            .chain([format!("{table}_{id}")]);
        let full = format!("{table}_{:02x}_{id}", opcode.0);
        let counted = (2..).map(|count| format!("{full}_{count}"));
        let mut choices = plain.chain([full.clone()]).chain(counted);
        choices.find(|name| taken.insert(name.clone()))
    };
    records
        .filter_map(|record| Some((record.key, name(record)?)))
        .collect()
}

/// Items between brackets: on one line if they are short, or else one to a line.
pub fn list(items: &[String]) -> String {
    match items.join(", ") {
        joined if joined.len() <= 80 => format!("[{joined}]"),
        _ => format!("[\n    {},\n]", items.join(",\n    ")),
    }
}

/// A TOML string. Rust and TOML escape printable ASCII alike, and nothing else is ever quoted.
pub fn quoted(ascii: &str) -> String {
    format!("{ascii:?}")
}
