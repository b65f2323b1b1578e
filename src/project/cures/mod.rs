//! What to tell the author of a faulty project. Nothing here runs for a project that loads.
//!
//! A cure must work if it is followed. Where none is certain, it lists the choices instead.

mod actions;
mod keys;
mod syntax;
mod words;

pub(super) use actions::{bad_command, bad_value, missing_record, unknown_action};
pub(super) use keys::{KeyAdviser, UnknownKey};
pub use syntax::syntax_faults;
