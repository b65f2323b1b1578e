//! A regular file as a framebuffer, for another program to show.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

use crate::display::framebuffer::{Device, Screen, metadata_if_linked};
use crate::display::{DisplayConfig, DisplayError, unusable};

/// The file is written, not mapped: a mapping would raise SIGBUS if the viewer
/// shortened the file or its file system filled up. A viewer that maps it still
/// sees each write at once.
pub(super) struct PlainFile {
    file: File,
    size: [u32; 2],
}

impl PlainFile {
    /// Fails unless `config` gives the size.
    pub fn new(file: File, config: &DisplayConfig) -> Result<Self, DisplayError> {
        let size = config.size.ok_or_else(|| {
            unusable(
                "it is a regular file, which has no mode of its own",
                "set `size = [WIDTH, HEIGHT]` in [display]",
            )
        })?;
        let size = size.map(u32::from);
        Ok(Self { file, size })
    }
}

impl Device for PlainFile {
    fn screen(&self) -> io::Result<Screen> {
        let metadata = metadata_if_linked(&self.file)?;
        let length = metadata.len().try_into().unwrap_or(u32::MAX);
        Ok(Screen::plain(self.size, length))
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all_at(bytes, offset as u64)
    }
}
