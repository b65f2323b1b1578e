//! What to tell the author of a faulty project. Nothing here runs for a project that loads.
//!
//! A cure must work if it is followed. Where none is certain, it lists the choices instead.

mod actions;

pub(super) use actions::{bad_command, bad_value, missing_record, unknown_action};

pub use crate::text_file::fields::syntax_faults;
