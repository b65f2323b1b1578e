//! Which chip an ini was written for, where that changes the bytes on the wire.

use super::ini::{self, Definition};
use crate::protocol::Opcode;

/// The chips that the import tells apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Chip {
    /// Gives 8E, pagers and keypads the behaviour of its firmware
    Lt7689,
    /// Keeps paneld's defaults
    #[default]
    Other,
}

/// Names a feature of this line that only the LT7689 has, if there is one.
pub fn evidence_of_lt7689(definition: &Definition) -> Option<&'static str> {
    let values = &definition.values;
    let is_two = |at: &usize| values.get(*at).and_then(|value| ini::number(value)) == Some(2);
    // The application note gives a GIF's mode 2 for another chip too.
    let modes = match definition.opcode {
        Opcode::PICTURE | Opcode::SECOND_PICTURE => (1..values.len()).step_by(4).collect(),
        Opcode::BUTTON => vec![1],
        Opcode::SLIDESHOW => vec![3],
        Opcode::COLOR_NUMBER => vec![5],
        Opcode(0xD0..=0xD3) if values.len() == 6 => return Some("a large text of six values"),
        _ => Vec::new(),
    };
    modes.iter().any(is_two).then_some("a picture in mode 2")
}
