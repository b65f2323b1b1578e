//! A record of the new project, before it is written.

use super::catalog::Asset;
use super::notes::{Doubt, Note};
use crate::protocol::hex::Hex;
use crate::protocol::{Command, RecordKey};

/// An opcode and its `nn`.
pub type Step = [u8; 2];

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
    pub actions: Vec<(&'static str, Vec<Step>)>,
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
    pub fn drop_dead_steps(&mut self, exists: impl Fn(RecordKey) -> bool, notes: &mut Vec<Note>) {
        let fault = |step: &Step| match Command::parse(step) {
            Ok(command) => (command.record())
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
                notes.push(Note::new(self.line, Doubt::Differs, text));
                false
            });
        }
    }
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
