//! Cures for text that is not TOML.

use crate::text_file::fault::{Fault, MAX_SHOWN};

const USUAL_CURE: &str =
    "correct the TOML here; write `key = value`, with text in quotes and lists in [ ]";
const IN_BRACKETS: &str = "write several values in square brackets, as [10, 20]";
const IN_QUOTES: &str = "put the text in quotes";

/// One fault a line: the parser's first complaint is the cause, and the rest follow from it.
pub fn syntax_faults(text: &str, errors: &[toml::de::Error]) -> Vec<Fault> {
    let mut errors: Vec<_> = errors.iter().collect();
    errors.sort_by_key(|error| error.span().map(|span| span.start));
    let mut faults = Vec::new();
    let mut line = 0..0;
    for error in errors {
        let at = error.span().map_or(0, |span| span.start);
        if line.contains(&at) {
            continue;
        }
        let (before, after) = text.split_at_checked(at).unwrap_or((text, ""));
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        line = start..at + after.find('\n').unwrap_or(after.len()) + 1;
        let source = text[start..].lines().next().unwrap_or_default();
        let message = error.message();
        let cure = if faults.len() >= MAX_SHOWN {
            String::new()
        } else if message.starts_with("duplicate key") {
            let key = error.span().and_then(|span| text.get(span));
            duplicate(key.unwrap_or_default(), source, &text[..start])
        } else {
            malformed(source, message).into()
        };
        faults.push(Fault::error(error.span(), message, cure));
    }
    faults
}

/// How a line defines a key.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// `key = ...`
    Value,
    /// `[key]`
    Table,
    /// `[[key]]`
    Record,
}

impl Form {
    fn of(key: &str, line: &str) -> Option<Self> {
        let line = line.trim_start();
        let name = line.trim_start_matches('[');
        let rest = name.trim_start().strip_prefix(key)?.trim_start();
        match (line.len() - name.len(), rest.chars().next()?) {
            (0, '=') => Some(Self::Value),
            (1, ']') => Some(Self::Table),
            (2, ']') => Some(Self::Record),
            _ => None,
        }
    }
}

/// The cure for a `key` that `line` defines again, after the lines `before`.
fn duplicate(key: &str, line: &str, before: &str) -> String {
    let second = Form::of(key, line);
    let lines = (1..).zip(before.lines());
    let mut earlier = lines.filter_map(|(number, line)| Some((number, Form::of(key, line)?)));
    // A heading clashes with something at the top level, and a value with its own table's.
    let first = match second {
        Some(Form::Value) => earlier.last(),
        _ => earlier.next(),
    };
    let (Some((number, first)), Some(second)) = (first, second) else {
        return format!("`{key}` is given twice in this table; keep one");
    };
    let is_in_record = || {
        let heading = before.lines().rfind(|line| line.starts_with('['));
        heading.is_some_and(|heading| heading.starts_with("[["))
    };
    match (first, second) {
        (Form::Value, Form::Record) => format!(
            "line {number} has `{key} = [...]`, which cannot be added to; put this record in that list, or start each one with [[{key}]]"
        ),
        (Form::Table, Form::Record) | (Form::Record, Form::Table) => format!(
            "line {number} has it too, in other brackets; start each record with [[{key}]], in double brackets"
        ),
        (Form::Table, Form::Table) => format!(
            "line {number} has [{key}] too; put the keys of both under one heading, or if these are records, start each with [[{key}]]"
        ),
        (Form::Value, Form::Value) if is_in_record() => format!(
            "line {number} has `{key}` too; keep one, or if another record starts here, give it a [[heading]] of its own"
        ),
        _ => format!("line {number} has `{key}` too; join the two, or keep one"),
    }
}

/// A line with its quoted text emptied and its comment left out, and whether a quote stays open.
fn outside_quotes(line: &str) -> (String, bool) {
    let (mut code, mut quote, mut is_escaped) = (String::new(), None, false);
    for character in line.chars() {
        match (quote, character) {
            (None, '#') => break,
            (None, '"' | '\'') => quote = Some(character),
            (None, _) => code.push(character),
            (Some(open), _) if open == character && !is_escaped => {
                quote = None;
                code.push_str("\"\"");
            }
            (Some(_), _) => {}
        }
        is_escaped = quote == Some('"') && character == '\\' && !is_escaped;
    }
    (code.trim_matches([' ', '\t']).into(), quote.is_some())
}

