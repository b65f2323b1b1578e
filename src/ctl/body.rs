//! A command's body on the command line: hex bytes and quoted text, as in a scenario.

use anyhow::Context;

use super::scenario::words::unquote;
use crate::protocol::levetop::frame::check_length;
use crate::protocol::{WireEncoding, hex};

#[derive(Clone, Debug)]
enum Piece {
    Bytes(Vec<u8>),
    Text(String),
}

/// The part of a body that one argument gives.
#[derive(Clone, Debug)]
pub struct Argument(Vec<Piece>);

impl Argument {
    /// Fails with the cause and the cure.
    pub fn parse(mut rest: &str) -> Result<Self, String> {
        let bytes = |digits| {
            hex::parse(digits)
                .map(Piece::Bytes)
                .map_err(|error| format!("{error}, or text in quotes, such as '\"21.5\"'"))
        };
        let mut pieces = Vec::new();
        while let Some((digits, quoted)) = rest.split_once('"') {
            let text;
            (text, rest) = unquote(quoted).map_err(|(cause, cure)| format!("{cause}; {cure}"))?;
            pieces.extend([bytes(digits)?, Piece::Text(text)]);
        }
        pieces.push(bytes(rest)?);
        Ok(Self(pieces))
    }

    /// Whether its bytes depend on the encoding.
    pub fn has_text(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Text(_)))
    }
}

/// The body that the arguments give. Fails if no frame can hold it.
pub fn encode(arguments: &[Argument], encoding: WireEncoding) -> anyhow::Result<Vec<u8>> {
    let mut body = Vec::new();
    for piece in arguments.iter().flat_map(|argument| &argument.0) {
        match piece {
            Piece::Bytes(bytes) => body.extend(bytes),
            Piece::Text(text) => body.extend(encoding.encode(text).with_context(|| {
                format!("{encoding} lacks a character of {text:?}; change the text or the encoding")
            })?),
        }
    }
    check_length(body.len())?;
    Ok(body)
}

/// Reads the name of an encoding.
pub fn encoding(label: &str) -> Result<WireEncoding, String> {
    WireEncoding::for_label(label)
        .ok_or_else(|| format!("{label:?} is no encoding; write one such as utf-8 or gbk"))
}
