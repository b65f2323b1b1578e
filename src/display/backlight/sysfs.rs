//! A backlight in the kernel's backlight class.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::lamp::Lamp;
use crate::display::brightness::{MAX_LEVEL, duty};

/// Values of `bl_power`.
const POWER_ON: u32 = 0;
const POWER_OFF: u32 = 4;

/// A folder with `brightness`, `max_brightness` and perhaps `bl_power`.
pub(super) struct Sysfs {
    folder: PathBuf,
    max: u32,
    /// Whether the driver says that its light is proportional to `brightness`.
    is_linear: bool,
}

impl Sysfs {
    /// Opens the first backlight in the folder `class`, by name.
    pub fn first(class: &Path) -> Result<Self, String> {
        let entries = fs::read_dir(class).into_iter().flatten().flatten();
        let folder = entries.map(|entry| entry.path()).min().ok_or_else(|| {
            format!(
                "there is none in {}; load its driver, or set `device = \"none\"` in [backlight]",
                class.display()
            )
        })?;
        Self::open(folder)
    }

    /// Opens the backlight in `folder`.
    pub fn open(folder: PathBuf) -> Result<Self, String> {
        let path = folder.join("max_brightness");
        let max = read(&path).map_err(|error| explain("read", &path, &error))?;
        if max == 0 {
            return Err(format!("{} is 0; choose another backlight", path.display()));
        }
        let scale = fs::read_to_string(folder.join("scale"));
        Ok(Self {
            folder,
            max,
            is_linear: scale.is_ok_and(|scale| scale.trim() == "linear"),
        })
    }
}

impl Lamp for Sysfs {
    fn describe(&self) -> String {
        format!("sysfs:{} (0 to {})", self.folder.display(), self.max)
    }

    fn set(&mut self, level: u8) -> Result<(), String> {
        // Rounding up keeps the lamp on at level 1, however few steps there are.
        let brightness = if self.is_linear {
            duty(level, self.max).into()
        } else {
            (u64::from(level) * u64::from(self.max)).div_ceil(MAX_LEVEL.into())
        };
        write(&self.folder.join("brightness"), brightness)?;

        // Some lamps still glow at brightness 0, and some boot powered down. But
        // udev rules often grant `brightness` alone, so only failing to light is an error.
        let power = self.folder.join("bl_power");
        match (level, read(&power)) {
            (0, Ok(POWER_ON)) => write(&power, POWER_OFF.into()).or(Ok(())),
            (1.., Ok(1..)) => write(&power, POWER_ON.into()),
            _ => Ok(()),
        }
    }
}

fn read(path: &Path) -> io::Result<u32> {
    let mut text = String::new();
    File::open(path)?.take(32).read_to_string(&mut text)?;
    let number = text.trim().parse();
    number.map_err(|_| io::Error::new(io::ErrorKind::InvalidData, "it is not a number"))
}

fn write(path: &Path, value: u64) -> Result<(), String> {
    put(path, value).map_err(|error| explain("write", path, &error))
}

/// Writes a number to an attribute. It never creates one.
pub(super) fn put(path: &Path, value: u64) -> io::Result<()> {
    // One write, as sysfs parses each on its own.
    let mut file = File::options().write(true).truncate(true).open(path)?;
    file.write_all(format!("{value}\n").as_bytes())
}

fn explain(action: &str, path: &Path, error: &io::Error) -> String {
    let cure = match error.kind() {
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
            "give paneld's user write access, usually by a udev rule for the group \"video\""
        }
        _ => "check `device` in [backlight], and that its driver is loaded",
    };
    format!("cannot {action} {}: {error}; {cure}", path.display())
}
