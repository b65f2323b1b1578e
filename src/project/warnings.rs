//! Mistakes that load, and that show only once the whole project is read.
//!
//! The readers of the records warn of those that lie within one record.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use toml::Spanned;

use super::fault::{Fault, Faults, Span};
use super::records::GlyphText;
use super::{Library, Project};
use crate::gfx::Rect;
use crate::protocol::{Command, hex};

/// Scripts whose letters join, move or run from right to left.
const SHAPED_SCRIPTS: [(&str, RangeInclusive<char>); 9] = [
    ("Hebrew", '\u{5D0}'..='\u{5EA}'),
    ("Arabic", '\u{620}'..='\u{65F}'),
    ("Arabic", '\u{671}'..='\u{6D3}'),
    ("an Indic script", '\u{900}'..='\u{DFF}'),
    ("Thai", '\u{E01}'..='\u{E3A}'),
    ("Lao", '\u{E81}'..='\u{ECD}'),
    ("Tibetan", '\u{F40}'..='\u{FBC}'),
    ("Burmese", '\u{1000}'..='\u{103F}'),
    ("Khmer", '\u{1780}'..='\u{17D3}'),
];

/// The warning for `text` at `span`, if a font cannot draw it letter by letter.
pub(super) fn needs_shaping(text: &str, span: Span) -> Option<Fault> {
    let script = |letter| {
        SHAPED_SCRIPTS
            .iter()
            .find(|(_, range)| range.contains(&letter))
    };
    let (script, _) = text.chars().find_map(script)?;
    Some(Fault::warning(
        span,
        format!(
            "this text is in {script}, and paneld sets letters one by one from left to right, with no shaping"
        ),
        "draw the text into a picture, and show that",
    ))
}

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
            let Ok(command) = Command::parse(body) else {
                continue;
            };
            if let Command::Button(id) = command
                && let Ok(button) = project.records.buttons.get(id)
                && let Some(size) = button.pressed.and_then(|picture| library.size(picture))
            {
                buttons.insert(id, Rect::new(button.placed.at, size));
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
    buttons: &BTreeMap<u8, Rect>,
    span: Span,
) -> Option<Fault> {
    let (records, directory) = (&project.records, &project.directory);
    let Command::Text {
        record,
        text: [_, ..],
    } = command
    else {
        return None;
    };
    let at = records.texts.find(record).ok()?.frame.at;
    let (id, _) = buttons.iter().find(|(_, rect)| rect.contains(at))?;
    let above = records.buttons.get(*id).ok()?.above.keys(directory);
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
        Command::Text { record, text } | Command::GlyphText { record, text } => {
            let text = project.screen.encoding.decode(text);
            if let Ok(GlyphText::Pictures(pictures)) = records.glyph_texts.find(record) {
                let is_lacking = |one: &char| *one != ' ' && !pictures.glyphs.contains_key(one);
                let lacking = text.chars().find(is_lacking)?;
                let message =
                    format!("this action will be refused: {record} has no glyph for {lacking:?}");
                return Some(Fault::warning(
                    span,
                    message,
                    "add a picture for it to `glyphs`",
                ));
            }
            // Whoever writes it in hex has put the letters in order themselves.
            needs_shaping(&text, span).filter(|_| hex::parse(action.get_ref()).is_err())
        }
        Command::Point { id, at: None } if records.points.get(id).ok()?.at.is_none() => {
            Some(Fault::warning(
                span,
                "this action will be refused: the point has no place",
                "give the record `at`, or write x and y after its name",
            ))
        }
        _ => None,
    }
}

impl Project {
    /// Warnings of what a project may leave out, though few mean to. They are for its author, so
    /// the daemon does not repeat them at each start.
    pub fn omissions(&self) -> Vec<Fault> {
        let (records, mut faults) = (&self.records, Vec::new());
        if self.directory.len() > 0 && records.macros.get(0u8).is_err() {
            faults.push(Fault::warning(
                None,
                "there is no macro 0, so the screen is blank until the host draws, and what the host sends while the board boots is lost",
                "add a [[macro]] with `id = 0` whose `actions` draw the first page, or with `actions = []` if the host does that",
            ));
        }
        let has_text = records.texts.any(|_| true)
            || records.fonts.any(|_| true)
            || records.keys.any(|keys| keys.is_keyboard)
            || records.glyph_texts.any(|record| match record {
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
        let text = match Command::parse(body) {
            Ok(Command::Text { text, .. } | Command::GlyphText { text, .. }) => text,
            Ok(Command::TextBox(text_box)) => text_box.text,
            _ => return false,
        };
        !text.is_ascii() && str::from_utf8(text).is_ok()
    }
}
