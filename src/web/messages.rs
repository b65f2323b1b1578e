//! What the page and the daemon say to each other. Both come from one binary, so it has no version.

use serde::Deserialize;
use serde_json::{Value, json};

use super::records;
use crate::control::{PanelControl, Scene};
use crate::gfx::{Canvas, Rect};
use crate::project::{Project, describe_reply};
use crate::protocol::hex::{self, Hex};
use crate::protocol::levetop::frame::check_length;
use crate::protocol::{Opcode, RecordKey, Refusal};

/// A message from the page. `Ready` means that it has drawn the last update and wants another.
/// The reply to `Run` has the same `tag`.
#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum Request {
    Ready,
    Down { x: u16, y: u16 },
    Move { x: u16, y: u16 },
    Up,
    Cancel,
    Run { tag: u32, command: Command },
}

/// A command, as the console or a record's control gives it.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum Command {
    Hex(String),
    Record { opcode: u8, id: u16, value: String },
}

impl Command {
    /// The command's body. The error is a message for the user.
    pub fn body(&self, project: &Project) -> Result<Vec<u8>, String> {
        let body = match self {
            Self::Hex(text) => hex::parse(text).map_err(|error| error.to_string())?,
            Self::Record { opcode, id, value } => project
                .command_for(RecordKey::new(Opcode(*opcode), *id), value)
                .map_err(|wanted| format!("this record takes {wanted}"))?,
        };
        check_length(body.len()).map_err(|error| error.to_string())?;
        Ok(body)
    }
}

/// The answer to a command that ran.
pub fn reply(tag: u32, reply: &[u8], refusal: Option<&Refusal>) -> Value {
    json!({
        "type": "reply",
        "tag": tag,
        "hex": Hex(reply).to_string(),
        "words": refusal.map_or_else(|| describe_reply(reply), |cause| format!("refused: {cause}")),
        "failed": refusal.is_some(),
    })
}

/// The answer to a command that could not be run.
pub fn failure(tag: u32, words: &str) -> Value {
    json!({ "type": "reply", "tag": tag, "hex": "", "words": words, "failed": true })
}

/// Appends an area: left, top, width and height, then its RGB565 rows. All is little-endian.
pub fn add_pixels(message: &mut Vec<u8>, area: Rect, canvas: &Canvas) {
    message.reserve(8 + 2 * area.area());
    for number in [area.left, area.top, area.width(), area.height()] {
        message.extend((number as u16).to_le_bytes());
    }
    for row in canvas.rows(area) {
        if cfg!(target_endian = "little") {
            message.extend_from_slice(bytemuck::cast_slice(row));
        } else {
            message.extend(row.iter().flat_map(|pixel| pixel.to_le_bytes()));
        }
    }
}

/// The parts of `scene` that a viewer lacks if it has `known`. The others are null.
pub fn update(panel: &dyn PanelControl, scene: &Scene, known: Option<&Scene>) -> Value {
    let project = panel.engine().project();
    let is_new = known.is_none_or(|known| known.loads != scene.loads);
    let has_moved = is_new || known.is_none_or(|known| known.touch_areas != scene.touch_areas);
    let area = |(key, rect): &(RecordKey, Rect)| {
        json!({
            "kind": key.opcode.name(),
            "id": key.id,
            "name": project.directory.name(*key),
            "rect": [rect.left, rect.top, rect.width(), rect.height()],
        })
    };
    let (devices, counters) = (&scene.state.devices, &scene.state.counters);
    json!({
        "type": "update",
        "size": [scene.size.width, scene.size.height],
        "backlight": scene.backlight,
        "link": {
            "port": devices.serial,
            "frames": counters.frames,
            "crcErrors": counters.crc_errors,
            "strayBytes": counters.discarded_bytes,
        },
        "areas": has_moved.then(|| scene.touch_areas.iter().map(area).collect::<Vec<_>>()),
        "project": is_new.then(|| describe_project(panel, &devices.project)),
    })
}

fn describe_project(panel: &dyn PanelControl, name: &str) -> Value {
    let last_load = panel.last_load();
    let report = last_load.map(|(Ok(report) | Err(report))| report);
    json!({
        "name": name,
        "runs": panel.engine().has_project(),
        "faulty": last_load.is_some_and(Result::is_err),
        "report": report.filter(|report| !report.is_empty()).map(ToString::to_string),
        "records": records::list(panel.engine().project()),
    })
}
