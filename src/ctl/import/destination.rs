//! The new project's folder, which gets a whole project or nothing.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::convert::Converted;
use super::folder::Folder;
use crate::assets::MANIFEST;
use crate::ctl::authoring::write_schema;

/// Where the project is put together. Only a killed import leaves it behind, and its name says so.
const STAGING: &str = "unfinished-import";

/// The most bytes that are copied.
const MAX_BYTES: u64 = 2 << 30;

/// A folder that was empty. Dropping it undoes everything, unless it was published.
pub struct Destination {
    folder: PathBuf,
    /// The folders on its path that did not exist before, innermost first.
    new_folders: Vec<PathBuf>,
    /// What was made directly in it.
    contents: Vec<PathBuf>,
    copied: BTreeSet<String>,
}

impl Destination {
    /// Makes the folder, or takes an empty one.
    pub fn claim(folder: &Path) -> anyhow::Result<Self> {
        let is_new = |path: &&Path| path.symlink_metadata().is_err();
        let new_folders = folder.ancestors().take_while(is_new);
        let mut destination = Self {
            folder: folder.into(),
            new_folders: new_folders.map(Into::into).collect(),
            contents: Vec::new(),
            copied: BTreeSet::new(),
        };
        let cannot = || format!("cannot make a project in {folder:?}");
        fs::create_dir_all(folder).with_context(cannot)?;
        ensure!(
            fs::read_dir(folder).with_context(cannot)?.next().is_none(),
            "{folder:?} is not empty; name a new folder"
        );
        fs::create_dir(destination.staging_folder()).with_context(cannot)?;
        destination.contents.push(destination.staging_folder());
        Ok(destination)
    }

    /// The folder that [`Destination::prepare`] fills.
    pub fn staging_folder(&self) -> PathBuf {
        self.folder.join(STAGING)
    }

    /// Copies the project's files, so that it can be checked, in place of any earlier attempt.
    pub fn prepare(&mut self, project: &Converted, from: &Folder) -> anyhow::Result<()> {
        let sources = project.copies.values().map(|at| from.real_path(*at));
        check_size(&sources.collect::<anyhow::Result<Vec<_>>>()?)?;
        let staging_folder = self.staging_folder();
        let is_stale = |path: &&String| !project.copies.contains_key(*path);
        for stale in self.copied.iter().filter(is_stale) {
            let stale = staging_folder.join(stale);
            fs::remove_file(&stale)?;
            // This succeeds only if it was the last file there.
            let _ = stale.parent().map(fs::remove_dir);
        }
        self.copied.retain(|path| project.copies.contains_key(path));
        for (target, source) in &project.copies {
            if self.copied.insert(target.clone()) {
                let (source, target) = (from.real_path(*source)?, staging_folder.join(target));
                copy(source, &target)
                    .with_context(|| format!("cannot copy {source:?} to {target:?}"))?;
            }
        }
        Ok(())
    }

    /// Adds `panel.toml`, and moves the project into place. That file goes last, after those it names.
    pub fn publish(mut self, manifest: &str) -> io::Result<()> {
        let staging_folder = self.staging_folder();
        fs::write(staging_folder.join(MANIFEST), manifest)?;
        write_schema(&staging_folder)?;
        let names = fs::read_dir(&staging_folder)?.map(|entry| Ok(entry?.file_name()));
        let mut names = names.collect::<io::Result<Vec<_>>>()?;
        names.sort_by_key(|name| name == MANIFEST);
        for name in names {
            fs::rename(staging_folder.join(&name), self.folder.join(&name))?;
            self.contents.push(self.folder.join(name));
        }
        fs::remove_dir(staging_folder)?;
        self.contents.clear();
        self.new_folders.clear();
        Ok(())
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        // The error that led here is the one to report.
        for path in &self.contents {
            let _ = fs::remove_dir_all(path).or_else(|_| fs::remove_file(path));
        }
        for folder in &self.new_folders {
            let _ = fs::remove_dir(folder);
        }
    }
}

/// Fails if copies of `files` would pass the limit, so that none need be made to find that out.
fn check_size(files: &[&Path]) -> anyhow::Result<()> {
    let mut room = MAX_BYTES;
    for file in files {
        let metadata = fs::metadata(file).with_context(|| format!("cannot read {file:?}"))?;
        room = room
            .checked_sub(metadata.len())
            .context("the files pass the limit of 2 GB in all; move the unused ones away")?;
    }
    Ok(())
}

/// Unlike `fs::copy`, it does not carry over the permissions of a read-only original.
fn copy(source: &Path, target: &Path) -> io::Result<()> {
    let source = File::open(source)?;
    // A file that is still being written must not keep the copy going.
    let length = source.metadata()?.len();
    target.parent().map(fs::create_dir_all).transpose()?;
    io::copy(&mut source.take(length), &mut File::create_new(target)?).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    // The files are sparse, so they take no room.
    #[test]
    fn files_of_2_gb_in_all_are_taken_and_one_more_byte_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let [half, rest, byte] = [1 << 30, (1 << 30) - 1, 1].map(|length: u64| {
            let path = folder.path().join(length.to_string());
            File::create(&path).unwrap().set_len(length).unwrap();
            path
        });
        check_size(&[&half, &rest, &byte]).unwrap();
        let error = check_size(&[&half, &rest, &byte, &byte]).unwrap_err();
        assert!(error.to_string().contains("limit of 2 GB"), "{error}");
    }
}
