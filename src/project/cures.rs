//! Cures for an action that is no command of the project.
//!
//! A cure must work if it is followed. Where none is certain, it lists the choices instead.

use crate::project::Project;
use crate::protocol::hex::{self, Hex};
use crate::protocol::levetop::parse_command;
use crate::protocol::{Opcode, RecordKey, Refusal, Takes};
use crate::text_file::spelling::Speller;

/// What is wrong, and what to do.
pub type MessageAndCure = (String, String);

/// No more words of an action are looked at.
const MAX_WORDS: usize = 32;

const ONE_EACH: &str = "give each action its own quotes, as in [\"home\", \"BA 08\"]";

/// The cure for an action that neither starts with a name nor is hex.
pub fn unknown_action(project: &Project, text: &str, speller: &mut Speller) -> MessageAndCure {
    let words: Vec<_> = split(text).take(MAX_WORDS).collect();
    let Some(&first) = words.first() else {
        return ("this action is empty".into(), "remove it".into());
    };
    let is_opcode = byte(first).is_some_and(|opcode| is_known(Opcode(opcode)));
    // A lone word of letters, such as "add", is a name.
    if is_opcode && (words.len() > 1 || first.contains(|c: char| c.is_ascii_digit())) {
        let message = "this action is not whole bytes of hex".into();
        return (message, mistaken_hex(project, text, &words));
    }
    let cure = in_other_notation(project, text.trim()).unwrap_or_else(|| {
        let names = || project.directory.names();
        // A name may have spaces.
        match speller.nearest(first, names()).or_else(|| speller.nearest(text, names())) {
            Some(similar) => format!("did you mean {similar:?}?"),
            None => format!(
                "give the record that is meant `name = {first:?}`, or write a command in hex such as \"80 00\""
            ),
        }
    });
    (format!("no record is called {first:?}"), cure)
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == ','
}

fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_separator).filter(|word| !word.is_empty())
}

/// The rest of a `text` whose first word is `word`.
fn after_word<'a>(text: &'a str, word: &str) -> &'a str {
    let rest = text.split_once(word).map_or(text, |(_, rest)| rest);
    rest.trim_start_matches(is_separator)
}

fn is_known(opcode: Opcode) -> bool {
    parse_command(&[opcode.0]) != Err(Refusal::UnknownOpcode(opcode))
}

/// The digits of `0x1F` or `1Fh`.
fn digits(word: &str) -> &str {
    let word = word.trim_start_matches("0x").trim_start_matches("0X");
    word.trim_end_matches(['h', 'H'])
}

/// A word of exactly two hex digits.
fn byte(word: &str) -> Option<u8> {
    let [byte] = hex::parse(digits(word)).ok()?.try_into().ok()?;
    Some(byte)
}

/// Whether the project would take `body` as an action.
fn is_usable(project: &Project, body: &[u8]) -> bool {
    parse_command(body).is_ok_and(|command| {
        command
            .record()
            .is_none_or(|key| project.directory.contains(key))
    })
}

fn did_you_mean(body: &[u8]) -> String {
    format!("did you mean \"{}\"?", Hex(body))
}

/// The cure for `"BA 8"`, `"CC 100"` and `"C0 00 Hello"`. The first of the `words` is an opcode.
fn mistaken_hex(project: &Project, text: &str, words: &[&str]) -> String {
    if let [first, second, _, ..] = words
        && let (Some(opcode), Some(id)) = (byte(first).map(Opcode), byte(second))
        && matches!(opcode.takes(), Some(Takes::Text | Takes::Data))
    {
        let value = after_word(after_word(text, first), second);
        let value = value.trim_matches(['"', '\'']);
        return match project.directory.name(RecordKey::new(opcode, id)) {
            Some(name) => format!(
                "write text after the record's name: {:?}",
                format!("{name} {value}")
            ),
            None => "give the record a `name`, and write that, a space and the text".into(),
        };
    }
    // What is not hex may be a decimal number, for a field of one byte or of two.
    let read = |is_wide: bool| {
        let bytes = |(index, word): (usize, &&str)| {
            let is_value = is_wide && index > 1;
            match (hex::parse(digits(word)), digits(word).parse::<u16>()) {
                (Ok(bytes), _) => Some(bytes),
                (_, Ok(number)) if is_value || number > 0xFF => Some(number.to_be_bytes().into()),
                (_, Ok(number)) => Some(vec![number as u8]),
                (_, Err(_)) => hex::parse(&format!("0{}", digits(word))).ok(),
            }
        };
        let parts: Option<Vec<_>> = words.iter().enumerate().map(bytes).collect();
        parts
            .map(|parts| parts.concat())
            .filter(|body| is_usable(project, body))
    };
    let rule = "write each byte as two hex digits, so that 8 is 08 and 100 is 64";
    match read(false)
        .or_else(|| read(true))
        .filter(|_| words.len() < MAX_WORDS)
    {
        Some(body) => format!("{rule}; {}", did_you_mean(&body)),
        None => rule.into(),
    }
}

