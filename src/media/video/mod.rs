//! The daemon's side of video and the camera. `paneld-video` does the decoding.

mod config;
mod ring;
mod session;
mod supervisor;
#[cfg(test)]
mod tests;
pub mod wire;

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

pub use session::{Event, Session};
pub use supervisor::Supervisor;

const PROGRAM: &str = "paneld-video";

/// The decoder: the one that the config names, else the one beside this program, else on PATH.
pub fn find_program(configured: Option<&Path>) -> Option<PathBuf> {
    let is_program = |path: &PathBuf| {
        fs::metadata(path)
            .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    if let Some(path) = configured {
        return std::path::absolute(path).ok().filter(is_program);
    }
    let beside = env::current_exe().map(|own| own.with_file_name(PROGRAM));
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute());
    let on_path = folders.map(|folder| folder.join(PROGRAM));
    beside.into_iter().chain(on_path).find(is_program)
}
