//! One installed project: its files, and a record of its status.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{durable, text_file};

/// The folder of all slots, in the state folder.
pub const SLOTS: &str = "projects";

/// The project's folder, in a slot.
const FILES: &str = "files";

const RECORD: &str = "install.toml";

/// The version of the record that this release writes.
const FORMAT: u32 = 1;

/// How far a project is trusted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SlotStatus {
    /// Newly installed, and not yet known to run well.
    Trial,
    #[default]
    Proved,
    /// A rollback brought it back, so there is no automatic rollback from it.
    Restored,
}

/// What is known of a slot. It is written before the switch, so one rename changes all of it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SlotRecord {
    pub standing: SlotStatus,
    /// The slot that a rollback goes to.
    pub previous: Option<u32>,
    /// The id of the bundle that it came from.
    pub bundle: Option<String>,
    /// Whether these files have ever passed a trial, for when `standing` does not tell.
    pub passed_trial: Option<bool>,
}

impl SlotRecord {
    /// Whether it has ever passed a trial. A restored project whose record does not say
    /// is taken to have.
    pub fn is_proved(&self) -> bool {
        match self.standing {
            SlotStatus::Proved => true,
            SlotStatus::Trial => self.passed_trial == Some(true),
            SlotStatus::Restored => self.passed_trial != Some(false),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned {
    format: u32,
    #[serde(flatten)]
    record: SlotRecord,
}

/// `projects/N` in the state folder.
#[derive(Clone, Debug)]
pub struct ProjectSlot {
    pub number: u32,
    pub folder: PathBuf,
}

impl ProjectSlot {
    /// Names a slot, which need not exist.
    pub fn new(state: &Path, number: u32) -> Self {
        Self {
            number,
            folder: state.join(SLOTS).join(number.to_string()),
        }
    }

    /// One for each entry of the slots' folder that is named by a number.
    pub fn all(state: &Path) -> impl Iterator<Item = Self> {
        let entries = fs::read_dir(state.join(SLOTS)).into_iter().flatten();
        let numbers = entries.filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        numbers.map(|number| Self::new(state, number))
    }

    /// Whether it holds only what an install writes. The state folder may be a user's home.
    pub fn has_only_install_files(&self) -> bool {
        let is_written = |entry: fs::DirEntry| {
            let name = entry.file_name();
            name == FILES || name.as_encoded_bytes().starts_with(RECORD.as_bytes())
        };
        fs::read_dir(&self.folder).is_ok_and(|entries| entries.flatten().all(is_written))
    }

    /// The slot whose [`ProjectSlot::link_target`] this is.
    pub fn linked(state: &Path, text: &Path) -> Option<Self> {
        let number = text.parent()?.file_name()?.to_str()?.parse().ok()?;
        let slot = Self::new(state, number);
        (text == slot.link_target() || text == slot.files()).then_some(slot)
    }

    /// The project's path, relative to the state folder.
    pub fn link_target(&self) -> PathBuf {
        Self::new(Path::new(""), self.number).files()
    }

    /// The project's folder.
    pub fn files(&self) -> PathBuf {
        self.folder.join(FILES)
    }

    /// `None` if the record is missing, damaged or of another version. The project runs without it.
    pub fn record(&self) -> Option<SlotRecord> {
        let text = text_file::read(File::open(self.folder.join(RECORD)).ok()?).ok()?;
        let Versioned { format, record } = toml::from_str(&text).ok()?;
        (format == FORMAT).then_some(record)
    }

    /// Whether its project has ever passed a trial. One with no record was made by hand.
    pub fn is_proved(&self) -> bool {
        self.record().unwrap_or_default().is_proved()
    }

    /// Replaces the record, whole or not at all.
    pub fn write(&self, record: SlotRecord) -> io::Result<()> {
        let versioned = Versioned {
            format: FORMAT,
            record,
        };
        let text = toml::to_string(&versioned).map_err(io::Error::other)?;
        durable::replace(&self.folder, RECORD, text.as_bytes())
    }
}
