//! From the bytes of an ini to its lines, each classified by its form.

use anyhow::{bail, ensure};
use encoding_rs::{Encoding, GBK};

use crate::gfx::Size;
use crate::protocol::Opcode;
use crate::text_file::{self, TextFileError};

/// The largest ini that is read.
pub const MAX_BYTES: usize = 1 << 20;

/// The most lines that are not blank. Every id of every opcode would need fewer.
const MAX_LINES: usize = 20_000;

/// The largest coordinate or length of a project.
pub const MAX_PIXELS: i32 = 8192;

/// A line that is not blank.
pub struct Line {
    /// The line's number, from 1.
    pub number: usize,
    /// All of it, with the lines that continue it, after [`to_ascii_forms`].
    pub text: String,
    /// What follows its `//`.
    pub comment: String,
    pub content: Content,
}

/// What a line holds besides its comment.
pub enum Content {
    /// A comment alone, or a section's heading.
    Nothing,
    Command(Definition),
    /// Anything else. A line with no `=` or `:` is all value.
    Setting {
        key: String,
        value: String,
    },
}

/// `80h #01: 1, 0, 50, 30`
pub struct Definition {
    pub opcode: Opcode,
    /// As written, since its base depends on the whole file.
    pub id: String,
    pub values: Vec<String>,
    /// Whether it stands in `[USERCMD]`.
    pub is_in_section: bool,
}

/// The text of an ini, with its encoding if that had to be guessed.
pub fn decode(
    bytes: &[u8],
    declared: Option<&'static Encoding>,
) -> anyhow::Result<(String, Option<&'static Encoding>)> {
    ensure!(
        bytes.len() <= MAX_BYTES,
        "it is larger than the limit of 1 MB; give the ini, not the binary made from it"
    );
    let (encoding, is_guess) = match (declared, text_file::read(bytes)) {
        (Some(encoding), _) => (encoding, false),
        (None, Ok(text)) => return Ok((text, None)),
        (None, Err(TextFileError::NotUnicode { .. })) => (GBK, true),
        (None, Err(error)) => bail!(error),
    };
    // A damaged character becomes U+FFFD, which no number or file name will match.
    let (text, used, _) = encoding.decode(bytes);
    Ok((text_file::read(text.as_bytes())?, is_guess.then_some(used)))
}

/// Replaces what a Chinese input method or a pasted document gives in place of ASCII.
pub fn to_ascii_forms(text: &str) -> String {
    let to_ascii_forms = |character| match character {
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(character) - 0xFEE0),
        '、' => Some(','),
        '“' | '”' => Some('"'),
        '【' => Some('['),
        '】' => Some(']'),
        '\u{2212}' => Some('-'),
        '\t' | '\u{A0}' | '\u{202F}' | '\u{3000}' => Some(' '),
        '\u{200B}' | '\u{FEFF}' => None,
        _ => Some(character),
    };
    text.chars().filter_map(to_ascii_forms).collect()
}

/// Splits and classifies the lines of a decoded ini.
pub fn lines(text: &str) -> anyhow::Result<Vec<Line>> {
    let mut lines: Vec<Line> = Vec::new();
    let mut is_in_section = false;
    // The index of a definition that has stopped at a comma or its colon.
    let mut unfinished = None;
    for (number, text) in (1..).zip(text.lines()) {
        let text = to_ascii_forms(text).trim().to_owned();
        if text.is_empty() {
            continue;
        }
        ensure!(
            lines.len() < MAX_LINES,
            "it has more than the limit of {MAX_LINES} lines; remove those that are not used"
        );
        let (code, comment) = split_comment(&text);
        if let Some(first) = unfinished.and_then(|index: usize| lines.get_mut(index))
            && let Content::Command(definition) = &mut first.content
            && is_only_values(code)
        {
            definition.values.extend(values(code));
            first.text += &format!("  {text}");
            if first.comment.is_empty() {
                first.comment = comment.into();
            }
            unfinished = unfinished.filter(|_| code.ends_with(','));
            continue;
        }
        let heading = code
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        let content = if let Some(heading) = heading {
            is_in_section = heading.trim().eq_ignore_ascii_case("usercmd");
            Content::Nothing
        } else if code.is_empty() {
            Content::Nothing
        } else {
            definition(code, is_in_section).map_or_else(|| setting(code), Content::Command)
        };
        if !code.is_empty() {
            let is_open = matches!(content, Content::Command(_)) && code.ends_with([',', ':', '=']);
            unfinished = is_open.then_some(lines.len());
        }
        lines.push(Line {
            number,
            comment: comment.into(),
            content,
            text,
        });
    }
    Ok(lines)
}

