//! Opening a zip file from an unknown source, within a bound on memory.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::ZipArchive;
use zip::read::{ArchiveOffset, Config};

use super::BundleError;
use super::format::{MAX_FILES, MAX_LIST_BYTES};
use crate::file_system::read_at;

/// An open zip file.
pub type Archive = ZipArchive<BufReader<BoundedFile>>;

/// The length of the record that ends a zip file with no comment.
const END_BYTES: usize = 22;

/// The length of the record that stands before it in a Zip64 file.
const LOCATOR_BYTES: usize = 20;

/// A file, read no further than its length when it was opened. It keeps its own position, since
/// the process that sent the descriptor can move the kernel's.
pub struct BoundedFile {
    file: File,
    length: u64,
    position: u64,
}

impl BoundedFile {
    fn read_exact_at(&mut self, buffer: &mut [u8], at: u64) -> Result<(), BundleError> {
        self.position = at;
        self.read_exact(buffer).map_err(BundleError::reading)
    }
}

impl Read for BoundedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.length.saturating_sub(self.position);
        let wanted = left.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let count = read_at(&self.file, &mut buffer[..wanted], self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for BoundedFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(by) => self.length.checked_add_signed(by),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

/// Reads the directory of a bundle that may unpack to `limit` bytes.
pub fn open(file: File, limit: u64) -> Result<Archive, BundleError> {
    let meta = file.metadata().map_err(BundleError::Unreadable)?;
    // Anything else may block or never end.
    if !meta.is_file() {
        return Err(BundleError::NotAFile);
    }
    let length = meta.len();
    // Beside the files there are the manifest, the directory and the files' own headers.
    if length > limit.saturating_add(4 * MAX_LIST_BYTES) {
        return Err(BundleError::TooLarge { limit });
    }
    let mut reader = BoundedFile {
        file,
        length,
        position: 0,
    };
    check_ends(&mut reader)?;
    reader.position = 0;
    let config = Config {
        archive_offset: ArchiveOffset::Known(0),
    };
    let archive = ZipArchive::with_config(config, BufReader::new(reader))?;
    // Entries that share their bytes could make a small file take any time to read.
    let mut packed = 0u64;
    for index in 0..archive.len() {
        packed = packed.saturating_add(archive.by_index_data(index)?.compressed_size());
    }
    if packed > length {
        return Err(BundleError::damaged("its entries overlap"));
    }
    Ok(archive)
}

/// The zip reader allocates as much as the last record asks for, so that record is checked first.
fn check_ends(file: &mut BoundedFile) -> Result<(), BundleError> {
    let length = file.length;
    if length == 0 {
        return Err(BundleError::Empty);
    }
    let mut magic = *b"PK";
    file.read_exact_at(&mut magic[..length.min(2) as usize], 0)?;
    if magic != *b"PK" {
        return Err(BundleError::NotAZip);
    }
    let directory_end = length.checked_sub(END_BYTES as u64);
    let directory_end = directory_end.ok_or(BundleError::CutOff)?;
    let mut end = [0; END_BYTES];
    file.read_exact_at(&mut end, directory_end)?;
    if !end.starts_with(b"PK\x05\x06") {
        return Err(BundleError::CutOff);
    }
    let number = |at: usize, bytes: usize| {
        let bytes = end.iter().skip(at).take(bytes).rev();
        bytes.fold(0, |number, byte| number << 8 | u64::from(*byte))
    };
    let entries = number(8, 2).max(number(10, 2));
    let (size, start) = (number(12, 4), number(16, 4));
    if entries == 0 {
        return Err(BundleError::Empty);
    }
    if entries > MAX_FILES as u64 + 2 || size > MAX_LIST_BYTES {
        return Err(BundleError::TooMany);
    }
    let mut locator = [0; 4];
    let locator_start = directory_end.saturating_sub(LOCATOR_BYTES as u64);
    file.read_exact_at(&mut locator, locator_start)?;
    if start + size != directory_end || number(20, 2) != 0 || locator == *b"PK\x06\x07" {
        return Err(BundleError::damaged("its directory is out of place"));
    }
    check_directory(file, start, size, entries)
}

/// Checks that the entries fill the directory exactly, and that no name is there twice.
/// The zip reader would follow them past its end, and keep only the last of a name.
fn check_directory(
    file: &mut BoundedFile,
    start: u64,
    size: u64,
    entries: u64,
) -> Result<(), BundleError> {
    let mut directory = vec![0; size as usize];
    file.read_exact_at(&mut directory, start)?;
    let broken = || BundleError::damaged("its directory is broken");
    let mut names = std::collections::HashSet::new();
    let mut rest = directory.as_slice();
    for _ in 0..entries {
        let (header, tail) = rest.split_first_chunk::<46>().ok_or_else(broken)?;
        let [name, extra, comment] =
            [28, 30, 32].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let name = tail.get(..name).ok_or_else(broken)?;
        if !names.insert(name) {
            let name = String::from_utf8_lossy(name);
            return Err(BundleError::Repeated(super::error::shorten(&name)));
        }
        let entry_end = name.len() + extra + comment;
        rest = tail.get(entry_end..).ok_or_else(broken)?;
    }
    rest.is_empty().then_some(()).ok_or_else(broken)
}
