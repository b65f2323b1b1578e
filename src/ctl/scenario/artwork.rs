//! The project's own pictures, which `--update` must not overwrite.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use toml::Value;

use crate::assets::{File, Finder, MANIFEST, Source};
use crate::text_file;

/// The real path of each PNG file that the manifest names. `media` is what `media:` stands for.
pub fn of(source: &Source, media: &Path) -> HashSet<PathBuf> {
    let mut finder = Finder::new(source, media);
    let mut real = |written: &str| match finder.find(written).ok()?.file {
        File::Disk(path) | File::Media(path) => path.canonicalize().ok(),
        File::BuiltIn(_) | File::Unsaved(..) => None,
    };
    let mut values = Vec::from_iter(manifest(source, media));
    let mut files = HashSet::new();
    while let Some(value) = values.pop() {
        match value {
            Value::Table(table) => values.extend(table.into_iter().map(|(_, value)| value)),
            Value::Array(items) => values.extend(items),
            Value::String(text) if text.to_ascii_lowercase().ends_with(".png") => {
                files.extend(real(&text));
            }
            _ => {}
        }
    }
    files
}

/// The project has been loaded, so any error here was reported already.
fn manifest(source: &Source, media: &Path) -> Option<Value> {
    let file = source.find(MANIFEST, media).ok()?.open().ok()?;
    let text = text_file::read(file).ok()?;
    text.parse().ok().map(Value::Table)
}
