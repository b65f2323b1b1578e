//! Why an install or a rollback did not happen.

use std::io::{self, ErrorKind};

use crate::assets::Source;
use crate::bundle::BundleError;
use crate::text_file::fault::Report;

/// After any of these, the projects on disk and on screen are as they were.
#[derive(Debug, thiserror::Error)]
pub enum InstallError {
    #[error(transparent)]
    Bundle(BundleError),
    #[error("{}", .0.lines().collect::<Vec<_>>().join("\n"))]
    Project(Report),
    #[error("the disk is full ({0}); free some room, or make the project smaller")]
    DiskFull(String),
    #[error("cannot write to the state folder: {0}; give --state-dir a writable folder")]
    Disk(io::Error),
    #[error("there is no previous project to go back to")]
    NoPrevious,
    #[error("another install or rollback is under way; try again when it has ended")]
    Busy,
    #[error(
        "paneld runs {0} in place of the installed project, so nothing was changed; start it without --project, --demo or `project` in its config"
    )]
    Overridden(Source),
    #[error("no bundle can be checked: {0:#}; correct `public_key` under [update]")]
    Key(anyhow::Error),
    #[error("paneld is stopping")]
    Stopped,
}

/// Whether a write failed for lack of room.
pub(super) fn is_full(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge
    )
}

impl From<io::Error> for InstallError {
    fn from(error: io::Error) -> Self {
        match is_full(&error) {
            true => Self::DiskFull(error.to_string()),
            false => Self::Disk(error),
        }
    }
}

impl From<BundleError> for InstallError {
    fn from(error: BundleError) -> Self {
        match error {
            BundleError::Write(error) => error.into(),
            other => Self::Bundle(other),
        }
    }
}
