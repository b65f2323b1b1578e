//! The board's fonts. Each is mapped from a copy, since anybody may rewrite the file itself.

use std::io::{self, Read, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::NamedTempFile;

use super::AssetError;
use super::disk_cache::{DiskCache, Fingerprint, Fingerprinter};
use super::mapped::Mapped;
use crate::assets::File;
use crate::gfx::Face;

/// The first face of each font, in order. The copies are kept under `cache` for the next start.
pub fn fallback_faces(paths: &[PathBuf], cache: Option<&Path>) -> Vec<Result<Face, AssetError>> {
    let disk = cache.filter(|_| !paths.is_empty());
    let Some(mut disk) = disk.and_then(|root| DiskCache::open_fonts(root).ok()) else {
        return paths.iter().map(|path| system_face(path)).collect();
    };
    let (mut prints, mut in_use) = (Fingerprinter::default(), Vec::new());
    let mut open = |path: &PathBuf| {
        let file = File::Disk(path.clone());
        let print = prints.of(&file, None, &"font")?;
        let Some(face) = cached_face(&disk, &file, print)? else {
            return system_face(path);
        };
        in_use.push(print);
        Ok(face)
    };
    let faces = paths.iter().map(&mut open).collect();
    disk.keep_only(in_use);
    faces
}

/// `None` if the cache cannot take the file, or that is no font.
fn cached_face(disk: &DiskCache, file: &File, print: Fingerprint) -> io::Result<Option<Face>> {
    let length = file.open()?.seek(SeekFrom::End(0))?;
    let is_complete = |copy: &Mapped| AsRef::<[u8]>::as_ref(copy).len() as u64 == length;
    if let Some(face) = disk.get(print).filter(is_complete).and_then(face_of) {
        return Ok(Some(face));
    }
    Ok(disk.put(print, file.open()?).ok().and_then(face_of))
}

/// The first face of a font, from a temporary copy or else from memory.
pub fn system_face(path: &Path) -> Result<Face, AssetError> {
    let file = File::Disk(path.to_owned());
    let temporary = || {
        let (mut contents, mut copy) = (file.open()?, NamedTempFile::new()?);
        io::copy(&mut contents, &mut copy)?;
        Mapped::open(copy.path())
    };
    let face = match temporary() {
        Ok(copy) => face_of(copy),
        Err(_) => {
            let mut bytes = Vec::new();
            file.open()?.read_to_end(&mut bytes)?;
            Face::new(Arc::new(bytes), 0)
        }
    };
    face.ok_or(AssetError::NotAFont)
}

fn face_of(copy: Mapped) -> Option<Face> {
    Face::new(Arc::new(copy.without_read_ahead()), 0)
}
