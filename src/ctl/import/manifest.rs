//! Writing `panel.toml`. Text from the ini gets into it only as a comment.

use std::collections::BTreeMap;

use super::catalog::Catalog;
use super::chip::Chip;
use super::fields::Target;
use super::ini::{Content, Line};
use super::notes::{Note, printable};
use super::record::{MacroStep, Record, assign_names, list, quoted};
use crate::ctl::authoring::schema_line;
use crate::gfx::Size;
use crate::protocol::hex::Hex;
use crate::protocol::levetop::parse_command;
use crate::protocol::{Opcode, RecordKey};

const PREFACE: &str = "\
Made by `panelctl import`. Each record follows the line of the ini that it comes from.
Comments that start in capitals mark what needs a look; delete each once you have had it.";

/// The text of a `panel.toml`.
pub struct Manifest {
    pub text: String,
    /// How many lines `text` has.
    lines: usize,
    /// Each record by its first line, from 1.
    starts: BTreeMap<usize, RecordKey>,
    names: BTreeMap<RecordKey, String>,
}

impl Manifest {
    /// Keeps the order of the ini. `records` and `notes` must be in that order.
    pub fn write(
        target: Target,
        lines: &[Line],
        records: &[Record],
        notes: &[Note],
        catalog: &Catalog<'_>,
    ) -> Self {
        let mut manifest = Self {
            text: String::new(),
            lines: 0,
            starts: BTreeMap::new(),
            names: assign_names(records.iter()),
        };
        let (mut records, mut notes) = (records.iter().peekable(), notes.iter().peekable());
        manifest.put(&format!("{}\n", schema_line()));
        PREFACE.lines().for_each(|line| manifest.comment(line));
        while let Some(note) = notes.next_if(|note| note.line.is_none()) {
            manifest.put(&format!("# {note}"));
        }
        let Size { width, height } = target.screen;
        manifest.put(&format!(
            "\nformat = 1\n\n[screen]\nwidth = {width}\nheight = {height}\nencoding = \"gbk\"  # of text from the host, as on the chips"
        ));
        if target.chip == Chip::Lt7689 {
            manifest.put(
                "hold = \"buffer\"  # 8E 00 draws unseen and 8E 01 shows it, as on the LT7689",
            );
        }
        for line in lines {
            let here = Some(line.number);
            if matches!(line.content, Content::Nothing) {
                if !line.comment.is_empty() {
                    manifest.put("");
                    manifest.comment(&format!("// {}", line.comment));
                }
                continue;
            }
            manifest.put("");
            manifest.comment(&format!("line {}: {}", line.number, line.text));
            while let Some(note) = notes.next_if(|note| note.line == here) {
                manifest.put(&format!("# {note}"));
            }
            if let Some(record) = records.next_if(|record| record.line == here) {
                manifest.record(record);
            }
        }
        if records.peek().is_some() {
            manifest.put("");
            manifest.comment(
                "The host calls up these files by number. Delete those that it never does.",
            );
        }
        for record in records {
            manifest.put("");
            for asset in &record.assets {
                manifest.comment(&format!("from {}", catalog.path(asset)));
            }
            manifest.record(record);
        }
        manifest
    }

    /// The record that this line of the text belongs to.
    pub fn record_at(&self, line: usize) -> Option<RecordKey> {
        self.starts.range(..=line).next_back().map(|(_, key)| *key)
    }

    fn put(&mut self, text: &str) {
        self.text.push_str(text);
        self.text.push('\n');
        self.lines += text.matches('\n').count() + 1;
    }

    fn comment(&mut self, text: &str) {
        self.put(&format!("# {}", printable(text)));
    }

    fn record(&mut self, record: &Record) {
        self.starts.insert(self.lines + 1, record.key);
        self.put(&format!("[[{}]]", record.table));
        self.put(&match record.key {
            RecordKey { opcode, id } if id < 10 || opcode == Opcode::IMAGE => format!("id = {id}"),
            // In hex, as the host sends it.
            RecordKey { id, .. } => format!("id = 0x{id:02X}"),
        });
        if let Some(name) = self.names.get(&record.key) {
            self.put(&format!("name = {}", quoted(name)));
        }
        for (key, value) in &record.values {
            self.put(&format!("{key} = {value}"));
        }
        for (character, file) in &record.glyphs {
            let character = quoted(&character.to_string());
            self.put(&format!("glyphs.{character} = {file}"));
        }
        for (key, steps) in &record.actions {
            let actions: Vec<_> = steps.iter().map(|step| self.action(*step)).collect();
            self.put(&format!("{key} = {}", list(&actions)));
        }
    }

    /// A name if the step only shows that record, or else hex.
    fn action(&self, step @ [opcode, id]: MacroStep) -> String {
        let key = RecordKey::new(Opcode(opcode), id);
        let shows_it = parse_command(&step).is_ok_and(|command| command.record() == Some(key));
        match self.names.get(&key) {
            Some(name) if shows_it => quoted(name),
            _ => quoted(&Hex(&step).to_string()),
        }
    }
}
