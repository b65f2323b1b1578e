//! Lets the kernel switch an RS-485 transceiver's direction, which only it can do in time.

use std::io;
use std::os::fd::AsRawFd;

use tokio_serial::SerialStream;
use tracing::warn;

use super::config::SerialConfig;
use super::port::Fault;

const ENABLED: u32 = 1 << 0;
const RTS_ON_SEND: u32 = 1 << 1;
const RTS_AFTER_SEND: u32 = 1 << 2;
const TERMINATE_BUS: u32 = 1 << 5;

const NO_SUPPORT: &str = "use a UART whose driver has it, or set `rs485 = false` with a transceiver or USB adapter that turns round by itself";

/// `struct serial_rs485`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Settings {
    flags: u32,
    before_ms: u32,
    after_ms: u32,
    padding: [u32; 5],
}

/// The two calls of a serial driver.
trait Driver {
    fn get(&mut self) -> io::Result<Settings>;
    fn set(&mut self, settings: Settings) -> io::Result<()>;
}

impl Driver for &SerialStream {
    fn get(&mut self) -> io::Result<Settings> {
        ioctl(self, libc::TIOCGRS485, Settings::default())
    }

    fn set(&mut self, settings: Settings) -> io::Result<()> {
        ioctl(self, libc::TIOCSRS485, settings).map(drop)
    }
}

#[allow(unsafe_code)]
fn ioctl(port: &SerialStream, request: libc::Ioctl, mut value: Settings) -> io::Result<Settings> {
    // SAFETY: both requests read or write one `struct serial_rs485`, whose
    // layout `Settings` has, and the borrowed port keeps its descriptor open.
    match unsafe { libc::ioctl(port.as_raw_fd(), request, &raw mut value) } {
        ..0 => Err(io::Error::last_os_error()),
        _ => Ok(value),
    }
}

/// Puts an open port in RS-485 mode as `config` has it.
pub fn enable(mut port: &SerialStream, config: &SerialConfig) -> Result<(), Fault> {
    let before = negotiate(&mut port, config)?;
    if let Some(keys) = keys_to_keep(before, config) {
        warn!(
            "the RS-485 settings that the port had, perhaps from the device tree, were replaced; to keep them, write {keys} under [serial]"
        );
    }
    Ok(())
}

/// The keys that would give what the port had `before`, where the config has only the default.
fn keys_to_keep(before: Settings, config: &SerialConfig) -> Option<String> {
    let was_inverted = before.flags & (RTS_ON_SEND | RTS_AFTER_SEND) == RTS_AFTER_SEND;
    let delay = |key, was, is| (was > 0 && is == 0).then(|| format!("`{key} = {was}`"));
    let keys = [
        (was_inverted && !config.rs485_invert).then(|| "`rs485_invert = true`".into()),
        delay("rs485_before_ms", before.before_ms, config.rs485_before_ms),
        delay("rs485_after_ms", before.after_ms, config.rs485_after_ms),
    ];
    let keys = keys.into_iter().flatten();
    keys.reduce(|all, key| format!("{all}, {key}"))
}

/// Gives the settings that the driver had before.
fn negotiate(driver: &mut impl Driver, config: &SerialConfig) -> Result<Settings, Fault> {
    let polarity = if config.rs485_invert {
        RTS_AFTER_SEND
    } else {
        RTS_ON_SEND
    };
    let before = driver.get().map_err(refused)?;
    // Termination depends on the board, so it stays as it is.
    let termination = before.flags & TERMINATE_BUS;
    let wanted = Settings {
        flags: ENABLED | polarity | termination,
        before_ms: config.rs485_before_ms,
        after_ms: config.rs485_after_ms,
        ..Settings::default()
    };
    driver.set(wanted).map_err(refused)?;
    // The kernel drops what the driver cannot do, and still reports success.
    let got = driver.get().map_err(refused)?;
    let fault = |lack, cure| Err(Fault::new(format!("its driver {lack}"), cure));
    if got.flags & ENABLED == 0 {
        fault("has no RS-485 mode", NO_SUPPORT)
    } else if got.flags & (RTS_ON_SEND | RTS_AFTER_SEND) != polarity {
        let cure = "change `rs485_invert`, and invert the signal in hardware";
        fault("cannot give RTS this polarity", cure)
    } else if (got.before_ms, got.after_ms) != (wanted.before_ms, wanted.after_ms) {
        let cure = "lower or remove `rs485_before_ms` and `rs485_after_ms`";
        fault("cannot keep these RS-485 delays", cure)
    } else {
        Ok(before)
    }
}

