//! Whether the kernel uses a serial port as its console.

use std::fs;
use std::path::Path;

/// Where the kernel shows its command line.
pub const COMMAND_LINE: &str = "/proc/cmdline";

/// How to get the console off a port.
pub const CURE: &str = "remove its console= from the kernel's command line and disable its serial-getty (on a Raspberry Pi: raspi-config, Interface Options, Serial Port)";

/// Whether the file `command_line` names `port` as a console. The names there are those in `dev`.
pub fn is_console(port: &Path, dev: &Path, command_line: &Path) -> bool {
    // Either side may use an alias, such as serial0 or a path in /dev/serial/by-id.
    let (Ok(port), Ok(text)) = (port.canonicalize(), fs::read(command_line)) else {
        return false;
    };
    String::from_utf8_lossy(&text)
        .split_whitespace()
        // The words after it are arguments of init.
        .take_while(|word| *word != "--")
        .filter_map(|word| word.strip_prefix("console=")?.split(',').next())
        .any(|name| dev.join(name).canonicalize().is_ok_and(|node| node == port))
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_console_is_known_by_its_whole_name_or_an_alias() {
        let folder = tempfile::tempdir().unwrap();
        let (dev, file) = (folder.path(), folder.path().join("cmdline"));
        for node in ["ttyS1", "ttyS10", "tty1"] {
            fs::write(dev.join(node), "").unwrap();
        }
        symlink("ttyS1", dev.join("serial0")).unwrap();
        assert!(!is_console(&dev.join("ttyS1"), dev, &file));
        for (line, expected) in [
            ("console=tty1 console=ttyS1,115200n8 quiet\n", true),
            ("console=serial0", true),
            ("console=ttyS10,115200 console=", false),
            ("netconsole=ttyS1", false),
            ("quiet -- console=ttyS1", false),
        ] {
            fs::write(&file, line).unwrap();
            for port in ["ttyS1", "serial0"] {
                assert_eq!(is_console(&dev.join(port), dev, &file), expected, "{line}");
            }
        }
    }
}
