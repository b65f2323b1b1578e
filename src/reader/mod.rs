//! What projects add to the TOML reader of `text_file::fields`: files, actions, the state of a
//! record, and cures for unknown keys.

mod context;
mod files;
mod key_adviser;
mod record;
mod synonyms;
mod values;

pub use context::{Context, Fields};
pub use files::*;
pub use record::{ActionList, OneOf};
pub use values::*;

pub use crate::text_file::fields::{FLAG, List, Nested, Number, Plain, STRING, Word};
pub use crate::text_file::fields::{Schema, Value, integer, pair, schema};
