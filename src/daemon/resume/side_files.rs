//! Small files beside the saved screen, for what the daemon knows and the engine does not.

use std::fs::{self, OpenOptions};
use std::os::unix::fs::OpenOptionsExt;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tracing::debug;

use super::Keeper;
use crate::text_file;

/// The version of the files that this release writes.
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    contents: T,
}

impl Keeper {
    /// What an earlier run wrote under `name`. A damaged file holds nothing.
    pub fn read_side_file<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let file = (OpenOptions::new().read(true))
            .custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK)
            .open(self.folder.join(name));
        let Versioned { format, contents } =
            toml::from_str(&text_file::read(file.ok()?).ok()?).ok()?;
        (format == FORMAT).then_some(contents)
    }

    /// Replaces that file, or removes it. After a failure there is none, since a stale one
    /// would mislead.
    pub fn write_side_file<T: Serialize>(&self, name: &str, contents: Option<&T>) {
        let path = self.folder.join(name);
        let draft = path.with_extension("new");
        let write = |contents| -> anyhow::Result<()> {
            let format = FORMAT;
            fs::write(&draft, toml::to_string(&Versioned { format, contents })?)?;
            Ok(fs::rename(&draft, &path)?)
        };
        match contents.map(write) {
            Some(Ok(())) => return,
            // A full folder stops the saved screen too, which warns of it.
            Some(Err(error)) => debug!("cannot write {path:?}: {error}"),
            None => {}
        }
        // Most likely they are not there.
        let _ = [&path, &draft].map(fs::remove_file);
    }
}