/// The cure for a line that the parser refused with `message`.
fn malformed(line: &str, message: &str) -> &'static str {
    let (code, is_unclosed) = outside_quotes(line);
    let is_of_escape = message.contains("escape") || message.contains("unicode");
    if code.contains(['“', '”', '‘', '’']) || (is_unclosed && line.contains(['”', '’']))
    {
        "write straight quotes, not curly ones"
    } else if line.contains('\\') && (is_unclosed || is_of_escape) {
        "a backslash in double quotes starts an escape; in a path write / instead"
    } else if code.ends_with('=') && line.replace(' ', "").contains("=#") {
        "put the colour in quotes, since # starts a comment"
    } else {
        foreign_characters(&code)
            .or(is_unclosed.then_some("close the quotes on this line"))
            .or_else(|| wrong_punctuation(&code))
            .or_else(|| wrong_word(&code, message))
            .unwrap_or(USUAL_CURE)
    }
}

/// The cure for characters that editors, input methods and other languages leave in `code`.
fn foreign_characters(code: &str) -> Option<&'static str> {
    let is_full_width = |c| ('\u{FF01}'..='\u{FF5E}').contains(&c) || "【】、".contains(c);
    Some(if code.starts_with("```") {
        "remove this line, which was copied along from Markdown"
    } else if code.contains("//") || code.contains("/*") || code.starts_with(';') {
        "start a comment with #, and put a path in quotes"
    } else if code.contains(['\u{A0}', '\u{202F}', '\u{3000}']) {
        "this line has a no-break or full-width space; type an ordinary one"
    } else if code.contains(['\u{200B}', '\u{FEFF}']) {
        "this line has an invisible character; type the line again"
    } else if code.contains(is_full_width) {
        "this line has full-width punctuation or digits; type them in ASCII"
    } else if code.contains(['\u{2212}', '–']) {
        "write a minus as the ASCII hyphen"
    } else {
        return None;
    })
}

fn wrong_punctuation(code: &str) -> Option<&'static str> {
    let count = |mark| code.matches(mark).count();
    let is_plain_key = code.contains('=') && !code.contains(['[', ']', '{', '}']);
    Some(if code.ends_with('=') {
        "give the key a value on the same line"
    } else if code.starts_with('[') && !code.contains(',') && count('[') != count(']') {
        "close the heading with as many brackets as open it"
    } else if code.ends_with(';') {
        "remove the semicolon"
    } else if code.contains(':') && (!code.contains('=') || code.contains('{')) {
        "write = between a key and its value, not a colon"
    } else if is_plain_key && (code.ends_with(',') || count('=') > 1) {
        "put each key on a line of its own, with no comma"
    } else if code.contains('(') || (is_plain_key && code.contains(',')) {
        IN_BRACKETS
    } else {
        return None;
    })
}

fn wrong_word(code: &str, message: &str) -> Option<&'static str> {
    const FLAGS: [&str; 6] = ["true", "false", "yes", "no", "on", "off"];
    const UNITS: [&str; 5] = ["px", "pt", "ms", "s", "%"];
    // Each value that is not in quotes, with the key that it follows.
    let items = code.split([',', '[', ']', '{', '}']);
    let mut items = items.map(|item| item.split_once('=').unwrap_or(("", item)));
    let cure = |(key, value): (&str, &str)| {
        let (key, value) = (key.trim(), value.trim());
        let is_number = value.starts_with(|c: char| c.is_ascii_digit());
        let is_hex = u8::from_str_radix(value.trim_end_matches('h'), 16).is_ok();
        Some(match value {
            "true" | "false" => return None,
            _ if FLAGS.contains(&&*value.to_lowercase()) => "write true or false, in lower case",
            _ if key == "opcode" && is_hex => "write hex with 0x before it, as 0xC1",
            _ if is_number && UNITS.iter().any(|unit| value.ends_with(unit)) => {
                "write the number alone, with no unit"
            }
            _ if is_number && value.contains('x') && !value.starts_with("0x") => IN_BRACKETS,
            _ if is_number && value.contains(' ') && code.contains('[') => {
                "put a comma between the items"
            }
            _ if value.starts_with(char::is_alphabetic) && !key.is_empty() => IN_QUOTES,
            _ => return None,
        })
    };
    let of_message = [
        (
            "leading zero",
            "leave out the leading zero, or write hex with 0x before it",
        ),
        (
            "missing comma",
            "put a comma between the items, or close the list above with ]",
        ),
        ("unclosed", "close each [ with ] and each { with }"),
        ("must be quoted", IN_QUOTES),
    ];
    let told = of_message.iter().find(|(words, _)| message.contains(words));
    items.find_map(cure).or(told.map(|(_, cure)| *cure))
}
