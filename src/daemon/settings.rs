//! `settings.toml` in the state folder: the clock offset and the touch calibration.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use anyhow::bail;
use jiff::SignedDuration;
use serde::{Deserialize, Serialize};
use tokio::sync::watch;
use tokio::task::JoinHandle;
use tracing::warn;

use crate::engine::{Calibration, Saved};
use crate::{durable, text_file};

const NAME: &str = "settings.toml";

/// The version of the file that this release writes.
const FORMAT: u32 = 1;

/// Some hosts set the clock every second. A change this small is not worth wearing the flash for.
const CLOCK_TOLERANCE: Duration = Duration::from_secs(2);

#[derive(Serialize, Deserialize)]
struct File {
    format: u32,
    #[serde(default)]
    clock_offset_ms: i64,
    device_calibration: Option<Calibration>,
    program_calibration: Option<Calibration>,
}

/// Keeps the file up to date without making the panel wait for the disk.
pub struct SettingsStore {
    wanted: watch::Sender<Saved>,
    writer: JoinHandle<()>,
}

impl SettingsStore {
    /// Gives what was saved. A damaged file is logged and counts as empty.
    pub fn open(folder: PathBuf) -> (Self, Saved) {
        let path = folder.join(NAME);
        let saved = read(&path).unwrap_or_else(|error| {
            let cause = error.to_string().replace('\n', " ");
            warn!("cannot use {path:?}: {cause}; the clock and calibration start afresh");
            Saved::default()
        });
        let (wanted, mut changes) = watch::channel(saved);
        let writer = tokio::spawn(async move {
            let mut warned = false;
            while changes.changed().await.is_ok() {
                let (folder, saved) = (folder.clone(), *changes.borrow_and_update());
                if let Ok(Err(error)) =
                    tokio::task::spawn_blocking(move || write(&folder, saved)).await
                    && !std::mem::replace(&mut warned, true)
                {
                    warn!("cannot write {path:?}: {error}; give --state-dir a writable folder");
                }
            }
        });
        (Self { wanted, writer }, saved)
    }

    /// Starts a write if `saved` differs enough from what the file holds.
    pub fn save(&self, saved: Saved) {
        self.wanted.send_if_modified(|kept| {
            let drift = saved.clock_offset.saturating_sub(kept.clock_offset);
            let mut rest = saved;
            rest.clock_offset = kept.clock_offset;
            let has_changed = drift.unsigned_abs() >= CLOCK_TOLERANCE || rest != *kept;
            if has_changed {
                *kept = saved;
            }
            has_changed
        });
    }

    /// Waits for the last write.
    pub async fn close(self) {
        drop(self.wanted);
        let _ = self.writer.await;
    }
}

/// What the file at `path` holds. A missing file holds the defaults.
pub fn read(path: &Path) -> anyhow::Result<Saved> {
    let text = match fs::File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Saved::default()),
        file => text_file::read(file?)?,
    };
    let file: File = toml::from_str(&text)?;
    let format = file.format;
    if format != FORMAT {
        bail!("it has format {format}, and this paneld reads format {FORMAT}");
    }
    Ok(Saved {
        clock_offset: SignedDuration::from_millis(file.clock_offset_ms),
        device_calibration: file.device_calibration,
        program_calibration: file.program_calibration,
    })
}

/// A power cut leaves the whole old file or the whole new one.
fn write(folder: &Path, saved: Saved) -> anyhow::Result<()> {
    let text = toml::to_string(&File {
        format: FORMAT,
        clock_offset_ms: saved.clock_offset.as_millis() as i64,
        device_calibration: saved.device_calibration,
        program_calibration: saved.program_calibration,
    })?;
    Ok(durable::replace(folder, NAME, text.as_bytes())?)
}
