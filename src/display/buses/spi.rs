//! Four-wire SPI: spidev and a D/C line.

use std::borrow::Cow;
use std::path::PathBuf;

use super::{Bus, DataOrCommand};
use crate::hardware::{Board, Pin, Result, Spi};

/// A longer message is hardly faster, and makes a touch chip on the same bus wait.
const LONGEST_MESSAGE: usize = 32 * 1024;

/// Whole pixels of either two or three bytes.
const WHOLE_PIXELS: usize = 6;

/// Many controllers are rated for no more. Faster pixels risk one wrong pixel, but one bad bit in a
/// command would spoil the picture until the chip is set up again.
const COMMAND_HZ: u32 = 10_000_000;

/// A spidev node, and how to drive it.
pub struct SpiPort {
    pub path: PathBuf,
    pub mode: u8,
    /// The clock for pixels.
    pub hz: u32,
    /// The module turns each two bytes into one word of a 16-bit parallel bus, as many
    /// Raspberry Pi HATs do. A command or a parameter then takes the low half of a word.
    pub has_16_bit_words: bool,
}

impl SpiPort {
    /// Whether the clock line is high while idle, as in modes 2 and 3.
    pub fn idles_high(&self) -> bool {
        self.mode & 2 != 0
    }
}

/// Gathers data into the longest messages that the kernel takes.
pub struct SpiBus {
    spi: Box<dyn Spi>,
    pixel_hz: u32,
    command_hz: u32,
    has_16_bit_words: bool,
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
            pixel_hz: port.hz,
            command_hz: port.hz.min(COMMAND_HZ),
            has_16_bit_words: port.has_16_bit_words,
            dc: DataOrCommand::open(board, dc)?,
            waiting: Vec::with_capacity(limit),
            limit: limit - limit % WHOLE_PIXELS,
        })
    }

    /// How many more bytes fit in the message. If fewer than `least` do, it is sent first.
    fn room(&mut self, least: usize) -> Result<usize> {
        if self.limit - self.waiting.len() < least {
            self.flush()?;
        }
        Ok(self.limit - self.waiting.len())
    }

    /// Sends a command's code or its parameters, at the clock for commands.
    fn send_slowly(&mut self, is_data: bool, bytes: &[u8]) -> Result<()> {
        let mut bytes = Cow::Borrowed(bytes);
        if self.has_16_bit_words {
            bytes = bytes.iter().flat_map(|&byte| [0, byte]).collect();
        }
        bytes.chunks(self.limit).try_for_each(|message| {
            self.dc.set(is_data)?;
            self.spi.write(self.command_hz, message)
        })
    }
}

impl Bus for SpiBus {
    fn command(&mut self, code: u8, parameters: &[u8]) -> Result<()> {
        self.flush()?;
        self.send_slowly(false, &[code])?;
        self.send_slowly(true, parameters)
    }

    fn register(&mut self, index: u8, value: u16) -> Result<()> {
        self.command(index, &value.to_be_bytes())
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
        let send = |()| self.spi.write(self.pixel_hz, &self.waiting);
        let sent = self.dc.set(true).and_then(send);
        self.waiting.clear();
        sent
    }
}
