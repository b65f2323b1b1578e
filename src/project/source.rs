//! Where a project's files are, and how they are read.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::fs;
use std::io::{self, BufRead, BufReader, Cursor, Seek};
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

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

/// The folder of the project that a user names by `path`.
pub fn folder_of(path: &Path) -> PathBuf {
    // Naming the file in place of its folder is an easy slip, and leaves no doubt.
    match path.parent() {
        Some(parent) if path.is_file() && path.ends_with(MANIFEST) => Path::new(".").join(parent),
        _ => path.to_owned(),
    }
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

/// Bytes that can be read in any order.
pub trait Contents: BufRead + Seek + Send + Sync {}

impl<T: BufRead + Seek + Send + Sync> Contents for T {}

impl File {
    /// The built-in demo's file or folder with this path.
    pub(super) fn built_in(path: &Path) -> Option<Self> {
        Some(Self::BuiltIn(DEMO.get_entry(path)?.path()))
    }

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
    #[cfg(target_os = "linux")]
    pub fn descriptor(&self) -> io::Result<std::os::fd::OwnedFd> {
        use rustix::fs::{Mode, OFlags};

        match self {
            Self::Disk(path) | Self::Media(path) => {
                // It must not wait, should a pipe have taken the file's place.
                let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK;
                Ok(rustix::fs::open(path, flags, Mode::empty())?)
            }
            Self::BuiltIn(_) => {
                let mut contents = self.open()?;
                let length = contents.seek(io::SeekFrom::End(0))?;
                let mut copy = crate::memory_file::create("clip", length)?;
                contents.rewind()?;
                io::copy(&mut contents, &mut copy)?;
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
                let folder = DEMO.get_dir(path).ok_or(io::ErrorKind::NotADirectory)?;
                let files = folder.files();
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
        let path = Path::new(&self.to_string()).join(MANIFEST);
        path.display().to_string()
    }
}
