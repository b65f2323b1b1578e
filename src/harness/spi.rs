//! A board that only counts the bytes on its SPI bus.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crate::display::DisplayConfig;
use crate::hardware::{
    Bias, Board, HardwareError, I2c, Inputs, Interrupt, Outputs, Pin, Result, Spi,
};

/// Its clones share the count.
#[derive(Clone, Default)]
pub struct Counter(Arc<AtomicUsize>);

impl Counter {
    /// An ILI9341 on its side, 320x240.
    pub fn display() -> anyhow::Result<DisplayConfig> {
        let text = "device = 'spi:/counted'\ncontroller = 'ili9341'\ndc_pin = 25\nrotation = 90";
        crate::text_file::settings::from_str(text).map_err(anyhow::Error::msg)
    }

    /// Commands, their parameters and pixels, so far.
    pub fn bytes(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }
}

fn absent<T>() -> Result<T> {
    Err(HardwareError {
        device: "the counting board".into(),
        cause: io::ErrorKind::Unsupported.into(),
        cure: "use only SPI and outputs",
    })
}

impl Board for Counter {
    fn spi(&self, _: &Path, _: u8) -> Result<Box<dyn Spi>> {
        Ok(Box::new(self.clone()))
    }

    fn i2c(&self, _: &Path) -> Result<Box<dyn I2c>> {
        absent()
    }

    fn outputs(&self, _: &[Pin], _: u64) -> Result<Box<dyn Outputs>> {
        Ok(Box::new(self.clone()))
    }

    fn inputs(&self, _: &[Pin]) -> Result<Box<dyn Inputs>> {
        absent()
    }

    fn interrupt(&self, _: &Pin, _: Bias) -> Result<Box<dyn Interrupt>> {
        absent()
    }

    fn delay(&self, _: Duration) {}
}

impl Spi for Counter {
    fn max_message(&self) -> usize {
        4096
    }

    fn write(&mut self, _: u32, bytes: &[u8]) -> Result<()> {
        self.0.fetch_add(bytes.len(), Ordering::Relaxed);
        Ok(())
    }

    fn transfer(&mut self, hz: u32, bytes: &mut [u8]) -> Result<()> {
        self.write(hz, bytes)
    }
}

impl Outputs for Counter {
    fn set(&mut self, _: u64) -> Result<()> {
        Ok(())
    }
}