/// The cure for `"status=Hello"`, `"show home"` and `"delay 100"`.
fn in_other_notation(project: &Project, text: &str) -> Option<String> {
    let is_punctuation = |c: char| " =:().,;\t\"'".contains(c);
    let (head, rest) = text.split_once(is_punctuation).unwrap_or((text, ""));
    let rest = rest.trim_matches(is_punctuation);
    let directory = &project.directory;
    if directory.key(head).is_some() {
        // In `status.text = Hello` the value follows a property.
        let value = rest.split_once('=').map_or(rest, |(_, value)| value);
        let value = value.trim_matches(is_punctuation);
        return Some(match (value, project.command(head, value)) {
            _ if directory.key(value).is_some() => ONE_EACH.into(),
            ("", _) | (_, Err(_)) => format!("did you mean {head:?}?"),
            (_, Ok(_)) => format!("did you mean {:?}?", format!("{head} {value}")),
        });
    }
    match (head.to_lowercase().as_str(), directory.key(rest)) {
        ("show" | "draw" | "goto" | "page" | "open" | "play" | "run" | "call", Some(_)) => {
            Some(format!("write the name alone: {rest:?}"))
        }
        ("hide" | "close" | "stop" | "remove" | "erase" | "clear", Some(key)) => removal(key, rest),
        ("delay" | "wait" | "sleep" | "pause", _) => {
            Some("remove it; actions cannot wait, so the host must send the later ones".into())
        }
        ("brightness" | "backlight" | "dim", _) => {
            Some("write \"BA\" and a level in hex, from \"BA 00\" to \"BA 0F\"".into())
        }
        _ => None,
    }
}

/// How to take the record called `name` off the screen.
fn removal(key: RecordKey, name: &str) -> Option<String> {
    if matches!(key.opcode.takes(), Some(Takes::Text | Takes::Data)) {
        return Some(format!("the name alone clears it: {name:?}"));
    }
    Some(did_you_mean(&[key.opcode.remover()?.0, key.id as u8]))
}

/// The cure for the record called `name`, which does not take `value`.
pub fn bad_value(project: &Project, name: &str, key: RecordKey, value: &str) -> String {
    if key.opcode.takes() == Some(Takes::Text) {
        let verb = match project.screen.encoding.is_declared() {
            true => "change to",
            false => "add",
        };
        return format!(
            "{verb} `encoding = \"utf-8\"` under [screen]; the host must then send UTF-8 too"
        );
    }
    if split(value)
        .take(MAX_WORDS)
        .any(|word| project.directory.key(word).is_some())
    {
        return ONE_EACH.into();
    }
    match ["", "50", "10 20"]
        .into_iter()
        .find(|value| project.command(name, value).is_ok())
    {
        Some("") if key.opcode.takes() == Some(Takes::Place) => {
            format!("write it as \"{name} 10 20\"")
        }
        Some("") => format!("write the name alone: {name:?}"),
        Some(value) => format!("write it as {:?}", format!("{name} {value}")),
        None => "remove this action".into(),
    }
}

/// The cure for hex that is no command.
pub fn bad_command(project: &Project, body: &[u8], refusal: &Refusal) -> String {
    if let [0xAA, inner @ .., _, _, 0xE4, 0x1B, 0x11, 0xEE] = body {
        let inner = Hex(inner);
        return format!("leave out the frame's start, CRC and tail: \"{inner}\"");
    }
    let opcode = Opcode(body.first().copied().unwrap_or_default());
    match (refusal, body) {
        (Refusal::TooShort { .. }, &[_, id, value])
            if is_usable(project, &[opcode.0, id, 0, value]) =>
        {
            let question = did_you_mean(&[opcode.0, id, 0, value]);
            format!("the value has two bytes; {question}")
        }
        (Refusal::TooLong { surplus }, _) if is_usable(project, &body[body.len() - surplus..]) => {
            ONE_EACH.into()
        }
        (Refusal::OutOfRange { max, .. }, _) => format!("values are in hex; write 00 to {max:02X}"),
        (Refusal::UnknownOpcode(_), _) => {
            "write a record's name, or start with an opcode of the protocol reference".into()
        }
        _ => format!(
            "look up the fields of {opcode} ({}) in the protocol reference",
            opcode.name()
        ),
    }
}

/// The cure for a command that needs `key`, which the project lacks.
pub fn missing_record(project: &Project, key: RecordKey) -> String {
    let directory = &project.directory;
    let call = |other: RecordKey| match directory.name(other) {
        Some(name) => format!("write its name, {name:?}"),
        None => format!("write {} {:02X}", other.opcode, other.id),
    };
    if let Some(other) = directory.namesake(key) {
        let (call, opcode) = (call(other), key.opcode);
        return format!("there is {other}; {call}, or give it `opcode = 0x{opcode}`");
    }
    let as_decimal = format!("{:X}", key.id).parse::<u16>().ok();
    match as_decimal.map(|id| RecordKey::new(key.opcode, id)) {
        Some(other) if directory.contains(other) => {
            format!("ids are in hex here; for {other}, {}", call(other))
        }
        _ => "add the record, or correct the id".into(),
    }
}
