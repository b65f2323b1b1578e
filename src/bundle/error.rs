//! Why a bundle is refused.

use std::io;

use super::format::{FORMAT, MAX_FILES, MAX_LIST_BYTES};

/// Each message names the cause and the cure. Names from the bundle are quoted and escaped.
#[derive(Debug, thiserror::Error)]
pub enum BundleError {
    #[error("the bundle is a folder, pipe or device; give the file that `panelctl pack` makes")]
    NotAFile,
    #[error("the bundle is empty; pack and copy it again")]
    Empty,
    #[error("the file is not a bundle; make one with `panelctl pack`")]
    NotAZip,
    #[error("the bundle is cut off; copy it again")]
    CutOff,
    #[error("the bundle is damaged ({0}); pack and copy it again")]
    Damaged(String),
    #[error("cannot read the bundle: {0}; check the file and the card or disk that holds it")]
    Unreadable(io::Error),
    #[error("the zip file has no manifest; make the bundle with `panelctl pack`")]
    NoManifest,
    #[error("the bundle has no panel.toml; pack the folder that holds it")]
    NoProject,
    #[error("the project is nested too deep, in {0:?}; give that folder to `panelctl pack`")]
    Nested(String),
    #[error("the bundle has format {0}, and this paneld reads format {FORMAT}; upgrade paneld")]
    Format(u32),
    #[error("the bundle is not signed, and this panel needs that; pack it with --sign")]
    Unsigned,
    #[error("the bundle's signature does not match this panel's key; sign it with the right key")]
    WrongSignature,
    #[error("the path {0:?} leaves the project's folder; make the bundle with `panelctl pack`")]
    LeavesFolder(String),
    #[error("the path {path:?} {fault}; rename the file")]
    BadName { path: String, fault: &'static str },
    #[error("{0:?} is a link or a device, and a bundle holds only files; use `panelctl pack`")]
    Link(String),
    #[error("{0:?} is in the bundle but not in its manifest; pack it again")]
    Unlisted(String),
    #[error("{0:?} is in the manifest but not in the bundle; pack it again")]
    Missing(String),
    #[error("{0:?} is in the bundle twice; pack it again")]
    Repeated(String),
    #[error("{0:?} has the wrong size or hash; pack and copy the bundle again")]
    WrongHash(String),
    #[error("the bundle lists too many files, over {MAX_FILES} or {} MB of names; leave out those that the project does not use", MAX_LIST_BYTES >> 20)]
    TooMany,
    #[error(
        "the bundle unpacks to more than {} MB; make it smaller, or raise `max_unpacked_mb` under [update]",
        limit >> 20
    )]
    TooLarge { limit: u64 },
    /// The disk failed. The bundle itself may be good.
    #[error("cannot write the project's files: {0}")]
    Write(io::Error),
}

impl BundleError {
    /// An error in the zip format or the manifest, with the parser's message.
    pub(super) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(shorten(&cause.to_string()).replace(char::is_control, " "))
    }

    /// A read error, from the system or else from the decompressor.
    pub(super) fn reading(error: io::Error) -> Self {
        match error.raw_os_error() {
            Some(_) => Self::Unreadable(error),
            None => Self::damaged(error),
        }
    }
}

impl From<zip::result::ZipError> for BundleError {
    fn from(error: zip::result::ZipError) -> Self {
        match error {
            zip::result::ZipError::Io(error) => Self::reading(error),
            other => Self::damaged(other),
        }
    }
}

/// Cuts text from a bundle to a length that suits a message.
pub(super) fn shorten(text: &str) -> String {
    text.chars().take(120).collect()
}
