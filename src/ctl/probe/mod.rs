//! `panelctl probe`: the board's devices, and the config line for each.
//!
//! No device is opened, since that alone can reset a host or disturb a running paneld. The one
//! exception is a GPIO chip, which is asked for its version; none of its lines is touched.

mod input;
mod kinds;
mod system;

use std::io::{self, Write};
use std::path::Path;

use anyhow::ensure;

use self::kinds::KINDS;
use self::system::System;

/// Something that paneld could use.
struct Device {
    /// Its node or folder, as the board names it.
    path: String,
    /// What the kernel says of it.
    about: Vec<String>,
    /// The table, and the line in it.
    uses: Vec<(&'static str, String)>,
    /// What stands in the way, and the cure.
    problems: Vec<String>,
}

impl Device {
    fn new(path: String, about: impl IntoIterator<Item = Option<String>>) -> Self {
        Self {
            path,
            about: about.into_iter().flatten().collect(),
            uses: Vec::new(),
            problems: Vec::new(),
        }
    }

    /// Adds a table whose `device` key can take `value`.
    fn used_as(mut self, table: &'static str, value: &str) -> Self {
        self.uses.push((table, format!("device = {value:?}")));
        self
    }

    fn with_problem(mut self, problem: Option<String>) -> Self {
        self.problems.extend(problem);
        self
    }
}

/// Prints the devices of the system whose root folder is `root`.
pub fn probe(root: &Path) -> anyhow::Result<()> {
    let system = System::new(root);
    ensure!(
        system.path("/sys/class").is_dir(),
        "{} is missing; mount sysfs there",
        system.path("/sys").display()
    );
    let mut out = io::stdout().lock();
    for kind in KINDS {
        writeln!(out, "{}", kind.title)?;
        let devices = (kind.find)(&system);
        if devices.is_empty() {
            writeln!(out, "  none; {}", kind.if_none)?;
        }
        for device in devices {
            let heading = format!("  {}  {}", device.path, device.about.join(", "));
            writeln!(out, "{}", heading.trim_end())?;
            for (table, line) in device.uses {
                writeln!(out, "    [{table}] {line}")?;
            }
            for problem in device.problems {
                writeln!(out, "    ! {problem}")?;
            }
        }
    }
    Ok(())
}
