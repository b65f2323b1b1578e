//! The board's own fonts, for characters that a project's fonts lack.

use std::path::{Path, PathBuf};

use super::fallback_faces;
use crate::gfx::Face;
use crate::text_file::fields::List;
use crate::text_file::settings::{PATH, Section, Table};

/// Where Debian's packages put faces with Chinese, smallest first.
const USUAL: [&str; 3] = [
    "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc",
    "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
    "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
];

/// The `[fonts]` table.
#[derive(Clone, Debug, Default)]
pub struct FontsConfig {
    /// Without it, the faces in `USUAL` that are installed.
    pub fallback: Option<Vec<PathBuf>>,
}

impl Section for FontsConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            fallback: table.optional("fallback", List(PATH, 0..=usize::MAX)),
        }
    }
}

impl FontsConfig {
    /// Opens the fallback faces. One that fails is logged and left out. `cache` keeps copies.
    pub fn faces(&self, cache: Option<&Path>) -> Vec<Face> {
        let usual = USUAL.iter().map(PathBuf::from);
        let installed = || usual.filter(|path| path.exists()).collect();
        let paths: Vec<PathBuf> = self.fallback.clone().unwrap_or_else(installed);
        if paths.is_empty() && self.fallback.is_none() {
            tracing::info!(
                "no fallback font is installed, so Chinese shows as boxes; install fonts-wqy-microhei"
            );
        }
        let mut faces = Vec::new();
        for (path, face) in paths.iter().zip(fallback_faces(&paths, cache)) {
            match face {
                Ok(face) => faces.push(face),
                Err(error) => {
                    let cure = error.cure();
                    tracing::warn!("cannot use the fallback font {path:?}: {error}; {cure}");
                }
            }
        }
        faces
    }
}
