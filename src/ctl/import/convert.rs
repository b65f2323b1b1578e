//! The whole conversion, as a function that opens no file.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::ensure;
use encoding_rs::Encoding;

use super::catalog::{Asset, Catalog, FileKind, Files};
use super::chip::{self, Chip};
use super::fields::{Fields, Read, Target};
use super::ini::{self, Base, Content, Definition, Line};
use super::manifest::Manifest;
use super::names::slug;
use super::notes::{Note, NoteKind};
use super::record::{Record, quoted};
use super::{Hints, layouts, screen};
use crate::protocol::{Opcode, RecordKey};

/// Records to leave out, each with the reason.
pub type Refused = BTreeMap<RecordKey, String>;

/// A project that is not yet on disk.
pub struct Converted {
    pub manifest: Manifest,
    /// For each path in the project, the index of the file to copy there.
    pub copies: BTreeMap<String, usize>,
    /// Notes on the whole import come first, then the rest by line.
    pub notes: Vec<Note>,
    /// What the ini was read as, if it neither was Unicode nor had its encoding given.
    pub guessed_encoding: Option<&'static Encoding>,
}

/// Converts an ini. It fails only if no project at all can be made.
pub fn convert(
    bytes: &[u8],
    files: &dyn Files,
    hints: &Hints,
    refused: &Refused,
) -> anyhow::Result<Converted> {
    let (text, guessed_encoding) = ini::decode(bytes, hints.encoding)?;
    let lines = ini::lines(&text)?;
    let definitions = || {
        lines.iter().filter_map(|line| match &line.content {
            Content::Command(definition) => Some((line, definition)),
            _ => None,
        })
    };
    ensure!(
        definitions().next().is_some(),
        "it has no line like `80h #00: 0, 0, 0, 0`; give the UartTFT.ini that has the section [USERCMD]"
    );
    let ids = definitions().map(|(_, definition)| definition.id.as_str());
    let base = hints.ids.unwrap_or_else(|| Base::of(ids));
    let mut notes = Vec::new();
    let catalog = Catalog::new(files, &lines, base, hints, &mut notes);
    let screen = screen::size(hints.size, &lines, &catalog, &mut notes)?;
    let chip = hints.chip.unwrap_or_else(|| {
        let mut lines = definitions();
        let sign = lines.find_map(|(line, definition)| Some((line.number, chip::evidence_of_lt7689(definition)?)));
        sign.map_or(Chip::Other, |(line, sign)| {
            let text = format!(
                "the ini is taken to be an LT7689's, since line {line} has {sign}; if not, use --chip other"
            );
            notes.push(Note::new(None, NoteKind::Inferred, text));
            Chip::Lt7689
        })
    });
    let target = Target { screen, chip };
    let mut converter = Converter {
        catalog: &catalog,
        hints,
        refused,
        base,
        target,
        first_lines: BTreeMap::new(),
    };
    let mut records = Vec::new();
    for (line, definition) in definitions() {
        match converter.line(line, definition) {
            Ok(fields) => {
                records.push(fields.record);
                notes.extend(fields.notes);
            }
            Err(reason) => notes.push(Note::new(line.number, NoteKind::NotConverted, reason)),
        }
    }
    for (kind, number, asset) in catalog.assets() {
        match converter.file(kind, number, asset) {
            Ok(record) => records.extend(record),
            Err(reason) => notes.push(Note::new(None, NoteKind::NotConverted, reason)),
        }
    }
    let keys: BTreeSet<_> = records.iter().map(|record| record.key).collect();
    for record in &mut records {
        record.drop_invalid_steps(|key| keys.contains(&key), &mut notes);
    }
    notes.sort_by_key(|note| note.line);
    let assets = records.iter().flat_map(|record| &record.assets);
    let copies = assets.map(|asset| (asset.target.clone(), asset.source));
    Ok(Converted {
        manifest: Manifest::write(target, &lines, &records, &notes, &catalog),
        copies: copies.collect(),
        notes,
        guessed_encoding,
    })
}

struct Converter<'a> {
    catalog: &'a Catalog<'a>,
    hints: &'a Hints,
    refused: &'a Refused,
    base: Base,
    target: Target,
    first_lines: BTreeMap<RecordKey, usize>,
}

impl<'a> Converter<'a> {
    fn line(&mut self, line: &Line, definition: &'a Definition) -> Read<Fields<'a>> {
        let written = &definition.id;
        let (base, other) = match self.base {
            Base::Decimal => ("decimal", "hex"),
            Base::Hex => ("hex", "decimal"),
        };
        let id = self.base.read(written);
        let id =
            id.ok_or_else(|| format!("#{written} is not a {base} id from 0 to 255; see --ids"))?;
        let mut fields = Fields::new(definition, id, line.number, self.catalog, self.target);
        let key = fields.record.key;
        if let Some(first) = self.first_lines.get(&key) {
            return Err(format!(
                "line {first} defines {key} too, and that one counts"
            ));
        }
        self.first_lines.insert(key, line.number);
        layouts::read(&mut fields, self.hints)?;
        self.check(key)?;
        let readings = [Base::Decimal, Base::Hex].map(|base| base.read(written));
        if self.hints.ids.is_none() && matches!(readings, [Some(one), Some(other)] if one != other)
        {
            let text = format!(
                "#{written} is read as {base}, so the host sends {} {id:02X}; if not, use --ids {other}",
                key.opcode
            );
            fields.note(NoteKind::Inferred, text);
        }
        if !definition.is_in_section {
            fields.note(
                NoteKind::Inferred,
                "it counts, though it is outside [USERCMD]",
            );
        }
        // Of a comment in Chinese only a stray letter or two may be left.
        let words = slug(&line.comment);
        if words.len() > 2 {
            fields.record.words = words;
        }
        Ok(fields)
    }

    /// The record for a file that the host uses by its number alone, as with 8F and B8.
    fn file(&self, kind: FileKind, number: u16, asset: &Asset) -> Read<Option<Record>> {
        let (opcode, table) = match kind {
            FileKind::Picture => (Opcode::IMAGE, "image"),
            FileKind::Sound => (Opcode::SOUND, "sound"),
            FileKind::Music => (Opcode::MUSIC, "music"),
            FileKind::Video => (Opcode::VIDEO, "video"),
            FileKind::Gif => return Ok(None),
        };
        if kind == FileKind::Picture {
            self.catalog.picture_info(asset)?;
        }
        let mut record = Record::new(RecordKey::new(opcode, number), None, table);
        self.check(record.key)
            .map_err(|reason| format!("{}: {reason}", self.catalog.path(asset)))?;
        if kind != FileKind::Picture {
            record.words.clone_from(&asset.words);
        }
        record.values.push(("file", quoted(&asset.target)));
        record.assets.push(asset.clone());
        Ok(Some(record))
    }

    fn check(&self, key: RecordKey) -> Read {
        match self.refused.get(&key) {
            Some(reason) => Err(format!("it would fail the check: {reason}")),
            None => Ok(()),
        }
    }
}
