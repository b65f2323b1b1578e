//! Four-wire SPI: spidev and a D/C line.

use std::path::PathBuf;

use super::{Bus, DataOrCommand};
use crate::hardware::{Board, Pin, Result, Spi};

/// A longer message saves nothing that could be seen, and keeps a touch chip off a shared bus.
const LONGEST_MESSAGE: usize = 32 * 1024;

/// Whole pixels of either two or three bytes.
const WHOLE_PIXELS: usize = 6;

/// A spidev node, and how to drive it.
pub struct SpiPort {
    pub path: PathBuf,
    pub mode: u8,
    pub hz: u32,
}

/// Gathers data into the longest messages that the kernel takes.
pub struct SpiBus {
    spi: Box<dyn Spi>,
    hz: u32,
    dc: DataOrCommand,
    waiting: Vec<u8>,
    /// Chip select rises between messages, so none may end within a pixel.
    limit: usize,
}

impl SpiBus {
    /// Opens the node and takes the line.
    pub fn open(board: &dyn Board, port: &SpiPort, dc: &Pin) -> Result<Self> {
        let spi = board.spi(&port.path, port.mode)?;
        let limit = spi.max_message().clamp(WHOLE_PIXELS, LONGEST_MESSAGE);
        Ok(Self {
            spi,
            hz: port.hz,
            dc: DataOrCommand::open(board, dc)?,
            waiting: Vec::with_capacity(limit),
            limit: limit - limit % WHOLE_PIXELS,
        })
    }

    /// How many more bytes the message takes, after sending it if that is under `least`.
    fn room(&mut self, least: usize) -> Result<usize> {
        if self.limit - self.waiting.len() < least {
            self.flush()?;
        }
        Ok(self.limit - self.waiting.len())
    }
}

impl Bus for SpiBus {
    fn command(&mut self, code: u8, parameters: &[u8]) -> Result<()> {
        self.flush()?;
        self.dc.set(false)?;
        self.spi.write(self.hz, &[code])?;
        self.bytes(parameters)?;
        self.flush()
    }

    fn select(&mut self, index: u8) -> Result<()> {
        self.command(index, &[])
    }

    fn bytes(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let (now, later) = bytes.split_at(self.room(1)?.min(bytes.len()));
            self.waiting.extend_from_slice(now);
            bytes = later;
        }
        Ok(())
    }

    fn words(&mut self, mut words: &[u16]) -> Result<()> {
        while !words.is_empty() {
            let (now, later) = words.split_at((self.room(2)? / 2).min(words.len()));
            self.waiting
                .extend(now.iter().flat_map(|word| word.to_be_bytes()));
            words = later;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        // Some SPI controllers refuse an empty message.
        if self.waiting.is_empty() {
            return Ok(());
        }
        let sent = (self.dc.set(true)).and_then(|()| self.spi.write(self.hz, &self.waiting));
        self.waiting.clear();
        sent
    }
}
