//! The ini's folder on disk. The ini's own text never becomes a path: it only picks from this list.

use std::cell::OnceCell;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use encoding_rs::Encoding;

use super::catalog::{FileKind, Files, PictureInfo};
use crate::assets::{File, MANIFEST, decode_picture};

/// The most files and folders that are looked at.
const MAX_ENTRIES: usize = 20_000;

/// The pictures, sounds and videos in and under one folder.
pub struct Folder {
    paths: Vec<String>,
    files: Vec<FoundFile>,
}

struct FoundFile {
    real_path: PathBuf,
    picture_info: OnceCell<Result<PictureInfo, String>>,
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
                let (path, real_path) = (format!("{prefix}{name}"), entry.path());
                if name.starts_with('.') {
                    continue;
                }
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    // The copies in an earlier import would share every number with their originals.
                    if !real_path.join(MANIFEST).exists() {
                        folders.push((format!("{path}/"), real_path));
                    }
                } else if FileKind::of(&name).is_some()
                    && let Ok(real_path) = real_path.canonicalize()
                    && real_path.starts_with(&root)
                    && real_path.is_file()
                {
                    found.push((path, real_path));
                }
            }
        }
        found.sort();
        let unread = |(path, real_path)| {
            let picture_info = OnceCell::new();
            (
                path,
                FoundFile {
                    real_path,
                    picture_info,
                },
            )
        };
        let (paths, files) = found.into_iter().map(unread).unzip();
        Ok(Self { paths, files })
    }

    /// Where the file with this index is.
    pub fn real_path(&self, index: usize) -> anyhow::Result<&Path> {
        let file = self.files.get(index).context("there is no such file")?;
        Ok(&file.real_path)
    }
}

impl Files for Folder {
    fn paths(&self) -> &[String] {
        &self.paths
    }

    fn picture_info(&self, index: usize) -> Result<PictureInfo, String> {
        let file = self.files.get(index).ok_or("there is no such file")?;
        let picture_info = file.picture_info.get_or_init(|| {
            let picture = decode_picture(&File::Disk(file.real_path.clone()))
                .map_err(|error| format!("{error}; {}", error.cure()))?;
            Ok(PictureInfo {
                size: picture.size(),
                transparency: picture.transparency(),
            })
        });
        picture_info.clone()
    }
}

fn decode(name: &OsStr, legacy: &'static Encoding) -> String {
    let bytes = name.as_encoded_bytes();
    let legacy = || legacy.decode_without_bom_handling(bytes).0;
    name.to_str().map_or_else(legacy, Into::into).into_owned()
}
