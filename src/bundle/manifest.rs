//! The list of a bundle's files, and the rules for their names.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::error::{BundleError, shorten};
use super::format::{FORMAT, MAX_FILES};
use crate::assets::MANIFEST;

const MAX_PATH_BYTES: usize = 255;
const MAX_DEPTH: usize = 16;

/// What a bundle holds.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    pub format: u32,
    pub files: Vec<ListedFile>,
}

/// One file of the project.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ListedFile {
    pub path: String,
    pub size: u64,
    pub sha256: String,
}

impl Manifest {
    /// Reads a manifest whose paths are all safe to write, and which has a project at its top.
    pub fn parse(bytes: &[u8]) -> Result<Self, BundleError> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let Version { format } = serde_json::from_slice(bytes).map_err(BundleError::damaged)?;
        if format != FORMAT {
            return Err(BundleError::Format(format));
        }
        let manifest: Self = serde_json::from_slice(bytes).map_err(BundleError::damaged)?;
        if manifest.files.len() > MAX_FILES {
            return Err(BundleError::TooMany);
        }
        let mut paths = HashSet::new();
        for path in manifest.paths() {
            check_path(path)?;
            if !paths.insert(path) {
                return Err(BundleError::Repeated(path.into()));
            }
        }
        if let Some(both) = manifest.folders().intersection(&paths).next() {
            return Err(BundleError::Repeated((*both).into()));
        }
        find_project(manifest.paths())?;
        Ok(manifest)
    }

    /// The path of each file.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| file.path.as_str())
    }

    /// Every folder that leads to a file.
    pub fn folders(&self) -> HashSet<&str> {
        self.paths()
            .flat_map(|path| path.match_indices('/').filter_map(|(at, _)| path.get(..at)))
            .collect()
    }

    /// The bytes of all the files.
    pub fn size(&self) -> u64 {
        let sizes = self.files.iter().map(|file| file.size);
        sizes.fold(0, u64::saturating_add)
    }
}

/// Fails unless `panel.toml` is at the top, and says where it is instead.
pub fn find_project<'a>(paths: impl Iterator<Item = &'a str>) -> Result<(), BundleError> {
    let folders = paths.filter_map(|path| {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        name.eq_ignore_ascii_case(MANIFEST).then_some(folder)
    });
    match folders.min_by_key(|folder| folder.len()) {
        Some("") => Ok(()),
        Some(folder) => Err(BundleError::Nested(shorten(folder))),
        None => Err(BundleError::NoProject),
    }
}

/// Accepts only a plain path that stays in its folder on any system.
pub fn check_path(path: &str) -> Result<(), BundleError> {
    let names = || path.split(['/', '\\']);
    // On Windows a colon names a drive, or a hidden stream of a file.
    let has_drive = cfg!(windows) && path.contains(':');
    if has_drive || path.starts_with(['/', '\\']) || names().any(|name| name == "..") {
        return Err(BundleError::LeavesFolder(shorten(path)));
    }
    let fault = if path.contains(|letter: char| letter == '\\' || letter.is_control()) {
        "has a backslash or a control character"
    } else if names().any(|name| name.is_empty() || name.starts_with('.')) {
        "has a name that is empty or starts with a dot"
    } else if path.len() > MAX_PATH_BYTES || names().count() > MAX_DEPTH {
        "is longer than 255 bytes or deeper than 16 names"
    } else {
        return Ok(());
    };
    Err(BundleError::BadName {
        path: shorten(path),
        fault,
    })
}
