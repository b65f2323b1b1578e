//! The state of reading one `panel.toml`.

use std::collections::{HashMap, HashSet};

use toml::Spanned;

use super::key_adviser::KeyAdviser;
use crate::assets::Finder;
use crate::assets::{Environment, File, Library, Source};
use crate::gfx::{Face, Rect, Size};
use crate::protocol::Opcode;
use crate::text_file::fault::Faults;
use crate::text_file::fields::{self, Advice, Kind, Schema, UnknownKey, Value};

/// A table of `panel.toml` that is being read.
pub type Fields<'a, 'c> = fields::Fields<'a, Context<'c>>;

/// What a reader notes about the record that it is reading.
#[derive(Default)]
pub struct RecordState {
    /// It starts as the usual opcode of the record's kind. The reader may change it.
    pub opcode: Opcode,
    /// Where the record lies on the screen, if its reader says.
    pub extent: Option<Rect>,
}

/// What reading a project gathers besides its records.
pub struct Context<'a> {
    pub(super) finder: Finder<'a>,
    pub library: Library,
    pub faults: Faults,
    /// Each list of actions as written; names are resolved once all are known.
    pub actions: Vec<Vec<Spanned<String>>>,
    pub faces: HashMap<(File, usize), Face>,
    /// The sounds and videos that have passed their check.
    pub(super) clips: HashSet<(Opcode, File)>,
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
    /// `schema` describes the whole file. It is called only to find the cure for an unknown key.
    pub fn new(source: &'a Source, environment: &'a Environment, schema: fn() -> Schema) -> Self {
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
            adviser: KeyAdviser::new(schema),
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
}

impl fields::Context for Context<'_> {
    type TableState = RecordState;

    fn faults(&mut self) -> &mut Faults {
        &mut self.faults
    }

    fn path(&mut self) -> &mut Vec<&'static str> {
        &mut self.path
    }

    fn advise(&mut self, key: &UnknownKey<'_>) -> Advice {
        self.skip_records(key.value);
        self.adviser.advise(key, &self.path)
    }

    fn cure_for_value(&mut self, value: &Value<'_>, kind: &impl Kind<Self>) -> Option<String> {
        let (text, wanted) = (value.get_ref().as_str()?, kind.wanted());
        if wanted.starts_with("one of 0x") && text.len() <= 4 {
            return Some(format!("write {wanted}, without quotes"));
        }
        let is_word_as_id = self.path.last() == Some(&"id") && text.parse::<i64>().is_err();
        is_word_as_id.then(|| format!("write {wanted}; a word goes in `name`"))
    }

    fn cure_for_missing(&self, key: &str) -> Option<&'static str> {
        match key {
            "format" if self.path.is_empty() => Some("start the file with `format = 1`"),
            "screen" => Some("add the heading [screen], with `width` and `height` under it"),
            _ => None,
        }
    }
}