/// Besides the vendor's `//`, the `;` and the lone `#` of other ini files start a comment.
fn split_comment(text: &str) -> (&str, &str) {
    // Before the value, a `#` belongs to an id.
    let value = text.find([':', '=']).unwrap_or(text.len());
    let mut hashes = text.match_indices("# ").map(|(at, _)| at);
    let hash = hashes.find(|at| *at == 0 || *at > value);
    let starts = [text.find("//"), text.find(';'), hash];
    let (code, comment) = text.split_at(starts.into_iter().flatten().min().unwrap_or(text.len()));
    let comment = comment.trim_start_matches(['/', ';', '#', ' ']);
    (code.trim(), comment)
}

fn definition(code: &str, is_in_section: bool) -> Option<Definition> {
    let (opcode, rest) = code.split_once('#')?;
    let (id, list) = rest.split_once([':', '='])?;
    let opcode = opcode.trim().to_ascii_lowercase();
    let digits = hex_digits(&opcode).unwrap_or(&opcode);
    Some(Definition {
        opcode: Opcode(u8::from_str_radix(digits, 16).ok()?),
        id: id.trim().to_ascii_lowercase(),
        values: values(list).collect(),
        is_in_section,
    })
}

fn values(list: &str) -> impl Iterator<Item = String> {
    let values = list.trim_end_matches([',', ' ']).split_terminator(',');
    values.map(|value| value.trim().into())
}

/// Whether a line can be the rest of a definition, and is no setting or name of a file.
fn is_only_values(code: &str) -> bool {
    !code.is_empty() && !code.contains([':', '=', '#', '[', '.', '\\', '/'])
}

fn setting(code: &str) -> Content {
    let starts_with_drive = matches!(
        code.trim_start_matches('"').as_bytes(),
        [letter, b':', b'\\' | b'/', ..] if letter.is_ascii_alphabetic()
    );
    let parts = code.split_once(['=', ':']).filter(|_| !starts_with_drive);
    let (key, value) = parts.unwrap_or(("", code));
    Content::Setting {
        key: key.trim().to_lowercase(),
        value: value.trim_matches([' ', '"', '\'', ',']).into(),
    }
}

/// The digits of a number marked as hex, such as `0x1f` or `1fh`.
pub fn hex_digits(lower: &str) -> Option<&str> {
    lower.strip_prefix("0x").or(lower.strip_suffix('h'))
}

/// Reads a number, which is decimal unless it is marked as hex.
pub fn number(written: &str) -> Option<i32> {
    match hex_digits(&written.to_ascii_lowercase()) {
        Some(digits) => i32::from_str_radix(digits, 16).ok(),
        None => written.parse().ok(),
    }
}

/// Reads `480x272`.
pub fn size(written: &str) -> Option<Size> {
    let (width, height) = written.split_once(['x', 'X', '×', '*', ','])?;
    Some(Size::new(side(width)?, side(height)?))
}

/// Reads a width or a height.
pub fn side(written: &str) -> Option<i32> {
    number(written.trim()).filter(|side| (1..=MAX_PIXELS).contains(side))
}

/// The base of the `nn` in `#nn`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Base {
    Decimal,
    Hex,
}

impl Base {
    /// Hex if some id is two hex digits with a letter among them.
    pub fn of<'a>(mut ids: impl Iterator<Item = &'a str>) -> Self {
        let is_hex = |id| Self::Hex.read(id).is_some() && Self::Decimal.read(id).is_none();
        if ids.any(is_hex) {
            Self::Hex
        } else {
            Self::Decimal
        }
    }

    /// The id that `written` stands for. One that is marked as hex is hex in either base.
    pub fn read(self, written: &str) -> Option<u8> {
        match (hex_digits(written), self) {
            (None, Self::Decimal) => written.parse().ok(),
            (digits, _) => u8::from_str_radix(digits.unwrap_or(written), 16).ok(),
        }
    }
}
