//! The disposable folder of converted pictures and fonts.

use std::collections::HashSet;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use tempfile::NamedTempFile;

use super::mapped::Mapped;
use crate::project::{Environment, File, Source};

/// How many projects keep their files, so that going back to one is quick.
const PROJECTS_KEPT: usize = 3;

/// Marks the folders that are ours to remove.
const FOLDER_PREFIX: &str = "converted-";

/// Stands for one state of a file and one way to convert it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// A file on disk is judged by its metadata, so that loading need not read it.
    pub fn of(file: &File, conversion: &impl Hash) -> io::Result<Self> {
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), file, conversion).hash(&mut hasher);
        match file {
            File::Disk(path) | File::Media(path) => {
                let meta = fs::metadata(path)?;
                let times = [
                    meta.mtime(),
                    meta.mtime_nsec(),
                    meta.ctime(),
                    meta.ctime_nsec(),
                ];
                (meta.len(), meta.ino(), times).hash(&mut hasher);
            }
            File::BuiltIn(_) => hasher.write(file.open()?.fill_buf()?),
        }
        Ok(Self(hasher.finish()))
    }

    fn file_name(self) -> String {
        format!("{:016x}", self.0)
    }
}

/// One project's part of the cache.
pub struct DiskCache {
    folder: PathBuf,
}

impl DiskCache {
    pub fn open(root: &Path, source: &Source) -> io::Result<Self> {
        let folder = Self::folder(root, source)?;
        fs::create_dir_all(&folder)?;
        Ok(Self { folder })
    }

    fn folder(root: &Path, source: &Source) -> io::Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        match source {
            Source::Folder(folder) => folder.canonicalize()?.hash(&mut hasher),
            Source::Demo => source.hash(&mut hasher),
        }
        Ok(root.join(format!("{FOLDER_PREFIX}{:016x}", hasher.finish())))
    }

    pub fn get(&self, fingerprint: Fingerprint) -> Option<Mapped> {
        Mapped::open(&self.folder.join(fingerprint.file_name())).ok()
    }

    pub fn put(&self, fingerprint: Fingerprint, mut contents: impl Read) -> io::Result<Mapped> {
        let mut file = self.draft()?;
        io::copy(&mut contents, &mut file)?;
        self.publish(fingerprint, file)
    }

    /// A file to fill and then give to [`DiskCache::publish`].
    pub fn draft(&self) -> io::Result<NamedTempFile> {
        NamedTempFile::new_in(&self.folder)
    }

    /// The file gets its name only once it is whole on disk, so a power cut leaves no half of it.
    pub fn publish(&self, fingerprint: Fingerprint, file: NamedTempFile) -> io::Result<Mapped> {
        file.as_file().sync_data()?;
        let path = self.folder.join(fingerprint.file_name());
        file.persist(&path)?;
        Mapped::open(&path)
    }

    /// Removes this project's other files, and the projects that changed longest ago.
    /// Whatever cannot be removed only takes room, so failures are ignored.
    pub fn keep_only(&self, in_use: impl IntoIterator<Item = Fingerprint>) {
        let in_use: HashSet<_> = in_use
            .into_iter()
            .map(|print| self.folder.join(print.file_name()))
            .collect();
        for path in entries(&self.folder).filter(|path| !in_use.contains(path)) {
            let _ = fs::remove_file(path);
        }
        let is_ours = |path: &PathBuf| {
            path.file_name()
                .and_then(|name| name.to_str())
                .is_some_and(|name| name.starts_with(FOLDER_PREFIX))
        };
        let root = self.folder.parent().into_iter().flat_map(entries);
        let mut others: Vec<_> = root
            .filter(|path| is_ours(path) && *path != self.folder)
            .collect();
        others.sort_by_cached_key(|path| {
            path.metadata()
                .and_then(|meta| meta.modified())
                .unwrap_or(SystemTime::UNIX_EPOCH)
        });
        for path in others.into_iter().rev().skip(PROJECTS_KEPT - 1) {
            let _ = fs::remove_dir_all(path);
        }
    }
}

/// Removes the converted files of a project that is about to be removed, if there are any.
pub fn forget_converted(source: &Source, environment: &Environment) {
    if let Some(root) = &environment.cache {
        let _ = DiskCache::folder(root, source).and_then(fs::remove_dir_all);
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
}
