//! `cards.toml` in the state folder: what became of the bundles that cards brought.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::{durable, text_file};

const NAME: &str = "cards.toml";

/// The version of the file that this release writes.
const FORMAT: u32 = 1;

/// What became of one bundle.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Outcome {
    /// Counted before each install, so that one which ends the daemon counts too.
    pub tries: u8,
    pub installed: bool,
}

#[derive(Serialize, Deserialize)]
struct Contents {
    format: u32,
    /// By the SHA-256 of the file.
    bundles: BTreeMap<String, Outcome>,
}

/// The file, and what it holds.
pub struct CardHistory {
    folder: PathBuf,
    contents: Contents,
}

impl CardHistory {
    /// A damaged file counts as empty.
    pub fn open(folder: PathBuf) -> Self {
        let read = || {
            let text = text_file::read(File::open(folder.join(NAME)).ok()?).ok()?;
            let contents: Contents = toml::from_str(&text).ok()?;
            (contents.format == FORMAT).then_some(contents.bundles)
        };
        let contents = Contents {
            format: FORMAT,
            bundles: read().unwrap_or_default(),
        };
        Self { folder, contents }
    }

    /// A bundle that is not known has had no tries.
    pub fn get(&self, hash: &str) -> Outcome {
        self.contents.bundles.get(hash).copied().unwrap_or_default()
    }

    /// Forgets each bundle for which `keep` is false.
    pub fn retain(&mut self, keep: impl Fn(&str, Outcome) -> bool) {
        self.contents.bundles.retain(|hash, it| keep(hash, *it));
    }

    /// Records an outcome, and writes the file.
    pub fn set(&mut self, hash: &str, outcome: Outcome) -> io::Result<()> {
        self.contents.bundles.insert(hash.to_owned(), outcome);
        let text = toml::to_string(&self.contents).map_err(io::Error::other)?;
        durable::replace(&self.folder, NAME, text.as_bytes())
    }
}
