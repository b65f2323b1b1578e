//! The `[update]` table.

use std::path::PathBuf;

use crate::bundle::{Rules, read_public_key};

/// Where bundles may come from, and what is asked of them.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct UpdateConfig {
    /// Where cards are mounted. With none, cards are ignored.
    pub folders: Vec<PathBuf>,
    public_key: Option<PathBuf>,
    max_unpacked_mb: u32,
    /// How long a new project must run before the daemon's deaths no longer count against it.
    pub trial_s: u16,
    /// A wait before each step of an install, in which a test can cut the power.
    pub pause_ms: u16,
}

impl Default for UpdateConfig {
    fn default() -> Self {
        Self {
            folders: Vec::new(),
            public_key: None,
            max_unpacked_mb: 256,
            trial_s: 60,
            pause_ms: 0,
        }
    }
}

impl UpdateConfig {
    /// The most bytes of a project.
    pub fn limit(&self) -> u64 {
        u64::from(self.max_unpacked_mb) << 20
    }

    /// The key is read each time, so that one that is lost stops updates and not the panel.
    pub fn rules(&self) -> anyhow::Result<Rules> {
        Ok(Rules {
            key: self
                .public_key
                .as_deref()
                .map(read_public_key)
                .transpose()?,
            limit: self.limit(),
        })
    }
}
