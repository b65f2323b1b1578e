//! Small files beside the saved screen, for what the daemon knows and the engine does not.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tracing::debug;

use crate::text_file;

/// The version of the files that this release writes.
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    contents: T,
}

/// The path of one such file, which is TOML.
pub struct SideFile(pub(super) PathBuf);

impl SideFile {
    /// What an earlier run wrote. A damaged file holds nothing.
    pub fn read<T: DeserializeOwned>(&self) -> Option<T> {
        let text = text_file::read(open_unfollowed(&self.0).ok()?).ok()?;
        let Versioned { format, contents } = toml::from_str(&text).ok()?;
        (format == FORMAT).then_some(contents)
    }

    /// Replaces the file, or removes it. After a failure there is none, since a stale one misleads.
    pub fn write<T: Serialize>(&self, contents: Option<&T>) {
        let (path, draft) = (&self.0, &self.0.with_extension("new"));
        let write = |contents| -> anyhow::Result<()> {
            let format = FORMAT;
            fs::write(draft, toml::to_string(&Versioned { format, contents })?)?;
            Ok(fs::rename(draft, path)?)
        };
        match contents.map(write) {
            Some(Ok(())) => return,
            // A full folder stops the saved screen too, which warns of it.
            Some(Err(error)) => debug!("cannot write {path:?}: {error}"),
            None => {}
        }
        // Most likely they are not there.
        let _ = [path, draft].map(fs::remove_file);
    }
}

/// Opens a file to read it. It follows no symlink, and does not wait if the file is a pipe.
pub(super) fn open_unfollowed(path: &Path) -> io::Result<File> {
    let flags = libc::O_NOFOLLOW | libc::O_NONBLOCK;
    File::options().read(true).custom_flags(flags).open(path)
}
