//! Turns a system error into one that says what to do.

use std::io;

use crate::hardware::HardwareError;

/// The likely cures for one kind of device.
pub struct Cures {
    missing: &'static str,
    denied: &'static str,
    busy: &'static str,
    other: &'static str,
}

pub const SPI: Cures = Cures {
    missing: "enable SPI and its spidev node in the device tree (on a Raspberry Pi: dtparam=spi=on)",
    denied: "add paneld's user to the group that owns it, usually spi",
    busy: "remove the overlay that gives this chip select to a kernel driver",
    other: "check that it is a spidev node, and that its controller supports this mode and speed",
};

pub const I2C: Cures = Cures {
    missing: "enable I2C in the device tree (on a Raspberry Pi: dtparam=i2c_arm=on) and load i2c-dev",
    denied: "add paneld's user to the group that owns it, usually i2c",
    busy: "a kernel driver has this chip, so use its evdev node instead",
    other: "check the wiring and the pull-up resistors",
};

pub const GPIO: Cures = Cures {
    missing: "`panelctl probe` lists the GPIO chips",
    denied: "add paneld's user to the group that owns the chip, usually gpio",
    busy: "the line is in use; `gpioinfo` says by whom, so free it or remove that overlay",
    other: "check that `panelctl probe` lists the chip, and that the line can do this",
};

impl Cures {
    /// Adds the cure that suits `cause`.
    pub fn error(&self, device: impl ToString, cause: io::Error) -> HardwareError {
        let cure = match cause.kind() {
            io::ErrorKind::NotFound => self.missing,
            io::ErrorKind::PermissionDenied => self.denied,
            io::ErrorKind::ResourceBusy => self.busy,
            _ => self.other,
        };
        HardwareError {
            device: device.to_string(),
            cause,
            cure,
        }
    }
}

/// A copy of an error that a library gives only by reference.
pub fn copy(error: &io::Error) -> io::Error {
    error.raw_os_error().map_or_else(
        || io::Error::new(error.kind(), error.to_string()),
        io::Error::from_raw_os_error,
    )
}
