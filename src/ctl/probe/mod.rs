//! `panelctl probe`: the board's devices, and the config line for each.
//!
//! No device is opened, since that alone can reset a host or disturb a running paneld. The one
//! exception is a GPIO chip, which is asked for its version; none of its lines is touched.

mod device;
mod input;
mod kinds;
mod system;

use std::io::{self, Write};
use std::path::Path;

use anyhow::ensure;

use self::kinds::KINDS;
use self::system::System;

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
        let devices = kind.find(&system);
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
