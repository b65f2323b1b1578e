//! Reading TOML tables key by key, so that one pass finds every fault.
//!
//! A derived deserializer stops at its first error. Here a bad value is noted and a default stands
//! in for it; a file with any error is never used. A reader asks [`Fields`] for each key, with the
//! [`Kind`] of value that it takes. What is special to one file format lies in its [`Context`].

mod kind;
mod nested;
pub mod schema;
mod syntax;
mod table;
mod values;

pub use kind::{Advice, Context, Kind, UnknownKey, Value};
pub use nested::{List, Map, Nested};
pub use schema::Schema;
pub use syntax::syntax_faults;
pub use table::Fields;
pub use values::{Checked, FLAG, Number, Plain, STRING, Word, integer, pair};
