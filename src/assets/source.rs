//! Where a project's files are, and how they are read.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::fs;
use std::io::{self, BufRead, BufReader, Cursor, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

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
    /// A folder with edits that are not saved. Loading it removes nothing from the disk cache.
    Preview {
        folder: PathBuf,
        /// The contents of new or changed files, by their paths from `folder`.
        unsaved: BTreeMap<PathBuf, Arc<[u8]>>,
    },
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
    /// One of the files of a [`Source::Preview`], with its contents.
    Unsaved(PathBuf, Arc<[u8]>),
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
            Self::Unsaved(_, contents) => Ok(Box::new(Cursor::new(contents.clone()))),
        }
    }

    /// An open descriptor, for another process to read. A file that is not on disk is copied.
    #[cfg(target_os = "linux")]
    pub fn descriptor(&self) -> io::Result<std::os::fd::OwnedFd> {
        use rustix::fs::{Mode, OFlags};

        match self {
            Self::Disk(path) | Self::Media(path) => {
                // It must not wait, should a pipe have taken the file's place.
                let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK;
                Ok(rustix::fs::open(path, flags, Mode::empty())?)
            }
            Self::BuiltIn(_) | Self::Unsaved(..) => {
                let mut contents = self.open()?;
                let length = contents.seek(io::SeekFrom::End(0))?;
                let mut copy = crate::os::memory_file::create("clip", length)?;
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
            Self::Unsaved(..) => return Err(io::ErrorKind::NotADirectory.into()),
        })
    }

    /// The file of this folder that has one of its [`File::names`].
    pub fn child(&self, name: &OsStr) -> Option<Self> {
        Some(match self {
            Self::Disk(path) => Self::Disk(path.join(name)),
            Self::Media(path) => Self::Media(path.join(name)),
            Self::BuiltIn(path) => Self::BuiltIn(DEMO.get_file(path.join(name))?.path()),
            Self::Unsaved(..) => return None,
        })
    }
}

impl fmt::Display for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path: &Path = match self {
            Self::Disk(path) | Self::Media(path) | Self::Unsaved(path, _) => path,
            Self::BuiltIn(path) => path,
        };
        write!(f, "{path:?}")
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.folder().unwrap_or(Path::new("demo")).display().fmt(f)
    }
}

impl Source {
    /// The folder on disk, unless it is the demo.
    pub fn folder(&self) -> Option<&Path> {
        match self {
            Self::Folder(folder) | Self::Preview { folder, .. } => Some(folder),
            Self::Demo => None,
        }
    }

    /// The unsaved file at `path`. As on disk, the letter case may differ.
    pub(super) fn unsaved(&self, path: &Path) -> Option<File> {
        let Self::Preview { unsaved, .. } = self else {
            return None;
        };
        let lower = |path: &Path| PathBuf::from(path.to_string_lossy().to_lowercase());
        let in_any_case = || unsaved.iter().find(|(own, _)| lower(own) == lower(path));
        let (path, contents) = unsaved.get_key_value(path).or_else(in_any_case)?;
        Some(File::Unsaved(path.clone(), contents.clone()))
    }

    /// The path of its `panel.toml`, for messages.
    pub fn manifest_path(&self) -> String {
        let path = Path::new(&self.to_string()).join(MANIFEST);
        path.display().to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assets::{Assets, Environment};
    use crate::gfx::{Canvas, Color, Size};
    use crate::project::load;

    #[test]
    fn a_preview_takes_unsaved_files_before_saved_ones_and_does_not_prune_the_cache() {
        let [project, cache] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let png = |color| Canvas::new(Size::new(2, 2), color).to_png().unwrap();
        let manifest = |width: u8, file: &str| {
            let image = format!("image = [{{ id = 0, file = '{file}' }}]");
            format!("format = 1\nscreen = {{ width = {width}, height = 8 }}\n{image}")
        };
        fs::write(project.path().join(MANIFEST), manifest(8, "saved.png")).unwrap();
        fs::write(project.path().join("saved.png"), png(Color::BLACK)).unwrap();
        let environment = Environment {
            cache: Some(cache.path().into()),
            ..Environment::default()
        };
        let load = |source| {
            let mut loaded = load(&source, &environment).unwrap();
            let picture = Assets::picture(&mut loaded.library, Default::default());
            let converted = fs::read_dir(&cache).unwrap().next().unwrap().unwrap();
            let cached = fs::read_dir(converted.path()).unwrap().count();
            let width = loaded.project.screen.size.width;
            (width, Color(picture.unwrap().pixels()[0]), cached)
        };
        let saved = Source::Folder(project.path().into());
        let preview = |file| {
            let text = (MANIFEST.into(), manifest(9, file).into_bytes().into());
            let unsaved = [text, ("art/new.png".into(), png(Color::WHITE).into())].into();
            let folder = project.path().into();
            Source::Preview { folder, unsaved }
        };
        assert_eq!(load(saved.clone()), (8, Color::BLACK, 1));
        assert_eq!(load(preview("saved.png")), (9, Color::BLACK, 1));
        assert_eq!(load(preview("Art/New.png")), (9, Color::WHITE, 2));
        assert_eq!(load(saved), (8, Color::BLACK, 1));
    }
}
