//! The disposable folder of converted pictures and fonts.

use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use tempfile::NamedTempFile;

use super::MAX_SIDE;
use super::mapped::Mapped;
use crate::assets::{Environment, File, Source};
use crate::file_system::{device, has_stable_inodes, inode, write_time};
use crate::gfx::Size;

/// How many projects keep their files, so that going back to one is quick.
const PROJECTS_KEPT: usize = 3;

/// Starts the name of each project's folder. No other folder is ever removed.
const FOLDER_PREFIX: &str = "converted-";

/// Holds the copies of the board's fonts, which belong to no project.
const FONTS: &str = "fonts";

/// A hash of one version of a file and one way to convert it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// A file on disk is judged by its metadata, so that loading need not read it. This holds
    /// only while the file system stays mounted; a name in the cache needs a [`Fingerprinter`].
    pub fn of(file: &File, conversion: &impl Hash) -> io::Result<Self> {
        Self::new(file, None, conversion, |_, _| true)
    }

    fn new(
        file: &File,
        metadata: Option<&Metadata>,
        conversion: &impl Hash,
        trusts_inode: impl FnOnce(&Path, &Metadata) -> bool,
    ) -> io::Result<Self> {
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), file, conversion).hash(&mut hasher);
        match file {
            File::Disk(path) | File::Media(path) => {
                let meta = metadata.cloned().map_or_else(|| fs::metadata(path), Ok)?;
                let inode = trusts_inode(path, &meta).then(|| inode(&meta));
                let (number, change_time) = inode.unwrap_or_default();
                let times = [write_time(&meta), change_time];
                (meta.len(), number, times.as_flattened()).hash(&mut hasher);
            }
            File::BuiltIn(_) => hasher.write(file.open()?.fill_buf()?),
            // Its contents are part of `file`, which is hashed above.
            File::Unsaved(..) => {}
        }
        Ok(Self(hasher.finish()))
    }
}

/// Makes fingerprints that outlast a reboot.
///
/// The inode's number and time of change show an edit that keeps a file's length and date. But FAT
/// stores neither: the kernel makes them up at each mount, so there they are left out.
#[derive(Default)]
pub struct Fingerprinter {
    /// For each device so far, whether its inodes outlast a reboot.
    is_stable: HashMap<u64, bool>,
}

impl Fingerprinter {
    /// `metadata` is the file's metadata, if the caller has it.
    pub fn of(
        &mut self,
        file: &File,
        metadata: Option<&Metadata>,
        conversion: &impl Hash,
    ) -> io::Result<Fingerprint> {
        Fingerprint::new(file, metadata, conversion, |path, meta| {
            let known = self.is_stable.entry(device(meta));
            *known.or_insert_with(|| has_stable_inodes(path))
        })
    }
}

/// A picture's name has its size too, so that loading opens none of them.
fn file_name(print: Fingerprint, size: Option<Size>) -> String {
    match size {
        Some(size) => format!("{:016x}-{}x{}", print.0, size.width, size.height),
        None => format!("{:016x}", print.0),
    }
}

fn parse_name(name: &str) -> Option<(Fingerprint, Option<Size>)> {
    let (print, rest) = name.split_at_checked(16)?;
    let print = Fingerprint(u64::from_str_radix(print, 16).ok()?);
    if rest.is_empty() {
        return Some((print, None));
    }
    let (width, height) = rest.strip_prefix('-')?.split_once('x')?;
    let is_side = |side: &i32| (1..=MAX_SIDE as i32).contains(side);
    let side = |digits: &str| digits.parse().ok().filter(is_side);
    Some((print, Some(Size::new(side(width)?, side(height)?))))
}

/// One project's part of the cache, or that of the board's fonts.
pub struct DiskCache {
    folder: PathBuf,
    /// The size of each picture that it holds.
    sizes: HashMap<Fingerprint, Size>,
    /// The names that it held when it was opened, until [`DiskCache::keep_only`].
    names_at_open: Vec<OsString>,
}

impl DiskCache {
    pub fn open(root: &Path, source: &Source) -> io::Result<Self> {
        Self::at(Self::folder(root, source)?)
    }

    /// The part that holds the board's fonts.
    pub fn open_fonts(root: &Path) -> io::Result<Self> {
        Self::at(root.join(FONTS))
    }

