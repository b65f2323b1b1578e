//! The [`Board`] that Linux's spidev, i2c-dev and GPIO character devices make.

mod cures;
mod gpio;
mod i2c;
mod spi;

use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

pub use self::gpio::GpioAbi;
use self::gpio::{Lines, Purpose};
use super::{Bias, Board, I2c, Inputs, Interrupt, Outputs, Pin, Result, Spi};

/// The Raspberry Pi's pin drivers, which have the parameter `persist_gpio_outputs`.
const RASPBERRY_PI_DRIVERS: [&str; 2] = ["pinctrl_bcm2835", "pinctrl_rp1"];

/// The board that the program runs on.
pub struct Linux;

impl Board for Linux {
    fn spi(&self, path: &Path, mode: u8) -> Result<Box<dyn Spi>> {
        spi::open(path, mode)
    }

    fn i2c(&self, path: &Path) -> Result<Box<dyn I2c>> {
        i2c::open(path)
    }

    fn outputs(&self, pins: &[Pin], levels: u64) -> Result<Box<dyn Outputs>> {
        Ok(Box::new(Lines::request(pins, Purpose::Outputs(levels))?))
    }

    fn inputs(&self, pins: &[Pin]) -> Result<Box<dyn Inputs>> {
        Ok(Box::new(Lines::request(pins, Purpose::Inputs)?))
    }

    fn interrupt(&self, pin: &Pin, bias: Bias) -> Result<Box<dyn Interrupt>> {
        gpio::interrupt(pin, bias)
    }

    fn keeps_released_outputs(&self) -> bool {
        RASPBERRY_PI_DRIVERS.iter().any(|driver| {
            let parameter = format!("/sys/module/{driver}/parameters/persist_gpio_outputs");
            fs::read_to_string(parameter).is_ok_and(|value| value.trim() == "Y")
        })
    }

    fn delay(&self, time: Duration) {
        thread::sleep(time);
    }
}
