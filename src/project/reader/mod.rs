//! Reading TOML tables key by key, so that one pass finds every fault.
//!
//! A derived deserializer stops at its first error. Here a bad value is noted and
//! a default stands in for it; a project with any error is never used.

mod files;
pub mod schema;
mod values;

use std::collections::{HashMap, HashSet};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub use files::*;
pub use schema::Schema;
pub use values::*;

use super::cures::{KeyAdviser, UnknownKey};
use super::fault::{Fault, Faults, Span};
use super::finder::Finder;
use super::{Environment, File, Library, Source};
use crate::gfx::{Face, Rect, Size};
use crate::protocol::Opcode;

/// A TOML value with its place in the text.
pub type Value<'a> = Spanned<DeValue<'a>>;

/// What reading a project gathers besides its records.
pub struct Context<'a> {
    finder: Finder<'a>,
    pub library: Library,
    pub faults: Faults,
    /// Each list of actions as written; names are resolved once all are known.
    pub actions: Vec<Vec<Spanned<String>>>,
    pub faces: HashMap<(File, usize), Face>,
    /// The sounds and videos that have passed their check.
    clips: HashSet<(Opcode, File)>,
    /// The size of the project's screen. It is empty if that is at fault.
    pub screen: Size,
    /// The project's default for shapes.
    pub antialias: bool,
    /// The keys that lead from the top of the file to the table that is being read.
    pub path: Vec<&'static str>,
    /// The names of the records under keys that are at fault.
    pub unread_names: HashSet<String>,
    adviser: KeyAdviser,
}

impl<'a> Context<'a> {
    /// Nothing gathered yet.
    pub fn new(source: &'a Source, environment: &'a Environment) -> Self {
        Self {
            finder: Finder::new(source, &environment.media),
            library: Library::new(source, environment),
            faults: Faults::default(),
            actions: Vec::new(),
            faces: HashMap::new(),
            clips: HashSet::new(),
            screen: Size::default(),
            antialias: true,
            path: Vec::new(),
            unread_names: HashSet::new(),
            adviser: KeyAdviser::default(),
        }
    }

    /// Notes the names in a record, or a list of records, that will not be read.
    pub fn skip_records(&mut self, value: &Value<'_>) {
        let records = value.get_ref().as_array();
        for record in records.map_or(std::slice::from_ref(value), |records| &records[..]) {
            let name = record.get_ref().get("name");
            let name = name.and_then(|name| name.get_ref().as_str());
            self.unread_names.extend(name.map(str::to_owned));
        }
    }

    /// Notes an error, and gives the `None` that the caller returns.
    pub fn refuse<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        cure: impl Into<String>,
    ) -> Option<T> {
        self.faults.push(Fault::error(span, message, cure));
        None
    }
}

/// One kind of value.
pub trait Parse {
    type Output;

    /// What is wanted, to follow the word "write".
    fn wanted(&self) -> String;

    /// The same for an editor. It may admit more than `parse` does, and never less.
    fn schema(&self, context: &mut Context<'_>) -> Schema;

    /// `None` if the value is not of this kind. A fault of any other sort is
    /// noted in `context`, and then too the result may be `None`.
    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<Self::Output>;

    /// Parses the value of `key`, and makes sure that a failure is noted.
    fn read(
        &self,
        key: &str,
        value: &Value<'_>,
        context: &mut Context<'_>,
    ) -> Option<Self::Output> {
        let noted = context.faults.count();
        let output = self.parse(value, context);
        if output.is_none() && context.faults.count() == noted {
            context.faults.push(wrong_value(key, value, &self.wanted()));
        }
        output
    }
}

/// The error for a value of `key` that is not what is `wanted`.
pub fn wrong_value(key: &str, value: &Value<'_>, wanted: &str) -> Fault {
    let text = value.get_ref().as_str();
    let is_quoted = text.is_some_and(|text| {
        (wanted.starts_with("a whole number") && text.parse::<i64>().is_ok())
            || (wanted.starts_with("one of 0x") && text.len() <= 4)
            || (wanted.starts_with("true") && text.parse::<bool>().is_ok())
    });
    let hint = match text {
        _ if is_quoted => ", without quotes",
        Some(_) if key == "id" => "; a word goes in `name`",
        None if wanted.starts_with("a table") && value.get_ref().is_array() => {
            ", with its heading in single brackets"
        }
        _ => "",
    };
    let message = format!("this is not a value for `{key}`");
    Fault::error(value.span(), message, format!("write {wanted}{hint}"))
}

/// A table that is being read. The keys that are asked for are its known keys.
pub struct Fields<'a, 'c> {
    table: &'a DeTable<'a>,
    span: Span,
    what: &'a str,
    known: Vec<&'static str>,
    missing: Vec<(&'static str, String)>,
    /// Only while a schema is made.
    outline: Option<schema::Outline>,
    pub context: &'a mut Context<'c>,
    /// The opcode of the record that this table is. Its reader may change it.
    pub opcode: Opcode,
    /// Where the record lies, if its reader says.
    pub extent: Option<Rect>,
}

impl<'a, 'c> Fields<'a, 'c> {
    /// Runs `read` over a table, which messages call `what`.
    pub fn read<T>(
        table: &'a DeTable<'a>,
        span: Span,
        what: &'a str,
        context: &'a mut Context<'c>,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut fields = Self {
            table,
            span,
            what,
            known: Vec::new(),
            missing: Vec::new(),
            outline: None,
            context,
            opcode: Opcode::default(),
            extent: None,
        };
        let output = read(&mut fields);
        fields.finish();
        output
    }

