//! The old path of `text_file::spelling`.

pub use crate::text_file::spelling::{Speller, nearest};
