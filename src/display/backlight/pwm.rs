//! A backlight on a channel of the kernel's PWM class.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::lamp::Lamp;
use super::sysfs::put;
use crate::display::brightness::duty;

/// 1 kHz: no flicker, and slow enough for the enable pin of an LED driver.
pub(super) const DEFAULT_PERIOD_NS: u32 = 1_000_000;

/// An exported channel.
pub(super) struct Pwm {
    folder: PathBuf,
    period_ns: u32,
    /// Inverting is done in the duty cycle, because many PWM drivers cannot set the polarity.
    is_inverted: bool,
    is_set_up: bool,
}

impl Pwm {
    /// Exports `channel` of the chip in the folder `chip`, and leaves its output as it is.
    pub fn open(
        chip: &Path,
        channel: u32,
        period_ns: u32,
        is_inverted: bool,
    ) -> Result<Self, String> {
        let folder = chip.join(format!("pwm{channel}"));
        if !folder.exists() {
            write(&chip.join("export"), channel)?;
        }
        Ok(Self {
            folder,
            period_ns,
            is_inverted,
            is_set_up: false,
        })
    }

    fn set_up(&self, duty: u32) -> Result<(), String> {
        // The kernel refuses a period below the old duty, and any duty while the period is 0.
        let _ = self.write("duty_cycle", 0);
        self.write("period", self.period_ns)?;
        self.write("duty_cycle", duty)?;
        self.write("enable", 1)
    }

    fn write(&self, name: &str, value: u32) -> Result<(), String> {
        write(&self.folder.join(name), value)
    }
}

impl Lamp for Pwm {
    fn describe(&self) -> String {
        format!("pwm:{} ({} ns)", self.folder.display(), self.period_ns)
    }

    /// The channel stays enabled at level 0, since a disabled one may output either level.
    fn set(&mut self, level: u8) -> Result<(), String> {
        if !self.is_set_up {
            // Some chips start with inverted polarity and cannot change it, so read it.
            let polarity = fs::read_to_string(self.folder.join("polarity"));
            self.is_inverted ^= polarity.is_ok_and(|text| text.trim() == "inversed");
        }
        let lit = duty(level, self.period_ns);
        let dark = self.period_ns - lit;
        let active = if self.is_inverted { dark } else { lit };
        if self.is_set_up {
            return self.write("duty_cycle", active);
        }
        self.is_set_up = true;
        self.set_up(active)
    }
}

fn write(path: &Path, value: u32) -> Result<(), String> {
    put(path, value.into()).map_err(|error| {
        let cure = match error.kind() {
            io::ErrorKind::NotFound => {
                "check the chip and channel, and enable PWM in the device tree \
                 (on a Raspberry Pi: dtoverlay=pwm)"
            }
            io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
                "give paneld's user write access, usually by a udev rule for the group \"gpio\""
            }
            io::ErrorKind::ResourceBusy => {
                "a kernel driver has this channel, so use \"sysfs:NAME\""
            }
            _ => "check that the chip has this channel and can make `period_ns`",
        };
        format!("cannot write {}: {error}; {cure}", path.display())
    })
}
