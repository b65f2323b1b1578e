//! The ini's folder on disk. The ini's own text never becomes a path: it only picks from this list.

use std::cell::OnceCell;
use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use encoding_rs::Encoding;

use super::catalog::{Files, Kind, Look};
use crate::project::{File, MANIFEST, decode_picture};

/// The most files and folders that are looked at.
const MAX_ENTRIES: usize = 20_000;

/// The pictures, sounds and videos in and under one folder.
pub struct Folder {
    paths: Vec<String>,
    files: Vec<Found>,
}

struct Found {
    place: PathBuf,
    look: OnceCell<Result<Look, String>>,
}

impl Folder {
    /// Lists the files. Names that are not UTF-8, as a zip from Windows leaves them, are read as `legacy`.
    pub fn read(root: &Path, legacy: &'static Encoding) -> anyhow::Result<Self> {
        let root = root.canonicalize()?;
        let mut found = Vec::new();
        let mut folders = vec![(String::new(), root.clone())];
        let mut seen = 0;
        while let Some((prefix, folder)) = folders.pop() {
            // What an unreadable folder holds is reported as missing, where it is needed.
            for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
                seen += 1;
                ensure!(
                    seen <= MAX_ENTRIES,
                    "{root:?} holds more than {MAX_ENTRIES} files; put the ini and its pictures in a folder of their own"
                );
                let name = decode(&entry.file_name(), legacy);
                let (path, place) = (format!("{prefix}{name}"), entry.path());
                if name.starts_with('.') {
                    continue;
                }
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    // The copies in an earlier import would share every number with their originals.
                    if !place.join(MANIFEST).exists() {
                        folders.push((format!("{path}/"), place));
                    }
                } else if Kind::of(&name).is_some()
                    && let Ok(place) = place.canonicalize()
                    && place.starts_with(&root)
                    && place.is_file()
                {
                    found.push((path, place));
                }
            }
        }
        found.sort();
        let unread = |(path, place)| {
            let look = OnceCell::new();
            (path, Found { place, look })
        };
        let (paths, files) = found.into_iter().map(unread).unzip();
        Ok(Self { paths, files })
    }

    /// Where the file with this index is.
    pub fn place(&self, index: usize) -> anyhow::Result<&Path> {
        Ok(&self
            .files
            .get(index)
            .context("there is no such file")?
            .place)
    }
}

impl Files for Folder {
    fn paths(&self) -> &[String] {
        &self.paths
    }

    fn look(&self, index: usize) -> Result<Look, String> {
        let file = self.files.get(index).ok_or("there is no such file")?;
        let look = file.look.get_or_init(|| {
            let picture = decode_picture(&File::Disk(file.place.clone()))
                .map_err(|error| format!("{error}; {}", error.cure()))?;
            Ok(Look {
                size: picture.size(),
                transparency: picture.transparency(),
            })
        });
        look.clone()
    }
}

fn decode(name: &OsStr, legacy: &'static Encoding) -> String {
    let legacy = || legacy.decode_without_bom_handling(name.as_bytes()).0;
    name.to_str().map_or_else(legacy, Into::into).into_owned()
}
