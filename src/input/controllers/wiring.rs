//! A controller's pins, and its place on an I2C bus.

use std::path::{Path, PathBuf};
use std::slice;
use std::time::Duration;

use crate::hardware::{Board, I2c, Interrupt, Outputs, Result};
use crate::input::TouchConfig;

/// The board as the config describes it. It must outlive the driver, as it holds reset high.
pub(super) struct Wiring<'a> {
    pub board: &'a dyn Board,
    pub config: &'a TouchConfig,
    /// The reset line, once it has been taken.
    pub reset: Option<Box<dyn Outputs>>,
}

impl<'a> Wiring<'a> {
    /// Pulls reset low for `time`, and leaves it so. False if it is not wired.
    pub fn enter_reset(&mut self, time: Duration) -> Result<bool> {
        let Some(pin) = &self.config.reset_pin else {
            return Ok(false);
        };
        self.reset = Some(self.board.outputs(slice::from_ref(pin), 0)?);
        self.board.delay(time);
        Ok(true)
    }

    /// Raises reset, if it is wired, and gives the chip `time` to start.
    pub fn leave_reset(&mut self, time: Duration) -> Result<()> {
        if let Some(reset) = &mut self.reset {
            reset.set(1)?;
            self.board.delay(time);
        }
        Ok(())
    }

    /// The interrupt line, if it is wired.
    pub fn interrupt(&self) -> Result<Option<Box<dyn Interrupt>>> {
        let pin = self.config.interrupt_pin.as_ref();
        let bias = self.config.bias();
        pin.map(|pin| self.board.interrupt(pin, bias)).transpose()
    }

    /// The chip on `bus`, at its `usual` address unless the config gives another.
    pub fn client(&self, bus: &Path, usual: u8) -> Result<Client> {
        Ok(Client {
            bus: self.board.i2c(bus)?,
            path: bus.to_owned(),
            address: self.config.address.unwrap_or(usual),
        })
    }
}

/// One address on an I2C bus. Its methods return false if no chip answers.
pub(super) struct Client {
    bus: Box<dyn I2c>,
    path: PathBuf,
    pub address: u8,
}

impl Client {
    /// Fills `values` from `register` on.
    pub fn read(&mut self, register: &[u8], values: &mut [u8]) -> Result<bool> {
        self.bus.exchange(self.address, register, values)
    }

    /// Sends a register's address and its value.
    pub fn write(&mut self, message: &[u8]) -> Result<bool> {
        self.bus.exchange(self.address, message, &mut [])
    }

    /// The message for when `chip` answers at none of `addresses`.
    pub fn no_answer(&self, chip: &str, addresses: &[u8]) -> String {
        let addresses: Vec<_> = addresses.iter().map(|a| format!("0x{a:02X}")).collect();
        format!(
            "no {chip} answers at {} on {}; check its power and wiring, that its reset pin is high \
             or named in `reset_pin`, and `controller` and `address` in [touch]",
            addresses.join(" or "),
            self.path.display()
        )
    }
}
