//! Keeps the kernel's text console from drawing over the picture.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::io;
use std::os::fd::OwnedFd;
use std::sync::Once;

use rustix::fs::OFlags;
use rustix::ioctl::{Getter, IntegerSetter, Opcode, ioctl};

// From `linux/kd.h`.
const KDSETMODE: Opcode = 0x4B3A;
const KDGETMODE: Opcode = 0x4B3B;

/// Whichever virtual terminal is in front.
const FOREGROUND: &str = "/dev/tty0";

/// A terminal's `KD_TEXT` or `KD_GRAPHICS`.
pub(super) type Mode = u8;
const TEXT: Mode = 0;
const GRAPHICS: Mode = 1;

/// A virtual terminal, or a test's stand-in.
pub(super) trait Terminal {
    fn mode(&self) -> io::Result<Mode>;

    fn set_mode(&self, mode: Mode) -> io::Result<()>;
}

impl Terminal for OwnedFd {
    fn mode(&self) -> io::Result<Mode> {
        // SAFETY: the request fills one `int`.
        Ok(unsafe { ioctl(self, Getter::<KDGETMODE, c_int>::new()) }? as Mode)
    }

    fn set_mode(&self, mode: Mode) -> io::Result<()> {
        // SAFETY: the request takes a number and touches no memory of ours.
        Ok(unsafe { ioctl(self, IntegerSetter::<KDSETMODE>::new_usize(mode.into())) }?)
    }
}

/// Holds a terminal in graphics mode until it is dropped.
pub(super) struct Hidden<T: Terminal> {
    terminal: T,
    old_mode: Mode,
}

impl<T: Terminal> Hidden<T> {
    /// `None` if the kernel has no virtual terminals. The error is a warning for the user.
    fn new(terminal: io::Result<T>) -> Result<Option<Self>, String> {
        let hidden = terminal.and_then(|terminal| {
            let old_mode = terminal.mode()?;
            terminal.set_mode(GRAPHICS)?;
            Ok(Self { terminal, old_mode })
        });
        unless_absent(hidden).map_err(|error| {
            format!(
                "cannot put the console {FOREGROUND} in graphics mode: {error}; if its text shows \
                 through, give paneld access to it and CAP_SYS_TTY_CONFIG, or boot with \
                 fbcon=map:9"
            )
        })
    }
}

impl<T: Terminal> Drop for Hidden<T> {
    fn drop(&mut self) {
        if let Err(error) = self.terminal.set_mode(self.old_mode) {
            tracing::warn!("cannot restore the console: {error}; run `paneld --restore-console`");
        }
    }
}

fn unless_absent<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result.as_ref().map_err(io::Error::raw_os_error) {
        Err(Some(libc::ENOENT | libc::ENODEV | libc::ENXIO)) => Ok(None),
        _ => result.map(Some),
    }
}

fn foreground() -> io::Result<OwnedFd> {
    // The group tty may only write, which is enough to change the mode.
    let flags = OFlags::WRONLY | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    rustix::fs::open(FOREGROUND, flags, rustix::fs::Mode::empty()).map_err(io::Error::from)
}

/// Hides the console. The picture matters more, so a refusal is only logged, and only once.
pub(super) fn hide() -> Option<Hidden<OwnedFd>> {
    static WARNED: Once = Once::new();
    Hidden::new(foreground())
        .inspect_err(|warning| WARNED.call_once(|| tracing::warn!("{warning}")))
        .ok()?
}

/// Brings back the text console that a crash has left hidden.
pub fn restore_console() -> io::Result<()> {
    unless_absent(foreground().and_then(|terminal| terminal.set_mode(TEXT))).map(drop)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    impl Terminal for &Cell<Mode> {
        fn mode(&self) -> io::Result<Mode> {
            Ok(self.get())
        }

        fn set_mode(&self, mode: Mode) -> io::Result<()> {
            self.set(mode);
            Ok(())
        }
    }

    /// A terminal as it is without CAP_SYS_TTY_CONFIG.
    struct ReadOnly;

    impl Terminal for ReadOnly {
        fn mode(&self) -> io::Result<Mode> {
            Ok(0)
        }

        fn set_mode(&self, _: Mode) -> io::Result<()> {
            Err(io::Error::from_raw_os_error(libc::EPERM))
        }
    }

    #[test]
    fn the_console_is_in_graphics_mode_meanwhile_and_in_its_old_mode_after() {
        for old_mode in [0, 1] {
            let terminal = Cell::new(old_mode);
            let hidden = Hidden::new(Ok(&terminal)).unwrap();
            assert_eq!(terminal.get(), 1);
            drop(hidden);
            assert_eq!(terminal.get(), old_mode);
        }
    }

    #[test]
    fn refused_permission_is_a_warning_with_the_cure() {
        for terminal in [
            Ok(ReadOnly),
            Err(io::Error::from_raw_os_error(libc::EACCES)),
        ] {
            let warning = Hidden::new(terminal).err().unwrap();
            assert!(warning.contains("CAP_SYS_TTY_CONFIG"), "{warning}");
        }
    }

    #[test]
    fn a_kernel_without_a_console_is_no_cause_for_a_warning() {
        let absent = Err(io::Error::from_raw_os_error(libc::ENOENT));
        assert!(matches!(Hidden::<ReadOnly>::new(absent), Ok(None)));
    }
}
