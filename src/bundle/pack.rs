//! Making a bundle. The same files always give the same bytes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use ed25519_dalek::{Signer, SigningKey};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

use super::format::{FORMAT, MANIFEST_ENTRY, MAX_FILES, SIGNATURE_ENTRY};
use super::manifest::{ListedFile, Manifest, check_path, find_project};
use super::{BundleError, digest};

/// Deflating these again would only cost the board time.
const COMPRESSED: [&str; 8] = ["png", "jpg", "jpeg", "gif", "mp3", "mp4", "mkv", "avi"];

/// The most bytes of a zip file without Zip64, and of each file in it.
const MAX_BYTES: u64 = u32::MAX as u64 - 1;

const TOO_LARGE: &str =
    "a bundle and each file in it must be under 4 GB; put large clips in the media folder instead";

/// The files of a project that go into its bundle.
pub struct Contents {
    root: PathBuf,
    /// Each one's path in the bundle, and where it really is.
    files: Vec<(String, PathBuf)>,
    folders: usize,
}

impl Contents {
    /// Lists all files except dot files and `output`. A link within the folder is packed as a copy.
    pub fn of(folder: &Path, output: &Path) -> anyhow::Result<Self> {
        let root = folder.canonicalize();
        let root = root.with_context(|| format!("cannot read {folder:?}"))?;
        let mut contents = Self {
            root: root.clone(),
            files: Vec::new(),
            folders: 0,
        };
        contents.add(&root, "")?;
        let output = output.canonicalize().ok();
        let files = &mut contents.files;
        files.retain(|(_, real)| Some(real) != output.as_ref());
        files.sort();
        match find_project(contents.files.iter().map(|(path, _)| path.as_str())) {
            Err(BundleError::NoProject) => {
                bail!("{folder:?} has no panel.toml; give the folder that holds it")
            }
            found => Ok(found.map(|()| contents)?),
        }
    }

    fn add(&mut self, folder: &Path, prefix: &str) -> anyhow::Result<()> {
        for entry in fs::read_dir(folder).with_context(|| format!("cannot read {folder:?}"))? {
            let entry = entry?;
            let (name, place) = (entry.file_name(), entry.path());
            if name.as_encoded_bytes().starts_with(b".") {
                continue;
            }
            let name = name
                .to_str()
                .with_context(|| format!("the name of {place:?} is not UTF-8; rename it"))?;
            let path = format!("{prefix}{name}");
            check_path(&path)?;
            let real = place.canonicalize();
            let real = real.with_context(|| format!("cannot read {place:?}"))?;
            ensure!(
                real.starts_with(&self.root),
                "{path:?} is a link that leaves the project's folder; copy the file into the folder"
            );
            if real.is_dir() {
                self.folders += 1;
                self.add(&real, &format!("{path}/"))?;
            } else {
                ensure!(
                    real.is_file(),
                    "{path:?} is not an ordinary file; remove it"
                );
                self.files.push((path, real));
            }
            ensure!(
                self.files.len().max(self.folders) <= MAX_FILES,
                "the folder has more than {MAX_FILES} files; move out those that the project does not use"
            );
        }
        Ok(())
    }

    /// How many files there are.
    pub fn count(&self) -> usize {
        self.files.len()
    }

    /// Whether `file` is among them.
    pub fn includes(&self, file: &Path) -> bool {
        let file = file.canonicalize().ok();
        let mut files = self.files.iter();
        files.any(|(_, real)| Some(real) == file.as_ref())
    }

    /// Writes the bundle.
    pub fn pack(&self, key: Option<&SigningKey>, output: &File) -> anyhow::Result<()> {
        let open = |real| File::open(real).with_context(|| format!("cannot read {real:?}"));
        self.check_size()?;
        let mut files = Vec::new();
        for (path, real) in &self.files {
            let (path, (sha256, size)) = (path.clone(), digest(open(real)?)?);
            files.push(ListedFile { path, size, sha256 });
        }
        let listing = serde_json::to_vec_pretty(&Manifest {
            format: FORMAT,
            files,
        })?;
        let mut zip = ZipWriter::new(BufWriter::new(output));
        zip.start_file(MANIFEST_ENTRY, options(MANIFEST_ENTRY))?;
        zip.write_all(&listing)?;
        if let Some(key) = key {
            zip.start_file(SIGNATURE_ENTRY, options(SIGNATURE_ENTRY))?;
            zip.write_all(&key.sign(&listing).to_bytes())?;
        }
        for (path, real) in &self.files {
            zip.start_file(path, options(path))?;
            io::copy(&mut open(real)?, &mut zip)?;
        }
        zip.finish()?.flush()?;
        ensure!(output.metadata()?.len() <= MAX_BYTES, TOO_LARGE);
        Ok(())
    }

    /// Refuses, before gigabytes are read, what cannot fit however well the rest deflates.
    fn check_size(&self) -> anyhow::Result<()> {
        let mut stored = 0;
        for (path, real) in &self.files {
            let metadata = fs::metadata(real).with_context(|| format!("cannot read {real:?}"))?;
            let size = metadata.len();
            stored += if is_stored(path) { size } else { 0 };
            ensure!(
                size.max(stored) <= MAX_BYTES,
                "{path:?} does not fit: {TOO_LARGE}"
            );
        }
        Ok(())
    }
}

fn is_stored(path: &str) -> bool {
    let extension = path.rsplit('.').next().unwrap_or_default().to_lowercase();
    COMPRESSED.contains(&extension.as_str())
}

fn options(path: &str) -> SimpleFileOptions {
    let method = match is_stored(path) {
        true => CompressionMethod::Stored,
        false => CompressionMethod::Deflated,
    };
    SimpleFileOptions::default()
        .compression_method(method)
        .last_modified_time(DateTime::default())
        .system(System::Unix)
        .unix_permissions(0o644)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_files_count_together_and_the_others_only_alone() {
        let folder = tempfile::tempdir().unwrap();
        let fits_with = |name: &str, size: u64| {
            // The file is sparse, so it takes no disk space.
            let file = File::create(folder.path().join(name)).unwrap();
            file.set_len(size).unwrap();
            let contents = Contents::of(folder.path(), Path::new("")).unwrap();
            contents.check_size().is_ok()
        };
        assert!(fits_with("panel.toml", MAX_BYTES));
        assert!(fits_with("a.mp4", MAX_BYTES));
        assert!(!fits_with("b.mp4", 1));
    }
}
