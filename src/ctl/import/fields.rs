//! Reading the values of one line in order, into a record.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::catalog::{Asset, Catalog, FileKind};
use super::chip::Chip;
use super::ini::{self, Definition, MAX_PIXELS};
use super::notes::{Note, NoteKind};
use super::record::{MacroStep, Record, quoted};
use crate::gfx::{Size, Transparency};
use crate::protocol::{ImageMode, Opcode, RecordKey};

/// The opcode that stands for no step.
const NO_STEP: u8 = 0xFF;

/// A value, or the reason why the line cannot be converted.
pub type Read<T = ()> = Result<T, String>;

/// The panel that an ini is for.
#[derive(Clone, Copy)]
pub struct Target {
    pub screen: Size,
    pub chip: Chip,
}

/// A line that is being converted.
pub struct Fields<'a> {
    pub opcode: Opcode,
    pub target: Target,
    pub record: Record,
    /// These are used only if the whole line converts.
    pub notes: Vec<Note>,
    catalog: &'a Catalog<'a>,
    values: &'a [String],
    /// The field's name for each value that has been read.
    taken: Vec<&'static str>,
}

impl<'a> Fields<'a> {
    /// Starts at the line's first value.
    pub fn new(
        definition: &'a Definition,
        id: u8,
        line: usize,
        catalog: &'a Catalog<'a>,
        target: Target,
    ) -> Self {
        Self {
            opcode: definition.opcode,
            target,
            record: Record::new(RecordKey::new(definition.opcode, id), Some(line), ""),
            notes: Vec::new(),
            catalog,
            values: &definition.values,
            taken: Vec::new(),
        }
    }

    /// How many values are yet to be read.
    pub fn left(&self) -> usize {
        self.values.len() - self.taken.len()
    }

    /// Skips the values that are yet to be read.
    pub fn skip_rest(&mut self) {
        self.taken.resize(self.values.len(), "unknown values");
    }

    /// The names of the fields that were read, each once.
    pub fn order(&self) -> String {
        let mut names = Vec::new();
        for name in &self.taken {
            if !names.contains(name) {
                names.push(*name);
            }
        }
        names.join(", ")
    }

    /// Gives the record a key. `toml` is its value as it is to be written.
    pub fn set(&mut self, key: &'static str, toml: impl Display) {
        self.record.values.push((key, toml.to_string()));
    }

    /// Writes `opcode`, unless it is the table's default.
    pub fn set_opcode(&mut self, default: Option<Opcode>) {
        if Some(self.opcode) != default {
            self.set("opcode", format!("0x{}", self.opcode));
        }
    }

