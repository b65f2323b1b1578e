//! Text files that people write: decoding them, reading their TOML, and reporting their mistakes.
//!
//! Nothing here knows about projects or about Linux.

mod decode;
pub mod fault;
pub mod fields;
pub mod settings;
pub mod spelling;

pub use decode::{TextFileError, read};
