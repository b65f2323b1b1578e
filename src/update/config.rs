//! The `[update]` table.

use std::path::PathBuf;

use crate::bundle::{Rules, read_public_key};
use crate::text_file::settings::{self, PATH, Section, Table, U16, U32};

/// Where bundles may come from, and the rules that they must meet.
#[derive(Clone, Debug)]
pub struct UpdateConfig {
    /// Where cards are mounted. With none, cards are ignored.
    pub folders: Vec<PathBuf>,
    public_key: Option<PathBuf>,
    max_unpacked_mb: u32,
    /// How long a new project must run before crashes no longer roll it back.
    pub trial_s: u16,
    /// A wait before each step of an install, in which a test can cut the power.
    pub pause_ms: u16,
}

impl Section for UpdateConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            folders: table.list("folders", PATH),
            public_key: table.optional("public_key", PATH),
            max_unpacked_mb: table.or("max_unpacked_mb", U32, 256),
            trial_s: table.or("trial_s", U16, 60),
            pause_ms: table.or("pause_ms", U16, 0),
        }
    }
}

impl Default for UpdateConfig {
    fn default() -> Self {
        settings::defaults()
    }
}

impl UpdateConfig {
    /// The most bytes of a project.
    pub fn limit(&self) -> u64 {
        u64::from(self.max_unpacked_mb) << 20
    }

    /// The key is read at each install, so a lost key stops updates and not the panel.
    pub fn rules(&self) -> anyhow::Result<Rules> {
        let key = self.public_key.as_deref().map(read_public_key);
        Ok(Rules {
            key: key.transpose()?,
            limit: self.limit(),
        })
    }
}
