//! A bus behind i2c-dev.

use std::io;
use std::path::{Path, PathBuf};

use embedded_hal::i2c::{I2c as _, Operation};
use i2cdev::linux::LinuxI2CError;
use linux_embedded_hal::I2cdev;

use super::cures::{I2C, copy};
use crate::hardware::{I2c, Result};

/// Opens a node.
pub fn open(path: &Path) -> Result<Box<dyn I2c>> {
    let device = I2cdev::new(path).map_err(|error| I2C.error(path.display(), error.into()))?;
    Ok(Box::new(I2cNode {
        path: path.to_owned(),
        device,
    }))
}

struct I2cNode {
    path: PathBuf,
    device: I2cdev,
}

impl I2c for I2cNode {
    fn exchange(&mut self, address: u8, write: &[u8], read: &mut [u8]) -> Result<bool> {
        let count = if read.is_empty() { 1 } else { 2 };
        let mut operations = [Operation::Write(write), Operation::Read(read)];
        let Err(error) = self.device.transaction(address, &mut operations[..count]) else {
            return Ok(true);
        };
        let cause = match error.inner() {
            LinuxI2CError::Errno(number) => io::Error::from_raw_os_error(*number),
            LinuxI2CError::Io(cause) => copy(cause),
        };
        match cause.raw_os_error() {
            // Adapters disagree on how to report a missing acknowledgement.
            Some(libc::ENXIO | libc::EREMOTEIO | libc::EIO) => Ok(false),
            _ => Err(I2C.error(
                format_args!("{} address 0x{address:02X}", self.path.display()),
                cause,
            )),
        }
    }
}
