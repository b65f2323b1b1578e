//! Writing that a power cut leaves done or undone, never half done.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::file_system::sync_folder;

/// Replaces a file: writes beside it, syncs, renames, and syncs the folder.
pub fn replace(folder: &Path, name: &str, contents: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let beside = folder.join(format!("{name}.new"));
    let mut file = File::create(&beside)?;
    file.write_all(contents)?;
    file.sync_all()?;
    fs::rename(beside, folder.join(name))?;
    sync_folder(folder)
}
