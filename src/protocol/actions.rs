//! Lists of commands that a project holds, and their limits.

use serde::{Deserialize, Serialize};

/// How deep macros may call macros.
pub const MAX_DEPTH: usize = 16;

/// How many steps one command may run in all.
pub const MAX_STEPS: usize = 4096;

/// The number of one of the project's lists of commands. The default is the empty list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Actions(pub Option<usize>);
