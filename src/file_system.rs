//! The file operations that Linux and Windows do differently.

#[cfg(target_os = "linux")]
pub use self::linux::*;
#[cfg(windows)]
pub use self::windows::*;

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::{File, Metadata, OpenOptions};
    use std::io;
    use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
    use std::path::Path;

    pub use rustix::param::page_size;

    /// When the file was last written, as two numbers that are only to be compared.
    pub fn write_time(meta: &Metadata) -> [i64; 2] {
        [meta.mtime(), meta.mtime_nsec()]
    }

    /// The inode's number and time of change. They differ for a file that has replaced another.
    pub fn inode(meta: &Metadata) -> (u64, [i64; 2]) {
        (meta.ino(), [meta.ctime(), meta.ctime_nsec()])
    }

    /// A number that is the same for all files of one file system.
    pub fn device(meta: &Metadata) -> u64 {
        meta.dev()
    }

    /// Whether [`inode`] outlasts a reboot here. On FAT the kernel makes it up at each mount.
    pub fn has_stable_inodes(path: &Path) -> bool {
        const FAT_AND_EXFAT: [u32; 2] = [0x4D44, 0x2011_BAB0];
        !rustix::fs::statfs(path).is_ok_and(|stats| FAT_AND_EXFAT.contains(&(stats.f_type as u32)))
    }

    /// Reads at an offset, whatever the file's own position is.
    pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        file.read_at(buffer, offset)
    }

    /// Makes a file that does not exist yet, with these permission bits.
    pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true).mode(mode).open(path)
    }

    /// Makes the names in a folder outlast a power cut.
    pub fn sync_folder(folder: &Path) -> io::Result<()> {
        File::open(folder)?.sync_all()
    }
}

#[cfg(windows)]
mod windows {
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::windows::fs::{FileExt, MetadataExt};
    use std::path::Path;

    pub fn page_size() -> usize {
        4096
    }

    pub fn write_time(meta: &Metadata) -> [i64; 2] {
        [meta.last_write_time() as i64, 0]
    }

    /// Stable Rust cannot read a file's index, so its time of creation takes that place.
    pub fn inode(meta: &Metadata) -> (u64, [i64; 2]) {
        (meta.creation_time(), [0, 0])
    }

    /// Volumes need not be told apart, since [`has_stable_inodes`] is the same for all.
    pub fn device(_: &Metadata) -> u64 {
        0
    }

    /// NTFS and FAT both store the time of creation.
    pub fn has_stable_inodes(_: &Path) -> bool {
        true
    }

    pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        file.seek_read(buffer, offset)
    }

    /// The file inherits its folder's access rights, since Windows has no permission bits.
    pub fn create_new(path: &Path, _: u32) -> io::Result<File> {
        File::create_new(path)
    }

    /// Only checks that the folder is there. It cannot be opened as a file, and NTFS journals names.
    pub fn sync_folder(folder: &Path) -> io::Result<()> {
        folder.metadata().map(drop)
    }
}
