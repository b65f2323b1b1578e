//! The named errors of `org.paneld.Panel1`.

use zbus::fdo;

use crate::bundle::BundleError;
use crate::bundle::installed::InstallError;
use crate::control::Stopped;
use crate::records::ShowError;

/// Why a method failed.
#[derive(Debug, zbus::DBusError)]
#[zbus(prefix = "org.paneld.Error")]
pub enum Error {
    InvalidValue(String),
    UnknownName(String),
    Refused(String),
    BadProject(String),
    BadBundle(String),
    BadSignature(String),
    TooLarge(String),
    DiskFull(String),
    NoPrevious(String),
    Overridden(String),
    Busy(String),
    Failed(String),
}

impl From<Stopped> for Error {
    fn from(stopped: Stopped) -> Self {
        Self::Failed(stopped.to_string())
    }
}

impl From<Stopped> for fdo::Error {
    fn from(stopped: Stopped) -> Self {
        Self::Failed(stopped.to_string())
    }
}

impl From<ShowError> for Error {
    fn from(error: ShowError) -> Self {
        match error {
            ShowError::UnknownName { .. } => Self::UnknownName(error.to_string()),
            ShowError::BadValue { .. } => Self::InvalidValue(error.to_string()),
        }
    }
}

impl From<InstallError> for Error {
    fn from(error: InstallError) -> Self {
        let message = error.to_string();
        match error {
            InstallError::Bundle(BundleError::Unsigned | BundleError::WrongSignature) => {
                Self::BadSignature(message)
            }
            InstallError::Bundle(BundleError::TooLarge { .. } | BundleError::TooMany) => {
                Self::TooLarge(message)
            }
            InstallError::Bundle(_) => Self::BadBundle(message),
            InstallError::Project(_) => Self::BadProject(message),
            InstallError::DiskFull(_) => Self::DiskFull(message),
            InstallError::NoPrevious => Self::NoPrevious(message),
            InstallError::Overridden(_) => Self::Overridden(message),
            InstallError::Busy => Self::Busy(message),
            InstallError::Disk(_) | InstallError::Key(_) | InstallError::Stopped => {
                Self::Failed(message)
            }
        }
    }
}