    pub fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// The place of the key's value, or else of the table.
    pub fn span(&self, key: &str) -> Span {
        self.table.get(key).map_or(self.span.clone(), Spanned::span)
    }

    /// The value as TOML, for a key that holds tables.
    pub fn raw(&mut self, key: &'static str) -> Option<&'a Value<'a>> {
        self.known.push(key);
        self.table.get(key)
    }

    pub fn optional<P: Parse>(&mut self, key: &'static str, kind: P) -> Option<P::Output> {
        self.note_kind(key, &kind);
        let value = self.raw(key)?;
        self.context.path.push(key);
        let output = kind.read(key, value, self.context);
        self.context.path.pop();
        output
    }

    /// As [`Fields::optional`], but a missing key is an error.
    pub fn needed<P: Parse>(&mut self, key: &'static str, kind: P) -> Option<P::Output> {
        self.insist(key, &kind);
        self.note_required(key);
        self.optional(key, kind)
    }

    /// Makes it an error if `key` is missing, for a key that only some tables of a kind need.
    pub fn insist(&mut self, key: &'static str, kind: &impl Parse) {
        if !self.has(key) {
            self.missing.push((key, kind.wanted()));
        }
    }

    /// As [`Fields::needed`], with a stand-in after an error.
    pub fn required<P: Parse<Output: Default>>(&mut self, key: &'static str, kind: P) -> P::Output {
        self.needed(key, kind).unwrap_or_default()
    }

    /// Notes an error at a key, or at the table if that key is absent.
    pub fn refuse(&mut self, key: &str, message: impl Into<String>, cure: impl Into<String>) {
        self.context
            .faults
            .push(Fault::error(self.span(key), message, cure));
    }

    /// As [`Fields::refuse`], for something that loads but is probably not meant.
    pub fn warn(&mut self, key: &str, message: impl Into<String>, cure: impl Into<String>) {
        (self.context.faults).push(Fault::warning(self.span(key), message, cure));
    }

    /// Warns if the screen's edge cuts `rect`, which has this `consequence`.
    pub fn warn_if_cut_off(&mut self, rect: Rect, consequence: &str) {
        let screen = self.context.screen;
        if rect.overlaps(screen.rect()) && !screen.rect().covers(rect) {
            let message =
                format!("this record reaches outside the {screen} screen, so {consequence}");
            self.warn("at", message, "move it, or make it smaller");
        }
    }

    /// Adds a part to the record's extent.
    pub fn covers(&mut self, rect: Rect) {
        self.extent = Some(self.extent.unwrap_or_default().union(rect));
    }

    fn finish(mut self) {
        let what = self.what;
        let mut supplied = Vec::new();
        for (key, value) in self.table {
            let name = key.get_ref().as_ref();
            if self.known.contains(&name) {
                continue;
            }
            self.context.skip_records(value);
            let advice = self.context.adviser.advise(&UnknownKey {
                name,
                value: value.get_ref(),
                table: self.table,
                path: &self.context.path,
                known: &self.known,
            });
            // One slip is one fault, which also tells what is missing.
            let lacking: Vec<_> = (self.missing.iter())
                .filter(|(missing, _)| advice.supplies.contains(missing))
                .map(|(missing, _)| format!("`{missing}`"))
                .collect();
            let mut message = format!("unknown key `{name}` in {what}");
            if !lacking.is_empty() {
                message += &format!(", which lacks {}", lacking.join(" and "));
                supplied.extend(advice.supplies);
            }
            (self.context.faults).push(Fault::error(key.span(), message, advice.cure));
        }
        self.missing.retain(|(key, _)| !supplied.contains(key));
        for (key, wanted) in self.missing {
            let message = format!("{what} lacks `{key}`");
            let cure = match key {
                "format" if self.context.path.is_empty() => {
                    "start the file with `format = 1`".into()
                }
                "screen" => "add the heading [screen], with `width` and `height` under it".into(),
                _ => format!("add `{key}` with {wanted}"),
            };
            self.context
                .faults
                .push(Fault::error(self.span.clone(), message, cure));
        }
    }
}