fn refused(error: io::Error) -> Fault {
    let cause = match error.raw_os_error() {
        Some(libc::ENOTTY) => "its driver has no RS-485 mode".into(),
        _ => format!("its driver refuses RS-485 mode: {error}"),
    };
    Fault::new(cause, NO_SUPPORT)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text_file::settings::from_str;

    /// A driver that silently keeps only what it supports.
    #[derive(Default)]
    struct Model {
        flags: u32,
        longest_delay: u32,
        settings: Settings,
    }

    impl Driver for Model {
        fn get(&mut self) -> io::Result<Settings> {
            Ok(self.settings)
        }

        fn set(&mut self, settings: Settings) -> io::Result<()> {
            self.settings = Settings {
                flags: settings.flags & self.flags,
                before_ms: settings.before_ms.min(self.longest_delay),
                after_ms: settings.after_ms.min(self.longest_delay),
                ..settings
            };
            Ok(())
        }
    }

    /// The first three words that the driver ends up with. It starts terminated and listening.
    fn outcome(flags: u32, longest_delay: u32, keys: &str) -> Result<[u32; 3], String> {
        let mut model = Model::default();
        (model.flags, model.longest_delay) = (flags, longest_delay);
        model.settings.flags = 0x30;
        negotiate(&mut model, &from_str(keys).unwrap()).map_err(|fault| fault.cause)?;
        let kept = model.settings;
        Ok([kept.flags, kept.before_ms, kept.after_ms])
    }

    #[test]
    fn polarity_and_delays_reach_the_driver_and_termination_stays() {
        assert_eq!(size_of::<Settings>(), 32);
        assert_eq!(outcome(0xFF, 100, ""), Ok([0x23, 0, 0]));
        let keys = "rs485_invert = true\nrs485_before_ms = 2\nrs485_after_ms = 7";
        assert_eq!(outcome(0xFF, 100, keys), Ok([0x25, 2, 7]));
    }

    #[test]
    fn what_the_board_had_set_and_the_config_leaves_out_is_named_by_its_key() {
        let lost = |flags, after_ms, keys: &str| {
            let mut model = Model::default();
            (model.flags, model.longest_delay) = (0xFF, 100);
            (model.settings.flags, model.settings.after_ms) = (flags, after_ms);
            let config = from_str(keys).unwrap();
            keys_to_keep(negotiate(&mut model, &config).ok().unwrap(), &config)
        };
        let both = "`rs485_invert = true`, `rs485_after_ms = 3`";
        assert_eq!(lost(0x05, 3, "").as_deref(), Some(both));
        let keys = "rs485_invert = true\nrs485_after_ms = 1";
        assert_eq!(lost(0x05, 3, keys), None);
        assert_eq!(lost(0x02, 0, "rs485_invert = true"), None);
        assert_eq!(lost(0x00, 0, ""), None);
    }

    #[test]
    fn what_the_driver_drops_in_silence_is_named() {
        for (flags, keys, words) in [
            (0x00, "", "no RS-485 mode"),
            (0x03, "rs485_invert = true", "polarity"),
            (0x07, "rs485_before_ms = 1", "delays"),
            (0x07, "rs485_after_ms = 1", "delays"),
        ] {
            assert!(outcome(flags, 0, keys).unwrap_err().contains(words));
        }
    }
}
