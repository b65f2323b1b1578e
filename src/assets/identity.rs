//! Tells whether two loads, perhaps by two releases, gave the same project.

use std::fs::{self, Metadata};
use std::io::SeekFrom;

use xxhash_rust::xxh64::Xxh64;

use super::File;
use crate::file_system::write_time;

/// A hash of the manifest, and of the pictures, fonts and actions in the order of their numbers.
///
/// The standard library's hasher would not do: it may change with the compiler.
#[derive(Default)]
pub struct Identity(Xxh64);

impl Identity {
    /// Adds the next file. Only its path, size and date are hashed, so that it need not be read.
    pub fn add(&mut self, file: &File) {
        self.add_with_metadata(file, None);
    }

    /// As [`Identity::add`], for a caller that may have the file's metadata.
    pub fn add_with_metadata(&mut self, file: &File, metadata: Option<&Metadata>) {
        self.add_bytes(file.to_string().as_bytes());
        let stamp = match file {
            File::Disk(path) => metadata
                .cloned()
                .map_or_else(|| fs::metadata(path), Ok)
                .map(|meta| {
                    let [seconds, fraction] = write_time(&meta);
                    [meta.len(), seconds as u64, fraction as u64]
                }),
            File::BuiltIn(_) => file
                .open()
                .and_then(|mut contents| Ok([contents.seek(SeekFrom::End(0))?, 0, 0])),
            File::Unsaved(_, contents) => return self.add_bytes(contents),
            // It may change while the project runs.
            File::Media(_) => return,
        };
        self.add_bytes(bytemuck::cast_slice(&stamp.unwrap_or_default()));
    }

    fn add_bytes(&mut self, bytes: &[u8]) {
        self.0.update(&(bytes.len() as u64).to_le_bytes());
        self.0.update(bytes);
    }

    /// The hash, once every file has been added.
    pub fn finish(&mut self, manifest: &str, actions: &[Vec<Vec<u8>>]) -> u64 {
        self.add_bytes(manifest.as_bytes());
        for list in actions {
            self.add_bytes(&list.concat());
        }
        self.0.digest()
    }
}
