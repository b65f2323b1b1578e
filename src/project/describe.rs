//! Traffic in words, with the project's names.

use super::Project;
use crate::protocol::levetop::{Status, parse_command, parse_event};
use crate::protocol::{Command, Event, Opcode, RecordKey, Value};

/// The most characters of a text that are shown.
const MAX_QUOTED: usize = 60;

impl Project {
    /// What a body from the host asks for.
    pub fn describe_command(&self, body: &[u8]) -> String {
        let opcode = Opcode(body.first().copied().unwrap_or(0));
        let Ok(command) = parse_command(body) else {
            return opcode.name().into();
        };
        let value = match command {
            Command::Show(_, value) => self.describe_value(value),
            Command::Brightness(level) | Command::Volume(level) => level.to_string(),
            _ => String::new(),
        };
        let record = command
            .record()
            .map(|key| self.label(key))
            .unwrap_or_default();
        join(&[opcode.name(), &record, &value])
    }

    fn describe_value(&self, value: Value<'_>) -> String {
        match value {
            Value::Text(text) | Value::Data(text) => self.quote(text),
            Value::TextBox(text_box) => self.quote(text_box.text),
            Value::Number(number) => number.to_string(),
            Value::Arc { start, sweep } => format!("from {start} by {sweep} degrees"),
            Value::Place((x, y)) | Value::Image((x, y), _) => format!("at {x}, {y}"),
            Value::None | Value::Repeat(_) | Value::Window(_) => String::new(),
        }
    }

    /// What a body from the panel says, where it is not known to be a reply.
    pub fn describe_message(&self, body: &[u8]) -> String {
        match parse_event(body) {
            Some(event) => self.describe_event(&event),
            None => describe_reply(body),
        }
    }

    /// What an event says. This includes what was typed, so it is not for the log as it stands.
    pub fn describe_event(&self, event: &Event) -> String {
        let about = |opcode: Opcode, id: u8, what: &str| {
            join(&[opcode.name(), &self.label(RecordKey::new(opcode, id)), what])
        };
        match *event {
            Event::Started => "started".into(),
            Event::Slid { opcode, id, value } => about(opcode, id, &format!("at {value}")),
            Event::Paged { page } => format!("pager on page {page}"),
            Event::Swiped { id, direction, .. } => about(Opcode::SWIPE, id, direction.name()),
            Event::Typed { id, ascii } => {
                about(Opcode::KEYPAD, id, &format!("key {:?}", char::from(ascii)))
            }
            Event::KeyRefused { id, ascii } => about(
                Opcode::KEYPAD,
                id,
                &format!("key {:?} refused", char::from(ascii)),
            ),
            Event::Entered {
                opcode,
                id,
                ref text,
            } => {
                let text = match opcode {
                    Opcode::KEYPAD => format!("\"{}\"", text.escape_ascii()),
                    _ => self.quote(text),
                };
                about(opcode, id, &format!("entered {text}"))
            }
            Event::Cancelled { opcode, id } => about(opcode, id, "cancelled"),
            Event::Touched {
                opcode,
                id,
                pressed,
                ..
            } => about(opcode, id, if pressed { "pressed" } else { "released" }),
        }
    }

    /// That something was entered on a keypad or keyboard, but not what.
    pub fn describe_secret_entry(&self, key: RecordKey) -> String {
        join(&[
            key.opcode.name(),
            &self.label(key),
            "entered; the text is not logged",
        ])
    }

    fn label(&self, key: RecordKey) -> String {
        match self.directory.name(key) {
            Some(name) => format!("{} ({name})", key.id),
            None => key.id.to_string(),
        }
    }

    /// Quoted and escaped, so that text from the wire cannot pass for anything else.
    fn quote(&self, text: &[u8]) -> String {
        let text = self.screen.encoding.decode(text);
        let shown: String = text.chars().take(MAX_QUOTED).collect();
        format!(
            "{shown:?}{}",
            if shown.len() < text.len() { "..." } else { "" }
        )
    }
}

/// What a reply says.
pub fn describe_reply(reply: &[u8]) -> String {
    let opcode = Opcode(reply.first().copied().unwrap_or(0));
    let status = Status::of(reply);
    let words = match (opcode, reply, status) {
        (Opcode::READ_REGISTER, &[_, value, _], Some(Status::Done)) => {
            format!("the value is {value}")
        }
        (Opcode::READ_CLOCK, &[_, _, year, month, day, hour, minute, second, _, _], _) => {
            format!(
                "{}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}",
                2000 + u16::from(year)
            )
        }
        (_, _, Some(status)) => status.words().into(),
        (_, _, None) => "unknown status".into(),
    };
    format!("{}: {words}", opcode.name())
}

fn join(parts: &[&str]) -> String {
    parts
        .iter()
        .copied()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}
