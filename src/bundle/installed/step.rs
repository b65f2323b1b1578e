//! The steps of an install or a rollback, for progress reports.

use std::io;

/// What an install or a rollback is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstallStep {
    Begin,
    /// So many bytes of the files are written.
    Write {
        done: u64,
        total: u64,
    },
    /// Load the project and convert its pictures.
    Check,
    /// Write the slot's record.
    Record,
    /// Make the new link.
    Link,
    /// Move a project that was made by hand out of the link's place.
    SetAside,
    /// Rename the new link over the old one.
    Switch,
    Sync,
    /// Remove the slots that are no longer used.
    Sweep,
}

/// Called before each step. An error from it is treated as a failure of that step.
pub type OnStep<'a> = &'a mut dyn FnMut(InstallStep) -> io::Result<()>;
