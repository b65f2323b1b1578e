//! What all records share: an id, a name, and a table to be found in.

use foldhash::HashMap;
use toml::Spanned;

use crate::project::Directory;
use crate::project::directory::MAX_NAME;
use crate::project::fault::{Fault, Span};
use crate::project::reader::{Fields, Number, STRING, schema};
use crate::protocol::{Opcode, RecordKey, Refusal};

/// The records of one kind.
pub struct Table<T> {
    opcode: Opcode,
    rows: HashMap<RecordKey, T>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self {
            opcode: Opcode::default(),
            rows: HashMap::default(),
        }
    }
}

impl<T> Table<T> {
    /// The record with this id under the table's usual opcode.
    pub fn get(&self, id: impl Into<u16>) -> Result<&T, Refusal> {
        self.find(RecordKey::new(self.opcode, id))
    }

    pub fn find(&self, key: RecordKey) -> Result<&T, Refusal> {
        self.rows.get(&key).ok_or(Refusal::NoRecord(key))
    }

    /// Whether any record passes `test`.
    pub fn any(&self, test: impl Fn(&T) -> bool) -> bool {
        self.rows.values().any(test)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &T> {
        self.rows.values()
    }

    pub(super) fn join(mut self, other: Self) -> Self {
        self.rows.extend(other.rows);
        self
    }
}

/// Reads the arrays of tables at the top of the file.
pub struct Tables<'r, 'a, 'c> {
    pub root: &'r mut Fields<'a, 'c>,
    pub directory: Directory,
    /// Where in the text each record starts.
    pub places: HashMap<RecordKey, usize>,
}

impl Tables<'_, '_, '_> {
    /// Reads each `[[name]]` with `read`.
    pub fn read<T>(
        &mut self,
        name: &'static str,
        opcode: Opcode,
        read: impl Fn(&mut Fields<'_, '_>) -> T,
    ) -> Table<T> {
        let mut table = Table {
            opcode,
            ..Table::default()
        };
        self.root.note(name, |context| {
            let record = Fields::describe(context, |fields| {
                identity(fields, opcode);
                read(fields)
            });
            schema::json!({ "type": "array", "items": record })
        });
        let Some(value) = self.root.raw(name) else {
            return table;
        };
        let what = format!("[[{name}]]");
        let records = value
            .get_ref()
            .as_array()
            .filter(|records| records.iter().all(|record| record.get_ref().is_table()));
        let Some(records) = records else {
            let cure = format!("start each record with {what}, in double brackets");
            self.root
                .refuse(name, format!("`{name}` is not a list of records"), cure);
            self.root.context.skip_records(value);
            return table;
        };
        let mut repeats = Vec::new();
        self.root.context.path.push(name);
        for (record, span) in records
            .iter()
            .filter_map(|record| Some((record.get_ref().as_table()?, record.span())))
        {
            Fields::read(record, span.clone(), &what, self.root.context, |fields| {
                let (id, name) = identity(fields, opcode);
                let noted = fields.context.faults.count();
                let record = read(fields);
                if fields.context.faults.count() == noted {
                    warn_if_off_screen(fields, span.clone());
                }
                if let Some(key) = id.map(|id| RecordKey::new(fields.opcode, id)) {
                    if self.directory.add(key) {
                        self.places.insert(key, span.start);
                    } else {
                        repeats.push((key, fields.span("id")));
                    }
                    if let Some(name) = name {
                        add_name(&mut self.directory, &self.places, fields, key, name);
                    }
                    table.rows.insert(key, record);
                }
            });
        }
        self.root.context.path.pop();
        self.refuse_repeats(repeats);
        table
    }

    /// Offers each record with a repeated id another, now that all the ids of its kind are known.
    fn refuse_repeats(&mut self, repeats: Vec<(RecordKey, Span)>) {
        let mut untried = HashMap::default();
        for (key, span) in repeats {
            let ids = (untried.entry(key.opcode)).or_insert(0..=highest_id(key.opcode));
            let cure =
                match ids.find(|id| !self.directory.contains(RecordKey::new(key.opcode, *id))) {
                    Some(free) => format!("give this one another id; {free} is free"),
                    None => format!(
                        "remove a record, since opcode {} has no id left",
                        key.opcode
                    ),
                };
            let message = format!("the id is repeated: there is already {key}");
            let fault = Fault::error(span, message, cure).repeating(self.places.get(&key).copied());
            self.root.context.faults.push(fault);
        }
    }
}

/// Reads `id` and `name`.
fn identity(fields: &mut Fields<'_, '_>, opcode: Opcode) -> (Option<u16>, Option<Spanned<String>>) {
    fields.opcode = opcode;
    (
        fields.needed("id", Number(0..=highest_id(opcode))),
        fields.optional("name", STRING),
    )
}

fn highest_id(opcode: Opcode) -> u16 {
    match opcode {
        Opcode::IMAGE => u16::MAX,
        Opcode::SOUND | Opcode::MUSIC => 127,
        _ => 255,
    }
}

fn warn_if_off_screen(fields: &mut Fields<'_, '_>, span: Span) {
    let screen = fields.context.screen;
    let is_off = |extent: crate::gfx::Rect| !extent.is_empty() && !extent.overlaps(screen.rect());
    if screen.area() > 0 && fields.extent.is_some_and(is_off) {
        let message = format!("this record lies wholly outside the {screen} screen");
        fields
            .context
            .faults
            .push(Fault::warning(span, message, "check its coordinates"));
    }
}

fn add_name(
    directory: &mut Directory,
    places: &HashMap<RecordKey, usize>,
    fields: &mut Fields<'_, '_>,
    key: RecordKey,
    name: Spanned<String>,
) {
    let (span, name) = (name.span(), name.into_inner());
    if !(1..=MAX_NAME).contains(&name.chars().count()) || name.contains(char::is_control) {
        let cure = format!("use 1 to {MAX_NAME} printable characters");
        fields.refuse("name", "this cannot be a name", cure);
    } else if let Err(holder) = directory.add_name(key, &name) {
        let message = format!("the name {name:?} is repeated: {holder} has it too");
        let fault = Fault::error(span, message, "give each record its own name");
        (fields.context.faults).push(fault.repeating(places.get(&holder).copied()));
    }
}
