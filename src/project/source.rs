//! Where a project's files are, and how its paths find them.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::fs;
use std::io::{self, BufRead, BufReader, Cursor, Seek};
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use rustix::fs::{MemfdFlags, Mode, OFlags, memfd_create};

use super::fault::nearest;

/// The name of the file that describes a project.
pub const MANIFEST: &str = "panel.toml";

static DEMO: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/examples/demo");

/// A project before it is read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Folder(PathBuf),
    /// The one built into the program.
    Demo,
}

/// A file that a project names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum File {
    /// In the project's folder.
    Disk(PathBuf),
    /// Under the media folder. It may come, change and go while the project runs.
    Media(PathBuf),
    BuiltIn(&'static Path),
}

/// Why a path names no file.
#[derive(Debug)]
pub struct PathError {
    pub message: String,
    pub cure: String,
}

impl PathError {
    fn new(message: String, cure: impl Into<String>) -> Self {
        Self {
            message,
            cure: cure.into(),
        }
    }
}

/// Bytes that can be read in any order.
pub trait Contents: BufRead + Seek + Send + Sync {}

impl<T: BufRead + Seek + Send + Sync> Contents for T {}

impl File {
    pub fn open(&self) -> io::Result<Box<dyn Contents>> {
        match self {
            Self::Disk(path) | Self::Media(path) => {
                // Opening a pipe or a device could wait for ever.
                if !fs::metadata(path)?.is_file() {
                    return Err(io::Error::other("it is not an ordinary file"));
                }
                Ok(Box::new(BufReader::new(fs::File::open(path)?)))
            }
            Self::BuiltIn(path) => {
                let file = DEMO.get_file(path).ok_or(io::ErrorKind::NotFound)?;
                Ok(Box::new(Cursor::new(file.contents())))
            }
        }
    }

    /// An open descriptor, for another process to read. A built-in file is copied into memory.
    pub fn descriptor(&self) -> io::Result<OwnedFd> {
        match self {
            Self::Disk(path) | Self::Media(path) => {
                // It must not wait, should a pipe have taken the file's place.
                let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK;
                Ok(rustix::fs::open(path, flags, Mode::empty())?)
            }
            Self::BuiltIn(_) => {
                let mut copy = fs::File::from(memfd_create("clip", MemfdFlags::CLOEXEC)?);
                io::copy(&mut self.open()?, &mut copy)?;
                Ok(copy.into())
            }
        }
    }

    /// The names of the files in this folder, in any order.
    /// Links count only under the media folder, since they could lead out of a project.
    pub fn names(&self) -> io::Result<Box<dyn Iterator<Item = OsString>>> {
        let follows_links = matches!(self, Self::Media(_));
        let is_file = move |entry: &fs::DirEntry| {
            let kind = entry.file_type();
            kind.is_ok_and(|kind| kind.is_file() || (follows_links && kind.is_symlink()))
        };
        Ok(match self {
            Self::Disk(path) | Self::Media(path) => {
                let entries = fs::read_dir(path)?.map_while(Result::ok);
                Box::new(entries.filter(is_file).map(|entry| entry.file_name()))
            }
            Self::BuiltIn(path) => {
                let files = DEMO
                    .get_dir(path)
                    .ok_or(io::ErrorKind::NotADirectory)?
                    .files();
                Box::new(files.filter_map(|file| Some(file.path().file_name()?.to_owned())))
            }
        })
    }

    /// The file of this folder that has one of its [`File::names`].
    pub fn child(&self, name: &OsStr) -> Option<Self> {
        Some(match self {
            Self::Disk(path) => Self::Disk(path.join(name)),
            Self::Media(path) => Self::Media(path.join(name)),
            Self::BuiltIn(path) => Self::BuiltIn(DEMO.get_file(path.join(name))?.path()),
        })
    }
}

impl fmt::Display for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path: &Path = match self {
            Self::Disk(path) | Self::Media(path) => path,
            Self::BuiltIn(path) => path,
        };
        write!(f, "{path:?}")
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder(folder) => write!(f, "{}", folder.display()),
            Self::Demo => f.write_str("demo"),
        }
    }
}

impl Source {
    /// The path of its `panel.toml`, for messages.
    pub fn manifest_path(&self) -> String {
        Path::new(&self.to_string())
            .join(MANIFEST)
            .display()
            .to_string()
    }

    /// Finds the file or folder that `written` names. Letter case may differ from
    /// the disk's and backslashes may part the names, as on Windows.
    pub fn find(&self, written: &str, media: &Path) -> Result<File, PathError> {
        if let Some(rest) = written.strip_prefix("media:") {
            return Ok(File::Media(
                media.join(relative(rest.trim_start_matches('/'))?),
            ));
        }
        let path = relative(written)?;
        let missing = |cure| PathError::new(format!("there is no file {written:?}"), cure);
        let Self::Folder(folder) = self else {
            let entry = DEMO
                .get_entry(&path)
                .ok_or_else(|| missing("check the name".into()))?;
            return Ok(File::BuiltIn(entry.path()));
        };
        let mut found = folder.clone();
        for name in path.iter().filter_map(|name| name.to_str()) {
            found = child(&found, name).map_err(missing)?;
        }
        let unreadable = |error| {
            PathError::new(
                format!("cannot read {written:?}: {error}"),
                "check its permissions",
            )
        };
        let found = found.canonicalize().map_err(unreadable)?;
        if !found.starts_with(folder.canonicalize().map_err(unreadable)?) {
            return Err(PathError::new(
                format!("{written:?} is a link that leaves the project's folder"),
                "copy the file into the folder",
            ));
        }
        Ok(File::Disk(found))
    }
}

/// The path without `.` and `..`, unless it leaves its folder.
pub(super) fn relative(written: &str) -> Result<PathBuf, PathError> {
    if written.contains(char::is_control) {
        return Err(PathError::new(
            format!("a backslash in the path {written:?} was read as an escape"),
            "part the names with / instead",
        ));
    }
    let leaves = || {
        PathError::new(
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

/// The entry of `folder` called `name` in any letter case, or else a cure.
fn child(folder: &Path, name: &str) -> Result<PathBuf, String> {
    let exact = folder.join(name);
    if exact.exists() {
        return Ok(exact);
    }
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let names: Vec<_> = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    let lower = name.to_lowercase();
    match names
        .iter()
        .filter(|other| other.to_lowercase() == lower)
        .collect::<Vec<_>>()[..]
    {
        [only] => Ok(folder.join(only)),
        [first, second, ..] => Err(format!(
            "write the letter case of {first:?} or of {second:?}"
        )),
        [] => Err(match nearest(name, names.iter().map(String::as_str)) {
            Some(similar) => format!("did you mean {similar:?}?"),
            None => "paths start at the folder that holds panel.toml".into(),
        }),
    }
}
