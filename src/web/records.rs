//! The project's records, each with the control that fits it.

use serde::Serialize;

use crate::project::Project;
use crate::protocol::{Opcode, RecordKey};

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
    Number { max: i32, prefix: String },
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
            remove: removing_opcode(key.opcode).map(|opcode| opcode.0),
        })
        .collect()
}

fn control(project: &Project, key: RecordKey) -> Control {
    let number = |max| Control::Number {
        max,
        prefix: String::new(),
    };
    match key.opcode {
        Opcode::BAR => match project.records.bars.find(key) {
            Ok(bar) => number(bar.max.map_or(bar.length(), i32::from)),
            Err(_) => number(0),
        },
        Opcode::NEEDLE => number(359),
        // The slider fills the ring's track, if it has one.
        Opcode::RING => match project.records.rings.find(key).map(|ring| ring.track) {
            Ok(Some((_, arc))) => Control::Number {
                max: arc.sweep as i32,
                prefix: format!("{} ", (arc.start as i32).rem_euclid(360)),
            },
            _ => number(360),
        },
        Opcode::IMAGE | Opcode::POINT => Control::Place,
        Opcode::QR => Control::Text,
        opcode if opcode.is_any_text() => Control::Text,
        _ => Control::Nothing,
    }
}

fn removing_opcode(opcode: Opcode) -> Option<Opcode> {
    Some(match opcode {
        Opcode::PICTURE => Opcode::ERASE_PICTURE,
        Opcode::SLIDESHOW => Opcode::STOP_SLIDESHOW,
        Opcode::GIF => Opcode::STOP_GIF,
        Opcode::SCROLL => Opcode::STOP_SCROLL,
        Opcode::SLIDER => Opcode::REMOVE_SLIDER,
        Opcode::RING_SLIDER => Opcode::REMOVE_RING_SLIDER,
        Opcode::BUTTON => Opcode::REMOVE_BUTTON,
        Opcode::AREA => Opcode::REMOVE_AREA,
        Opcode::KEYPAD => Opcode::CLOSE_KEYPAD,
        Opcode::KEYBOARD => Opcode::CLOSE_KEYBOARD,
        Opcode::CAMERA => Opcode::HIDE_CAMERA,
        _ => return None,
    })
}
