//! A chip behind spidev.

use std::fs;
use std::path::{Path, PathBuf};

use spidev::{SpiModeFlags, Spidev, SpidevOptions, SpidevTransfer};

use super::cures::SPI;
use crate::hardware::{Result, Spi};

const BUFSIZ_PATH: &str = "/sys/module/spidev/parameters/bufsiz";
const DEFAULT_BUFSIZ: usize = 4096;

/// The kernel rounds a transfer up to its DMA alignment, which is at most this.
const DMA_ALIGNMENT: usize = 128;

/// Opens a node, and sets its `mode` from 0 to 3.
pub fn open(path: &Path, mode: u8) -> Result<Box<dyn Spi>> {
    let explain = |error| SPI.error(path.display(), error);
    let mut device = Spidev::open(path).map_err(explain)?;
    let mode = SpiModeFlags::from_bits_truncate(mode.into());
    let options = SpidevOptions::new().bits_per_word(8).mode(mode).build();
    device.configure(&options).map_err(explain)?;
    let bufsiz = fs::read_to_string(BUFSIZ_PATH).unwrap_or_default();
    let bufsiz: usize = bufsiz.trim().parse().unwrap_or(DEFAULT_BUFSIZ);
    let bufsiz = bufsiz.max(DMA_ALIGNMENT);
    Ok(Box::new(SpiNode {
        path: path.to_owned(),
        device,
        max_message: bufsiz - bufsiz % DMA_ALIGNMENT,
    }))
}

struct SpiNode {
    path: PathBuf,
    device: Spidev,
    max_message: usize,
}

impl SpiNode {
    /// The clock is set for each transfer, since commands and pixels use different ones.
    fn run(&self, hz: u32, mut transfer: SpidevTransfer<'_, '_>) -> Result<()> {
        transfer.speed_hz = hz;
        let outcome = self.device.transfer(&mut transfer);
        outcome.map_err(|error| SPI.error(self.path.display(), error))
    }
}

impl Spi for SpiNode {
    fn max_message(&self) -> usize {
        self.max_message
    }

    fn write(&mut self, hz: u32, bytes: &[u8]) -> Result<()> {
        self.run(hz, SpidevTransfer::write(bytes))
    }

    fn transfer(&mut self, hz: u32, bytes: &mut [u8]) -> Result<()> {
        self.run(hz, SpidevTransfer::read_write_in_place(bytes))
    }
}
