//! Finds a project's many files with one system call for each.

use std::fs::Metadata;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::source::{PathError, relative};
use super::{File, Source};

/// A file, and what was learnt of it on the way.
#[derive(Clone)]
pub struct Found {
    pub file: File,
    pub metadata: Option<Metadata>,
}

/// Gives what [`Source::find`] gives, but resolves each folder only once. It serves one load.
pub struct Finder<'a> {
    source: &'a Source,
    media: &'a Path,
    /// From a folder as it is written to its real path, which lies within the project.
    folders: HashMap<String, PathBuf>,
    /// Many records may name one file.
    files: HashMap<String, Found>,
}

impl<'a> Finder<'a> {
    /// `media` is what `media:` stands for.
    pub fn new(source: &'a Source, media: &'a Path) -> Self {
        Self {
            source,
            media,
            folders: HashMap::default(),
            files: HashMap::default(),
        }
    }

    /// The file or folder that `written` names.
    pub fn find(&mut self, written: &str) -> Result<Found, PathError> {
        if let Some(found) = self.files.get(written) {
            return Ok(found.clone());
        }
        if let Some(found) = self.find_ordinary(written) {
            self.files.insert(written.to_owned(), found.clone());
            return Ok(found);
        }
        Ok(Found {
            file: self.source.find(written, self.media)?,
            metadata: None,
        })
    }

    /// The usual case: a file on disk that is no link, and has just this name.
    fn find_ordinary(&mut self, written: &str) -> Option<Found> {
        if *self.source == Source::Demo || written.starts_with("media:") {
            return None;
        }
        let path = relative(written).ok()?;
        let (folder, name) = (path.parent()?.to_str()?, path.file_name()?);
        if !self.folders.contains_key(folder) {
            let File::Disk(real) = self.source.find(folder, self.media).ok()? else {
                return None;
            };
            self.folders.insert(folder.to_owned(), real);
        }
        let path = self.folders.get(folder)?.join(name);
        let metadata = path.symlink_metadata().ok().filter(Metadata::is_file)?;
        Some(Found {
            file: File::Disk(path),
            metadata: Some(metadata),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn links_and_letter_case_are_followed_but_never_out_of_the_project() {
        let scratch = tempfile::tempdir().unwrap();
        let top = scratch.path().canonicalize().unwrap();
        let project = top.join("project");
        fs::create_dir_all(project.join("art")).unwrap();
        fs::write(project.join("art/a.png"), "").unwrap();
        fs::write(top.join("secret"), "").unwrap();
        symlink("art", project.join("alias")).unwrap();
        symlink("a.png", project.join("art/b.png")).unwrap();
        symlink(&top, project.join("up")).unwrap();
        symlink(top.join("secret"), project.join("art/out.png")).unwrap();

        let source = Source::Folder(project.clone());
        let mut finder = Finder::new(&source, Path::new("/media"));
        let mut find = |written| finder.find(written).ok().map(|found| found.file);
        let picture = Some(File::Disk(project.join("art/a.png")));
        for written in [
            "art/a.png",
            "ART\\a.png",
            "art/A.PNG",
            "alias/a.png",
            "art/b.png",
        ] {
            assert_eq!(find(written), picture, "{written}");
        }
        for written in ["up/secret", "art/out.png", "../secret", "art/c.png"] {
            assert_eq!(find(written), None, "{written}");
        }
        let elsewhere = Some(File::Media("/media/art/a.png".into()));
        assert_eq!(find("media:art/a.png"), elsewhere);
    }
}
