//! `panelctl header`: a project's names as macros for the C library in `host/`.

mod stale;

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use anyhow::ensure;

pub use stale::EarlierHeader;

use super::loading;
use crate::assets::Environment;
use crate::project::Project;
use crate::records::{Drawing, Slider};

/// How a header starts.
const BANNER: &str = "/* Made by `panelctl header`.";

/// One `#define`.
struct Macro {
    /// Without the prefix.
    name: String,
    value: String,
    /// What it stands for. It is safe inside a comment.
    meaning: String,
}

/// Prints the header of the project in `folder`.
pub fn print(folder: &Path, prefix: &str) -> anyhow::Result<()> {
    let loaded = loading::load(&loading::source(folder), &Environment::default())?;
    let macros = macros(&loaded.project);
    refuse_collisions(&macros, prefix)?;
    let widest = macros.iter().map(|it| it.name.len()).max().unwrap_or(0);
    let mut out = io::stdout().lock();
    // The include guard has lower case, so it cannot equal a record's macro.
    writeln!(
        out,
        "{BANNER} Make it again when panel.toml changes. */\n\
         #ifndef {prefix}_names_h\n#define {prefix}_names_h\n\n#include \"paneld.h\"\n"
    )?;
    for it in &macros {
        let (name, value) = (format!("{prefix}_{:widest$}", it.name), &it.value);
        writeln!(out, "#define {name} {value} /* {} */", it.meaning)?;
    }
    Ok(writeln!(out, "\n#endif")?)
}

/// Checks the value of `--prefix`, and drops a closing `_`.
pub fn prefix(text: &str) -> Result<String, &'static str> {
    let text = text.trim_end_matches('_');
    let is_word = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric());
    if !text.starts_with(|c: char| c.is_ascii_alphabetic()) || !text.split('_').all(is_word) {
        Err("use ASCII letters, digits and single underscores, and start with a letter")
    } else if text.split('_').next() == Some("PANELD") {
        Err("the library's own names start with PANELD_; choose another")
    } else {
        Ok(text.to_owned())
    }
}

fn macros(project: &Project) -> Vec<Macro> {
    let screen = |name: &str, value| Macro {
        name: format!("SCREEN_{}", name.to_uppercase()),
        value,
        meaning: format!("the screen's {name}"),
    };
    let mut macros = vec![
        screen("width", project.screen.size.width.to_string()),
        screen("height", project.screen.size.height.to_string()),
        screen("encoding", format!("\"{}\"", project.screen.encoding)),
    ];
    for (key, name) in project.directory.named() {
        let identifier = identifier(name);
        let record = format!("{} \"{}\"", key.kind_name(), escape_for_comment(name));
        let (opcode, id) = (key.opcode, key.id);
        macros.push(Macro {
            name: identifier.clone(),
            value: format!("PANELD_RECORD(0x{opcode}, {id})"),
            meaning: match project.records.get::<Drawing>(key) {
                Some(shape) if shape.style_sets_opcode => {
                    format!("{record}; restyling changes this, unless it has opcode = 0x{opcode}")
                }
                _ => record.clone(),
            },
        });
        let slider = project.records.get::<Slider>(key);
        if let Some(register) = slider.and_then(|slider| slider.register) {
            macros.push(Macro {
                name: format!("{identifier}_REGISTER"),
                value: register.to_string(),
                meaning: format!("the register of {record}"),
            });
        }
    }
    macros
}

/// Fails if two macros share a name. Numbering them could give an old macro to a new record.
fn refuse_collisions(macros: &[Macro], prefix: &str) -> anyhow::Result<()> {
    let mut taken = HashMap::new();
    let mut collisions = String::new();
    for Macro { name, meaning, .. } in macros {
        if let Some(other) = taken.insert(name, meaning) {
            collisions += &format!("\n  {prefix}_{name} would be both {other} and {meaning}");
        }
    }
    ensure!(
        collisions.is_empty(),
        "some names are the same in C; rename a record of each pair:{collisions}"
    );
    Ok(())
}

/// The words of a name in upper case. A letter beyond ASCII is a word, spelt as its code point.
fn identifier(name: &str) -> String {
    let has_words = name.contains(char::is_alphanumeric);
    let spell = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_ascii_uppercase().to_string(),
        _ if c.is_alphanumeric() || !has_words => format!(" U{:04X} ", u32::from(c)),
        _ => " ".to_owned(),
    };
    let escaped: String = name.chars().map(spell).collect();
    escaped.split_whitespace().collect::<Vec<_>>().join("_")
}

/// Escapes the characters that could end a comment, make a trigraph or reorder a line.
fn escape_for_comment(name: &str) -> String {
    let spell = |c: char| match c.is_alphanumeric() || " _-+.,:()%#".contains(c) {
        true => c.to_string(),
        false => format!("<U+{:04X}>", u32::from(c)),
    };
    name.chars().map(spell).collect()
}
