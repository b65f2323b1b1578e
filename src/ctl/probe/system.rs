//! Reading sysfs and checking access, under any root folder.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::Access;
use rustix::io::Errno;

/// The most that sysfs puts in a file.
const PAGE: u64 = 4096;

/// A board's files. Paths are given as the board itself would write them.
pub struct System {
    root: PathBuf,
}

impl System {
    pub fn new(root: &Path) -> Self {
        Self { root: root.into() }
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.root.join(path.trim_start_matches('/'))
    }

    /// The names in a folder, with `ttyS2` before `ttyS10`. Empty if it is missing.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> = entries
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
            .filter(|name| !name.contains(char::is_control))
            .collect();
        names.sort_by_cached_key(|name| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            (stem.to_owned(), name.len(), name.clone())
        });
        names
    }

    /// The first line of a file, unless it is empty. A USB device chooses its own name, so
    /// control characters are left out.
    pub fn line(&self, folder: &str, file: &str) -> Option<String> {
        let mut bytes = Vec::new();
        let file = File::open(self.path(folder).join(file)).ok()?;
        file.take(PAGE).read_to_end(&mut bytes).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        let line = text.lines().next()?.trim().replace(char::is_control, "");
        (!line.is_empty()).then_some(line)
    }

    /// The name of the driver behind a folder of sysfs.
    pub fn driver(&self, folder: &str) -> Option<String> {
        let target = fs::read_link(self.path(folder).join("device/driver")).ok()?;
        Some(target.file_name()?.to_str()?.to_owned())
    }

    /// A link to `node` in one of `folders`, which stays the same if devices are renumbered; or else `node`.
    pub fn stable_name(&self, node: &str, folders: &[&str]) -> String {
        let target = |path: &str| self.path(path).canonicalize().ok();
        let links = folders.iter().flat_map(|folder| {
            let names = self.list(folder).into_iter();
            names.map(move |name| format!("{folder}/{name}"))
        });
        let mut links = links.filter(|link| target(link).is_some() && target(link) == target(node));
        links.next().unwrap_or_else(|| node.into())
    }

    /// Why this user could not open `path` with this access, and the cure.
    pub fn access_problem(&self, path: &str, access: Access) -> Option<String> {
        let error = rustix::fs::access(self.path(path), access).err()?;
        Some(format!("cannot open {path}: {}", self.explain(path, error)))
    }

    fn explain(&self, path: &str, error: Errno) -> String {
        match error {
            Errno::NOENT => {
                "it is missing; mount devtmpfs on /dev, or pass the device to the container".into()
            }
            Errno::ACCESS | Errno::PERM => match self.group_with_access(path) {
                Some(group) => format!(
                    "permission denied; join its group (usermod -aG {group} USER) and log in again"
                ),
                None => {
                    "permission denied; add a udev rule that lets a group of yours use it".into()
                }
            },
            Errno::ROFS => "its file system is read-only; mount that writable".into(),
            other => other.to_string(),
        }
    }

    /// The group that may write to `path`, unless that is root's.
    fn group_with_access(&self, path: &str) -> Option<String> {
        let file = fs::metadata(self.path(path)).ok()?;
        if file.mode() & 0o020 == 0 {
            return None;
        }
        let groups = fs::read_to_string(self.path("/etc/group")).unwrap_or_default();
        let id = file.gid().to_string();
        let mut rows = groups.lines();
        let row = rows.find(|row| row.split(':').nth(2) == Some(&id));
        let name = row.and_then(|row| row.split(':').next()).unwrap_or(&id);
        (!matches!(name, "root" | "0")).then(|| name.to_owned())
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    // Root is denied nothing, so the test passes the error in.
    #[test]
    fn a_refusal_names_the_group_to_join_if_one_would_help() {
        let root = tempfile::tempdir().unwrap();
        let system = System::new(root.path());
        fs::create_dir(system.path("/etc")).unwrap();
        let node = File::create(system.path("/node")).unwrap();
        let id = node.metadata().unwrap().gid();
        for (group, mode, cure) in [
            ("spi", 0o660, "usermod -aG spi"),
            ("spi", 0o600, "udev rule"),
            ("root", 0o660, "udev rule"),
        ] {
            let groups = format!("other:x:{}:\n{group}:x:{id}:\n", id + 1);
            fs::write(system.path("/etc/group"), groups).unwrap();
            node.set_permissions(PermissionsExt::from_mode(mode))
                .unwrap();
            let text = system.explain("/node", Errno::ACCESS);
            assert!(text.contains(cure), "{text}");
        }
    }
}