    fn at(folder: PathBuf) -> io::Result<Self> {
        fs::create_dir_all(&folder)?;
        let names_at_open: Vec<_> = fs::read_dir(&folder)?
            .flatten()
            .map(|entry| entry.file_name())
            .collect();
        let sizes = names_at_open
            .iter()
            .filter_map(|name| parse_name(name.to_str()?))
            .filter_map(|(print, size)| Some((print, size?)))
            .collect();
        Ok(Self {
            folder,
            sizes,
            names_at_open,
        })
    }

    fn folder(root: &Path, source: &Source) -> io::Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        match source.folder() {
            Some(folder) => folder.canonicalize()?.hash(&mut hasher),
            None => source.hash(&mut hasher),
        }
        Ok(root.join(format!("{FOLDER_PREFIX}{:016x}", hasher.finish())))
    }

    fn path(&self, fingerprint: Fingerprint) -> PathBuf {
        self.folder
            .join(file_name(fingerprint, self.size(fingerprint)))
    }

    /// The size of a picture that was converted before.
    pub fn size(&self, fingerprint: Fingerprint) -> Option<Size> {
        self.sizes.get(&fingerprint).copied()
    }

    /// Records a picture's size. Call it before [`DiskCache::put`].
    pub fn set_size(&mut self, fingerprint: Fingerprint, size: Size) {
        self.sizes.insert(fingerprint, size);
    }

    pub fn get(&self, fingerprint: Fingerprint) -> Option<Mapped> {
        Mapped::open(&self.path(fingerprint)).ok()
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
        let path = self.path(fingerprint);
        // Windows can refuse to rename over a mapped file, yet let it be removed.
        #[cfg(windows)]
        let _ = fs::remove_file(&path);
        file.persist(&path)?;
        Mapped::open(&path)
    }

    /// Removes the other files that it held when it was opened.
    /// Whatever cannot be removed only takes room, so failures are ignored.
    pub fn keep_only(&mut self, in_use: impl IntoIterator<Item = Fingerprint>) {
        let with_size = |print| (print, self.size(print));
        let in_use: HashSet<_> = in_use.into_iter().map(with_size).collect();
        for name in std::mem::take(&mut self.names_at_open) {
            let parsed = name.to_str().and_then(parse_name);
            if !parsed.is_some_and(|parsed| in_use.contains(&parsed)) {
                let _ = fs::remove_file(self.folder.join(name));
            }
        }
    }

    /// Removes the files of the other projects that changed longest ago.
    pub fn remove_old_projects(&self) {
        let is_project_folder = |path: &PathBuf| {
            let name = path.file_name().and_then(|name| name.to_str());
            let parsed = name.and_then(|name| parse_name(name.strip_prefix(FOLDER_PREFIX)?));
            matches!(parsed, Some((_, None))) && *path != self.folder
        };
        let entries = self.folder.parent().into_iter().flat_map(fs::read_dir);
        let paths = entries.flatten().flatten().map(|entry| entry.path());
        let mut others: Vec<_> = paths.filter(is_project_folder).collect();
        others.sort_by_cached_key(|path| path.metadata().and_then(|meta| meta.modified()).ok());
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

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    /// No test can mount FAT, so the fingerprinter is told that this device has it.
    #[test]
    fn a_new_inode_is_a_new_file_except_on_fat_where_length_and_date_decide() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("page.png");
        let mut fat = Fingerprinter::default();
        fat.is_stable
            .insert(device(&folder.path().metadata().unwrap()), false);
        let mut prints_of = |contents: &str, seconds| {
            let draft = NamedTempFile::new_in(&folder).unwrap();
            fs::write(&draft, contents).unwrap();
            let date = SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(seconds);
            draft.as_file().set_modified(date).unwrap();
            draft.persist(&path).unwrap();
            [&mut fat, &mut Fingerprinter::default()]
                .map(|prints| prints.of(&File::Disk(path.clone()), None, &()).unwrap())
        };
        let [on_fat, elsewhere] = prints_of("one", 10);
        let remounted = prints_of("one", 10);
        assert!(remounted[0] == on_fat && remounted[1] != elsewhere);
        assert_ne!(prints_of("two", 12)[0], on_fat);
        assert_ne!(prints_of("three", 10)[0], on_fat);
    }
}
