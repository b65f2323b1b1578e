//! From the paths that a project writes to its files.
//!
//! Letter case may differ from the disk's and backslashes may separate the names, as on Windows.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::{File, Source};
use crate::text_file::spelling::Speller;

/// A file, with its metadata if the search has already read that.
#[derive(Clone)]
pub struct Found {
    pub file: File,
    pub metadata: Option<Metadata>,
}

/// Why a path names no file.
#[derive(Debug)]
pub struct PathError {
    pub message: String,
    pub cure: String,
}

/// The names in a folder, by their lower case.
type Listing = HashMap<String, Vec<String>>;

/// Finds the files of one load. It resolves and lists each folder only once.
pub struct Finder<'a> {
    source: &'a Source,
    media: &'a Path,
    /// From a folder as it is written to its real path, which lies within the project.
    folders: HashMap<PathBuf, PathBuf>,
    /// Only of the folders in which a name was not found as it is written.
    listings: HashMap<PathBuf, Listing>,
    /// The paths that have been found, since many records may name one file.
    files: HashMap<String, Found>,
    speller: Speller,
}

impl Source {
    /// The file or folder that `written` names. For many of them, use a [`Finder`].
    pub fn find(&self, written: &str, media: &Path) -> Result<File, PathError> {
        Ok(Finder::new(self, media).find(written)?.file)
    }
}

impl<'a> Finder<'a> {
    /// `media` is what `media:` stands for.
    pub fn new(source: &'a Source, media: &'a Path) -> Self {
        Self {
            source,
            media,
            folders: HashMap::default(),
            listings: HashMap::default(),
            files: HashMap::default(),
            speller: Speller::default(),
        }
    }

    /// The file or folder that `written` names.
    pub fn find(&mut self, written: &str) -> Result<Found, PathError> {
        if let Some(found) = self.files.get(written) {
            return Ok(found.clone());
        }
        let found = self.search(written)?;
        self.files.insert(written.to_owned(), found.clone());
        Ok(found)
    }

    fn search(&mut self, written: &str) -> Result<Found, PathError> {
        let file = if let Some(rest) = written.strip_prefix("media:") {
            File::Media(self.media.join(relative(rest.trim_start_matches('/'))?))
        } else if let Some(file) = self.source.unsaved(&relative(written)?) {
            file
        } else if let Some(top) = self.source.folder() {
            let path = relative(written)?;
            if let Some(found) = self.find_ordinary(top, &path) {
                return Ok(found);
            }
            File::Disk(self.resolve(top, &path, written)?)
        } else {
            File::built_in(&relative(written)?).ok_or_else(|| missing(written, "check the name"))?
        };
        let metadata = None;
        Ok(Found { file, metadata })
    }

    /// The usual case, which takes one system call: a file that is no link, and has just this name.
    fn find_ordinary(&mut self, top: &Path, path: &Path) -> Option<Found> {
        let (folder, name) = (path.parent()?, path.file_name()?);
        if !self.folders.contains_key(folder) {
            let real = self.resolve(top, folder, "").ok()?;
            self.folders.insert(folder.to_owned(), real);
        }
        let path = self.folders.get(folder)?.join(name);
        let metadata = path.symlink_metadata().ok().filter(Metadata::is_file)?;
        Some(Found {
            file: File::Disk(path),
            metadata: Some(metadata),
        })
    }

    /// Where `path` really is, if that is under `top`. Messages call it `written`.
    fn resolve(&mut self, top: &Path, path: &Path, written: &str) -> Result<PathBuf, PathError> {
        let mut found = top.to_owned();
        for name in path.iter().filter_map(|name| name.to_str()) {
            found = self
                .child(&found, name)
                .map_err(|cure| missing(written, cure))?;
        }
        let unreadable = |error| {
            let message = format!("cannot read {written:?}: {error}");
            refusal(message, "check its permissions")
        };
        let found = found.canonicalize().map_err(unreadable)?;
        if !found.starts_with(top.canonicalize().map_err(unreadable)?) {
            let message = format!("{written:?} is a link that leaves the project's folder");
            return Err(refusal(message, "copy the file into the folder"));
        }
        Ok(found)
    }

    /// The entry of `folder` called `name` in any letter case, or else a cure.
    fn child(&mut self, folder: &Path, name: &str) -> Result<PathBuf, String> {
        let exact = folder.join(name);
        if exact.exists() {
            return Ok(exact);
        }
        // Links could give one folder any number of names.
        let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let listing = self.listings.entry(real).or_insert_with(|| list(folder));
        match listing.get(&name.to_lowercase()).map(Vec::as_slice) {
            Some([only]) => Ok(folder.join(only)),
            Some([first, second, ..]) => Err(format!(
                "write the letter case of {first:?} or of {second:?}"
            )),
            _ => {
                let names = listing.values().flatten().map(String::as_str);
                Err(match self.speller.nearest(name, names) {
                    Some(similar) => format!("did you mean {similar:?}?"),
                    None => "paths start at the folder that holds panel.toml".into(),
                })
            }
        }
    }
}

fn missing(written: &str, cure: impl Into<String>) -> PathError {
    refusal(format!("there is no file {written:?}"), cure)
}

fn refusal(message: String, cure: impl Into<String>) -> PathError {
    let cure = cure.into();
    PathError { message, cure }
}

fn list(folder: &Path) -> Listing {
    let mut listing = Listing::default();
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    for name in entries.filter_map(|entry| entry.file_name().into_string().ok()) {
        listing.entry(name.to_lowercase()).or_default().push(name);
    }
    listing
}

/// The path without `.` and `..`, unless it leaves its folder.
fn relative(written: &str) -> Result<PathBuf, PathError> {
    if written.contains(char::is_control) {
        let message = format!("a backslash in the path {written:?} was read as an escape");
        return Err(refusal(message, "part the names with / instead"));
    }
    let leaves = || {
        refusal(
            format!("the path {written:?} leaves the project's folder"),
            "copy the file into the folder and give its path from there",
        )
    };
    if written.starts_with(['/', '\\']) || matches!(written.as_bytes(), [_, b':', ..]) {
        return Err(leaves());
    }
    let mut path = PathBuf::new();
    for name in written.split(['/', '\\']) {
        match name {
            "" | "." => {}
            ".." if path.pop() => {}
            ".." => return Err(leaves()),
            _ => path.push(name),
        }
    }
    Ok(path)
}

#[cfg(test)]
mod tests {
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
