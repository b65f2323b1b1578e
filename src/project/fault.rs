//! The old path of `text_file::fault`.

pub use crate::text_file::fault::{Fault, Faults, Report, Span};
