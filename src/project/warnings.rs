//! Mistakes that load, and that show only once the whole project is read.
//!
//! The readers of the records warn of those that lie within one record.

use std::collections::BTreeMap;

use toml::Spanned;

use super::Project;
use crate::assets::Library;
use crate::gfx::Rect;
use crate::protocol::levetop::parse_command;
use crate::protocol::{Command, RecordKey, Value, hex};
use crate::records::{Button, Dot, Font, GlyphText, Keys, Text, needs_shaping};
use crate::text_file::fault::{Fault, Faults, Span};

/// Warns of actions that will run, but not as their author meant.
pub(super) fn check_actions(
    project: &Project,
    library: &Library,
    written: &[Vec<Spanned<String>>],
    faults: &mut Faults,
) {
    for (bodies, actions) in project.actions.iter().zip(written) {
        // The buttons that this list has shown, each with the rectangle of its `pressed` picture.
        let mut buttons = BTreeMap::new();
        for (body, action) in bodies.iter().zip(actions) {
            let Ok(command) = parse_command(body) else {
                continue;
            };
            if let Command::Show(key, _) = command
                && let Some(button) = project.records.get::<Button>(key)
                && let Some(size) = button.pressed.and_then(|picture| library.size(picture))
            {
                buttons.insert(key, Rect::new(button.placed.at, size));
            }
            let fault = check_action(project, command, action)
                .or_else(|| hidden_label(project, command, &buttons, action.span()));
            if let Some(fault) = fault {
                faults.push(fault);
            }
        }
    }
}

/// The warning for a text that one of the `buttons` would hide while it is held.
fn hidden_label(
    project: &Project,
    command: Command<'_>,
    buttons: &BTreeMap<RecordKey, Rect>,
    span: Span,
) -> Option<Fault> {
    let (records, directory) = (&project.records, &project.directory);
    let Command::Show(record, Value::Text([_, ..])) = command else {
        return None;
    };
    let at = records.get::<Text>(record)?.frame.at;
    let (button, _) = buttons.iter().find(|(_, rect)| rect.contains(at))?;
    let above = records.get::<Button>(*button)?.above.keys();
    let id = button.id;
    let cure = match directory.name(record) {
        Some(name) => format!("add {name:?} to a list `above` in that button"),
        None => "give the text a `name`, and add that to a list `above` in that button".into(),
    };
    let message = format!(
        "this text lies on button {id}, whose `pressed` picture hides it while that is held"
    );
    (!above.contains(&record)).then(|| Fault::warning(span, message, cure))
}

fn check_action(
    project: &Project,
    command: Command<'_>,
    action: &Spanned<String>,
) -> Option<Fault> {
    let (records, span) = (&project.records, action.span());
    match command {
        Command::Show(record, Value::Text(text)) => {
            let text = project.screen.encoding.decode(text);
            if let Some(GlyphText::Pictures(pictures)) = records.get(record) {
                let is_lacking = |one: &char| *one != ' ' && !pictures.glyphs.contains_key(one);
                let lacking = text.chars().find(is_lacking)?;
                let message =
                    format!("this action will be refused: {record} has no glyph for {lacking:?}");
                let cure = "add a picture for it to `glyphs`";
                return Some(Fault::warning(span, message, cure));
            }
            // Whoever writes it in hex has put the letters in order themselves.
            needs_shaping(&text, span).filter(|_| hex::parse(action.get_ref()).is_err())
        }
        Command::Show(key, Value::None) if records.get::<Dot>(key)?.at.is_none() => {
            let message = "this action will be refused: the point has no place";
            let cure = "give the record `at`, or write x and y after its name";
            Some(Fault::warning(span, message, cure))
        }
        _ => None,
    }
}

impl Project {
    /// Warnings of what a project may leave out, though few mean to. They are for its author, so
    /// the daemon does not repeat them at each start.
    pub fn omissions(&self) -> Vec<Fault> {
        let (records, mut faults) = (&self.records, Vec::new());
        if self.directory.len() > 0 && records.macro_actions(0).is_err() {
            faults.push(Fault::warning(
                None,
                "there is no macro 0, so the screen is blank until the host draws, and what the host sends while the board boots is lost",
                "add a [[macro]] with `id = 0` whose `actions` draw the first page, or with `actions = []` if the host does that",
            ));
        }
        let has_text = records.all::<Text>().any(|_| true)
            || records.all::<Font>().any(|_| true)
            || records.all::<Keys>().any(|keys| keys.is_keyboard)
            || records.all().any(|record| match record {
                GlyphText::Pictures(pictures) => !pictures.glyphs.keys().all(char::is_ascii),
                GlyphText::Font(_) => true,
            });
        if has_text && !self.screen.encoding.is_declared() {
            faults.push(Fault::warning(
                None,
                "there is no `encoding`, so text on the wire is GBK, as on the chips; a host that sends \"°C\" in UTF-8 would get \"掳C\"",
                "add `encoding = \"utf-8\"` under [screen], or `encoding = \"gbk\"` if the host sends that",
            ));
        }
        faults
    }

    /// Whether a command's text seems to be UTF-8 that is read as GBK for want of an `encoding`.
    pub fn misreads_utf8(&self, body: &[u8]) -> bool {
        if self.screen.encoding.is_declared() {
            return false;
        }
        let text = match parse_command(body) {
            Ok(Command::Show(_, Value::Text(text))) => text,
            Ok(Command::Show(_, Value::TextBox(text_box))) => text_box.text,
            _ => return false,
        };
        !text.is_ascii() && str::from_utf8(text).is_ok()
    }
}