    /// Adds a note on this line.
    pub fn note(&mut self, kind: NoteKind, text: impl AsRef<str>) {
        let note = Note::new(self.record.line, kind, text);
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// The next value as a number, which may follow `word` as the 0 of `GIF0` does.
    pub fn numbered(
        &mut self,
        name: &'static str,
        word: &str,
        range: RangeInclusive<i32>,
    ) -> Read<i32> {
        let place = self.taken.len() + 1;
        let next = self.values.get(self.taken.len());
        let written = next.ok_or_else(|| format!("the line ends before value {place} ({name})"))?;
        self.taken.push(name);
        let lower = written.to_ascii_lowercase();
        let number = ini::number(lower.strip_prefix(word).unwrap_or(&lower).trim());
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            let (least, most) = range.into_inner();
            format!("value {place} ({name}) must be a number from {least} to {most}, not \"{written}\"")
        })
    }

    /// The next value.
    pub fn number(&mut self, name: &'static str, range: RangeInclusive<i32>) -> Read<i32> {
        self.numbered(name, "", range)
    }

    /// A value that paneld needs to be 1 or more, though the ini may have 0.
    pub fn positive(&mut self, name: &'static str, most: i32) -> Read<i32> {
        let number = self.number(name, 0..=most)?;
        if number == 0 {
            self.note(NoteKind::Differs, format!("a {name} of 0 became 1"));
        }
        Ok(number.max(1))
    }

    /// Reads a value that is 0 or 1.
    pub fn flag(&mut self, name: &'static str) -> Read<bool> {
        Ok(self.number(name, 0..=1)? == 1)
    }

    /// How a picture's transparency is treated, as in 8F.
    pub fn mode(&mut self) -> Read<ImageMode> {
        Ok(match self.number("mode", 0..=2)? {
            0 => ImageMode::Opaque,
            1 => ImageMode::Keyed,
            _ => ImageMode::Alpha,
        })
    }

    /// Two coordinates. Its `Debug` form is its TOML.
    pub fn point(&mut self, [x, y]: [&'static str; 2]) -> Read<[i32; 2]> {
        let mut coordinate = |name| self.number(name, -MAX_PIXELS..=MAX_PIXELS);
        Ok([coordinate(x)?, coordinate(y)?])
    }

    /// Reads x and y into `key`.
    pub fn point_into(&mut self, key: &'static str) -> Read {
        let point = self.point(["x", "y"])?;
        self.set(key, format!("{point:?}"));
        Ok(())
    }

    /// Reads a colour written as 0xRRGGBB, and returns it as TOML.
    pub fn color(&mut self, name: &'static str) -> Read<String> {
        let rgb = self.number(name, 0..=0xFF_FFFF)?;
        Ok(quoted(&format!("#{rgb:06x}")))
    }

    /// Reads a colour into `key`.
    pub fn color_into(&mut self, key: &'static str, name: &'static str) -> Read {
        self.color(name).map(|color| self.set(key, color))
    }

    /// Reads a colour written as RGB332, and returns it as TOML.
    pub fn rgb332(&mut self, name: &'static str) -> Read<String> {
        let bits = self.number(name, 0..=0xFF)?;
        let widen = |value: i32, most: i32| ((value & most) * 255 + most / 2) / most;
        let [red, green, blue] = [widen(bits >> 5, 7), widen(bits >> 2, 7), widen(bits, 3)];
        Ok(quoted(&format!("#{red:02x}{green:02x}{blue:02x}")))
    }

    /// Reads `direction`, and gives its word.
    pub fn direction(&mut self) -> Read<&'static str> {
        let word = match self.number("direction", 0..=3)? {
            0 => "up",
            1 => "down",
            2 => "left",
            _ => "right",
        };
        self.set("direction", quoted(word));
        Ok(word)
    }

    /// Reads a delay in units of 10 ms into `interval_ms`.
    pub fn delay(&mut self) -> Read {
        let delay = self.positive("delay", 0xFFFF)?;
        self.set("interval_ms", delay * 10);
        Ok(())
    }

    /// An opcode and its `nn`, unless they stand for no step.
    pub fn step(&mut self, [opcode, nn]: [&'static str; 2]) -> Read<Option<MacroStep>> {
        let opcode = self.number(opcode, 0..=0xFF)? as u8;
        let nn = self.number(nn, 0..=0xFF)? as u8;
        Ok((opcode != NO_STEP).then_some([opcode, nn]))
    }

    /// The rest of the line as steps.
    pub fn steps(&mut self) -> Read<Vec<MacroStep>> {
        let mut steps = Vec::new();
        while self.left() > 0 {
            steps.extend(self.step(["opcode", "nn"])?);
        }
        Ok(steps)
    }

    /// Takes a picture or a GIF into the record.
    pub fn asset(&mut self, kind: FileKind, number: i32) -> Read<Asset> {
        let asset = self.catalog.get(kind, number as u16)?;
        self.catalog.picture_info(asset)?;
        self.record.assets.push(asset.clone());
        Ok(asset.clone())
    }

    /// Reads a picture's number, and takes that picture into the record.
    pub fn picture(&mut self) -> Read<Asset> {
        let number = self.number("picture", 0..=0xFFFF)?;
        self.asset(FileKind::Picture, number)
    }

    /// The rest of the line as pictures, of which there is at least one.
    pub fn pictures(&mut self) -> Read<Vec<Asset>> {
        let mut pictures = vec![self.picture()?];
        while self.left() > 0 {
            pictures.push(self.picture()?);
        }
        Ok(pictures)
    }

    /// The `key` that draws these pictures as 8F would in this `mode`, if they need one.
    pub fn key(&mut self, mode: ImageMode, pictures: &[Asset]) -> Read<Option<String>> {
        let mut kinds = Vec::new();
        for picture in pictures {
            kinds.push(self.catalog.picture_info(picture)?.transparency);
        }
        let needs_key = mode == ImageMode::Keyed && kinds.contains(&Transparency::None);
        if mode == ImageMode::Opaque && kinds.contains(&Transparency::Plane) {
            let text = "paneld applies a picture's transparency even in mode 0; save it with none";
            self.note(NoteKind::Differs, text);
        } else if needs_key && kinds.iter().any(|kind| *kind != Transparency::None) {
            let text = "black is left out of all these pictures, those with transparency too";
            self.note(NoteKind::Differs, text);
        }
        Ok(needs_key.then(|| quoted("#000000")))
    }

    /// Gives the record the [`Fields::key`] of its pictures.
    pub fn set_key(&mut self, mode: ImageMode, pictures: &[Asset]) -> Read {
        if let Some(key) = self.key(mode, pictures)? {
            self.set("key", key);
        }
        Ok(())
    }
}
