//! Reads what all records share: an id, a name, and a table to be found in.

use std::sync::Arc;

use foldhash::HashMap;
use toml::Spanned;

use super::record::Record;
use super::{Directory, MAX_NAME, Records};
use crate::protocol::{Kind, Opcode, RecordKey, Takes};
use crate::reader::{ActionList, Fields, Number, STRING, Value, schema};
use crate::text_file::fault::{Fault, Span};

/// Reads the arrays of tables at the top of the file.
pub struct Tables<'r, 'a, 'c> {
    pub root: &'r mut Fields<'a, 'c>,
    pub records: Records,
    pub directory: Directory,
    /// Where in the text each record starts.
    pub places: HashMap<RecordKey, usize>,
}

impl<'a> Tables<'_, 'a, '_> {
    /// Reads each record of a kind with `read`.
    pub(super) fn add<T: Record>(&mut self, kind: Kind, read: fn(&mut Fields<'_, '_>) -> T) {
        let records = self.read::<Arc<dyn Record>>(kind, &|fields| Arc::new(read(fields)));
        self.records.all.extend(records);
    }

    pub(super) fn add_macros(&mut self) {
        for (key, actions) in self.read(Kind::Macro, &|it| it.required("actions", ActionList)) {
            self.records.macros.insert(key.id, actions);
        }
    }

    fn read<T>(
        &mut self,
        kind: Kind,
        read: &dyn Fn(&mut Fields<'_, '_>) -> T,
    ) -> Vec<(RecordKey, T)> {
        let (name, opcode, mut table) = (kind.row().table, kind.opcode(), Vec::new());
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
        let as_table = |it: &'a Value<'a>| Some((it.get_ref().as_table()?, it.span()));
        let records = value.get_ref().as_array();
        let records = records.and_then(|all| all.iter().map(as_table).collect::<Option<Vec<_>>>());
        let Some(records) = records else {
            let cure = format!("start each record with {what}, in double brackets");
            self.root
                .refuse(name, format!("`{name}` is not a list of records"), cure);
            self.root.context.skip_records(value);
            return table;
        };
        let mut repeats = Vec::new();
        self.root.context.path.push(name);
        for (record, span) in records {
            Fields::read(record, span.clone(), &what, self.root.context, |fields| {
                let (id, name) = identity(fields, opcode);
                let noted = fields.context.faults.count();
                let record = read(fields);
                if fields.context.faults.count() == noted {
                    warn_if_off_screen(fields, span.clone());
                }
                if let Some(key) = id.map(|id| RecordKey::new(fields.state.opcode, id)) {
                    if self.directory.add(key) {
                        self.places.insert(key, span.start);
                    } else {
                        repeats.push((key, fields.span("id")));
                    }
                    if let Some(name) = name {
                        add_name(&mut self.directory, &self.places, fields, key, name);
                    }
                    table.push((key, record));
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
            let opcode = key.opcode;
            let ids = untried.entry(opcode).or_insert(0..=highest_id(opcode));
            let cure = match ids.find(|id| !self.directory.contains(RecordKey::new(opcode, *id))) {
                Some(free) => format!("give this one another id; {free} is free"),
                None => format!("remove a record, since opcode {opcode} has no id left"),
            };
            let message = format!("the id is repeated: there is already {key}");
            let fault = Fault::error(span, message, cure).repeating(self.places.get(&key).copied());
            self.root.context.faults.push(fault);
        }
    }
}

/// Reads `id` and `name`.
fn identity(fields: &mut Fields<'_, '_>, opcode: Opcode) -> (Option<u16>, Option<Spanned<String>>) {
    fields.state.opcode = opcode;
    let id = fields.try_required("id", Number(0..=highest_id(opcode)));
    (id, fields.optional("name", STRING))
}

fn highest_id(opcode: Opcode) -> u16 {
    match opcode.takes() {
        Some(Takes::Image) => u16::MAX,
        // The id's top bit says whether it repeats.
        Some(Takes::Repeat) => 127,
        _ => 255,
    }
}

fn warn_if_off_screen(fields: &mut Fields<'_, '_>, span: Span) {
    let screen = fields.context.screen;
    let is_off = |extent: crate::gfx::Rect| !extent.is_empty() && !extent.overlaps(screen.rect());
    if screen.area() > 0 && fields.state.extent.is_some_and(is_off) {
        let message = format!("this record lies wholly outside the {screen} screen");
        let fault = Fault::warning(span, message, "check its coordinates");
        fields.context.faults.push(fault);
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
        let earlier = places.get(&holder).copied();
        fields.context.faults.push(fault.repeating(earlier));
    }
}
