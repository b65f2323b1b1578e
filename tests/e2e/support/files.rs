//! Listings, and files as other programs write them.

use std::fs;
use std::path::{Path, PathBuf};

use super::bytes;

/// Every file at any depth of a folder, in order.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        match entry.unwrap().path() {
            path if path.is_dir() => files.extend(files_in(&path)),
            path => files.push(path),
        }
    }
    files.sort();
    files
}

/// The files in a folder of the repository whose paths have this ending. There must be one.
#[track_caller]
pub fn shipped(folder: &str, ending: &str) -> Vec<PathBuf> {
    let mut files = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    files.retain(|path| path.to_str().unwrap().ends_with(ending));
    assert!(!files.is_empty(), "{folder} has no {ending}");
    files
}

/// `text` in UTF-8 without and with a byte-order mark, and in both orders of UTF-16.
pub fn saved_on_windows(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{FEFF}{text}");
    [
        text.as_bytes().to_vec(),
        marked.as_bytes().to_vec(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ]
}

/// A JPEG file with an Exif segment added, which gives only its orientation.
pub fn with_orientation(jpeg: &[u8], orientation: u8) -> Vec<u8> {
    let exif = bytes(&format!(
        "FF E1 00 22 'Exif' 00 00 'MM' 00 2A 00 00 00 08
        00 01 01 12 00 03 00 00 00 01 00 {orientation:02X} 00 00 00 00 00 00"
    ));
    [&jpeg[..2], &exif, &jpeg[2..]].concat()
}
