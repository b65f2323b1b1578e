//! The project's records, each with the control that fits it.

use serde::Serialize;

use crate::project::Project;
use crate::protocol::{Opcode, RecordKey, Takes, Value};

/// One row of the page's list.
#[derive(Serialize)]
pub struct Record {
    opcode: u8,
    id: u16,
    kind: &'static str,
    name: Option<String>,
    #[serde(flatten)]
    control: Control,
    /// The opcode that takes it off the screen.
    remove: Option<u8>,
}

/// The kind of value that a record takes. A `prefix` goes in front of the number.
#[derive(Serialize)]
#[serde(tag = "control", rename_all = "lowercase")]
enum Control {
    Nothing,
    Text,
    Number { max: u16, prefix: String },
    Place,
}

/// Every record that a command can show.
pub fn list(project: &Project) -> Vec<Record> {
    let keys = project.directory.keys();
    keys.filter(|key| key.opcode != Opcode::TEXT_BOX)
        .map(|key| Record {
            opcode: key.opcode.0,
            id: key.id,
            kind: key.opcode.name(),
            name: project.directory.name(key).map(str::to_owned),
            control: control(project, key),
            remove: key.opcode.remover().map(|opcode| opcode.0),
        })
        .collect()
}

fn control(project: &Project, key: RecordKey) -> Control {
    let number = |max, prefix| Control::Number { max, prefix };
    match key.opcode.takes().unwrap_or(Takes::Nothing) {
        Takes::Nothing | Takes::Repeat | Takes::TextBox => Control::Nothing,
        Takes::Text | Takes::Data => Control::Text,
        Takes::Place | Takes::Image => Control::Place,
        Takes::Number | Takes::Arc => match project.records.find(key).map(|it| it.full_value()) {
            Ok(Value::Arc { start, sweep }) => number(sweep, format!("{start} ")),
            Ok(Value::Number(max)) => number(max, String::new()),
            _ => number(u16::MAX, String::new()),
        },
    }
}
