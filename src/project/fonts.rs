//! The board's own fonts, for characters that a project's lack.

use std::path::{Path, PathBuf};

use super::assets::{AssetError, fallback_faces};
use crate::gfx::Face;

/// Where Debian's packages put faces with Chinese, smallest first.
const USUAL: [&str; 3] = [
    "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc",
    "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
    "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
];

/// The `[fonts]` table.
#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FontsConfig {
    /// Without it, those of the usual ones that are installed.
    pub fallback: Option<Vec<PathBuf>>,
}

impl FontsConfig {
    /// Opens the fallback faces. One that fails is logged and left out. `cache` keeps copies.
    pub fn faces(&self, cache: Option<&Path>) -> Vec<Face> {
        let installed = || {
            USUAL
                .iter()
                .map(Path::new)
                .filter(|path| path.exists())
                .map(Path::to_owned)
                .collect()
        };
        let paths: Vec<PathBuf> = self.fallback.clone().unwrap_or_else(installed);
        if paths.is_empty() && self.fallback.is_none() {
            tracing::info!(
                "no fallback font is installed, so Chinese shows as boxes; install fonts-wqy-microhei"
            );
        }
        let open = |(path, face): (&PathBuf, Result<Face, AssetError>)| {
            face.inspect_err(|error| {
                tracing::warn!(
                    "cannot use the fallback font {path:?}: {error}; {}",
                    error.cure()
                )
            })
            .ok()
        };
        paths
            .iter()
            .zip(fallback_faces(&paths, cache))
            .filter_map(open)
            .collect()
    }
}
