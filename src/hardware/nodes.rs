//! Finding and opening device nodes.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

/// The nodes in `folder` that are named `prefix` and a number, lowest first.
/// A folder that cannot be read has none.
pub fn numbered_nodes(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let numbered = |entry: fs::DirEntry| {
        let name = entry.file_name();
        let number: u32 = name.to_str()?.strip_prefix(prefix)?.parse().ok()?;
        Some((number, entry.path()))
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut nodes: Vec<_> = entries.filter_map(numbered).collect();
    nodes.sort();
    nodes.into_iter().map(|(_, path)| path).collect()
}

/// Opens a node or file for reading, and for writing if it `is_written`. It never creates one.
pub fn open_node(path: &Path, is_written: bool) -> io::Result<File> {
    let mut options = File::options();
    // The flags make a mistaken path to a serial port fail instead of hang.
    options.custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY);
    options.read(true).write(is_written).open(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_come_by_number_and_not_by_name() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["event10", "mice", "event2", "events"] {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let expected = ["event2", "event10"].map(|name| folder.path().join(name));
        assert_eq!(numbered_nodes(folder.path(), "event"), expected);
    }
}
