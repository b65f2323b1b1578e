//! Checking a bundle, and writing out its files.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use ed25519_dalek::{Signature, VerifyingKey};
use sha2::{Digest, Sha256};

use super::archive::{self, Archive};
use super::error::{BundleError, shorten};
use super::format::{MANIFEST_ENTRY, MAX_LIST_BYTES, SIGNATURE_ENTRY};
use super::manifest::{Manifest, check_path, find_project};
use super::to_hex;
use crate::file_system::sync_folder;
use crate::panics::guard;

const CHUNK_BYTES: usize = 64 << 10;

/// The file types in a Unix mode, above its 12 permission bits: pipe, devices, link and socket.
const SPECIAL_FILE_TYPES: [u32; 5] = [0o01, 0o02, 0o06, 0o12, 0o14];

/// The conditions on which a panel accepts a bundle.
#[derive(Clone, Copy)]
pub struct Rules {
    /// If set, only bundles signed with this key are accepted.
    pub key: Option<VerifyingKey>,
    /// The most bytes of all the files, unpacked.
    pub limit: u64,
}

/// A bundle whose signature, names and stated sizes are valid. Its files are not read yet.
pub struct Bundle {
    archive: Archive,
    manifest: Manifest,
    id: String,
}

impl Bundle {
    /// Checks all that can be checked without unpacking.
    pub fn open(file: File, rules: Rules) -> Result<Self, BundleError> {
        guard(|| Self::read(file, rules)).map_err(BundleError::damaged)?
    }

    fn read(file: File, Rules { key, limit }: Rules) -> Result<Self, BundleError> {
        let mut archive = archive::open(file, limit)?;
        let names = archive.file_names().map(|name| Ok(name?.into_owned()));
        let names: Vec<String> = names.collect::<Result<_, BundleError>>()?;
        let Some(listing) = read_small(&mut archive, MANIFEST_ENTRY)? else {
            find_project(names.iter().map(String::as_str))?;
            return Err(BundleError::NoManifest);
        };
        if let Some(key) = key {
            let signature =
                read_small(&mut archive, SIGNATURE_ENTRY)?.ok_or(BundleError::Unsigned)?;
            Signature::from_slice(&signature)
                .and_then(|signature| key.verify_strict(&listing, &signature))
                .map_err(|_| BundleError::WrongSignature)?;
        }
        let manifest = Manifest::parse(&listing)?;
        if manifest.size() > limit {
            return Err(BundleError::TooLarge { limit });
        }
        match_entries(&archive, &names, &manifest)?;
        Ok(Self {
            archive,
            manifest,
            id: to_hex(&Sha256::digest(&listing)),
        })
    }

    /// The SHA-256 of the manifest, which identifies the project's files.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The bytes of all the files.
    pub fn size(&self) -> u64 {
        self.manifest.size()
    }

    /// How many files and folders unpacking makes.
    pub fn nodes(&self) -> u64 {
        (self.manifest.files.len() + self.manifest.folders().len()) as u64
    }

    /// Writes the files into the new folder `root` and syncs them. `on_progress` gets the
    /// total bytes after each write. An error from it is treated as a write error.
    pub fn unpack(
        &mut self,
        root: &Path,
        on_progress: impl FnMut(u64) -> io::Result<()>,
    ) -> Result<(), BundleError> {
        guard(|| self.write_out(root, on_progress)).map_err(BundleError::damaged)?
    }

    fn write_out(
        &mut self,
        root: &Path,
        mut on_progress: impl FnMut(u64) -> io::Result<()>,
    ) -> Result<(), BundleError> {
        let folders = self.manifest.folders();
        let folders = || folders.iter().chain(&[""]).map(|name| root.join(name));
        folders().try_for_each(|folder| fs::create_dir_all(folder).map_err(BundleError::Write))?;
        let mut buffer = vec![0; CHUNK_BYTES];
        let mut done = 0;
        for listed in &self.manifest.files {
            let wrong = || BundleError::WrongHash(listed.path.clone());
            let mut entry = self.archive.by_name(&listed.path)?;
            let mut file = File::create_new(root.join(&listed.path)).map_err(BundleError::Write)?;
            // The sizes in the zip's headers are not trusted: what comes out is counted.
            let (mut hash, mut left) = (Sha256::new(), listed.size);
            loop {
                let chunk = match entry.read(&mut buffer) {
                    Ok(0) => break,
                    Ok(count) => &buffer[..count],
                    Err(error) if error.raw_os_error().is_none() => return Err(wrong()),
                    Err(error) => return Err(BundleError::Unreadable(error)),
                };
                left = left.checked_sub(chunk.len() as u64).ok_or_else(wrong)?;
                hash.update(chunk);
                done += chunk.len() as u64;
                let written = file.write_all(chunk).and_then(|()| on_progress(done));
                written.map_err(BundleError::Write)?;
            }
            if left > 0 || to_hex(&hash.finalize()) != listed.sha256 {
                return Err(wrong());
            }
            file.sync_all().map_err(BundleError::Write)?;
        }
        folders().try_for_each(|folder| sync_folder(&folder).map_err(BundleError::Write))
    }
}

/// The bytes of the manifest or the signature, if there is one.
fn read_small(archive: &mut Archive, name: &str) -> Result<Option<Vec<u8>>, BundleError> {
    let Some(index) = archive.index_for_name(name) else {
        return Ok(None);
    };
    let mut bytes = Vec::new();
    let mut entry = archive.by_index(index)?.take(MAX_LIST_BYTES + 1);
    let outcome = entry.read_to_end(&mut bytes);
    outcome.map_err(BundleError::reading)?;
    if bytes.len() as u64 > MAX_LIST_BYTES {
        return Err(BundleError::TooMany);
    }
    Ok(Some(bytes))
}

/// Checks that the zip's entries are exactly the manifest's files, and that none is a link.
fn match_entries(
    archive: &Archive,
    names: &[String],
    manifest: &Manifest,
) -> Result<(), BundleError> {
    let mut expected: HashSet<_> = manifest.paths().collect();
    for (index, name) in names.iter().enumerate() {
        if [MANIFEST_ENTRY, SIGNATURE_ENTRY].contains(&name.as_str()) {
            continue;
        }
        // Zip tools on other systems leave the kind of file at 0.
        let mode = archive.by_index_data(index)?.unix_mode().unwrap_or(0);
        if SPECIAL_FILE_TYPES.contains(&(mode >> 12 & 0o17)) {
            return Err(BundleError::Link(shorten(name)));
        }
        if !expected.remove(name.as_str()) {
            return Err(match check_path(name) {
                Err(leaves @ BundleError::LeavesFolder(_)) => leaves,
                _ => BundleError::Unlisted(shorten(name)),
            });
        }
    }
    match expected.into_iter().min() {
        Some(path) => Err(BundleError::Missing(path.into())),
        None => Ok(()),
    }
}
