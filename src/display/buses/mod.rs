//! The wires between the board and a panel's controller.

mod parallel;
mod spi;

use std::sync::Arc;
use std::time::Duration;

pub(super) use self::parallel::{ParallelBus, ParallelPins};
pub(super) use self::spi::{SpiBus, SpiPort};
use crate::hardware::{Board, Outputs, Pin, Result};

/// A bus with a line that tells commands from data.
pub(super) trait Bus: Send {
    /// Sends a command and its parameters at once. Each byte takes a whole bus word.
    fn command(&mut self, code: u8, parameters: &[u8]) -> Result<()>;

    /// Selects a register of a chip whose index and registers have 16 bits.
    fn select(&mut self, index: u8) -> Result<()>;

    /// Sends data, a byte to a bus word. Some may wait for [`Bus::flush`] or a command.
    fn bytes(&mut self, bytes: &[u8]) -> Result<()>;

    /// The same for 16-bit data. On a narrower bus the high byte goes first.
    fn words(&mut self, words: &[u16]) -> Result<()>;

    fn flush(&mut self) -> Result<()>;

    /// Writes a 16-bit register at once.
    fn register(&mut self, index: u8, value: u16) -> Result<()> {
        self.select(index)?;
        self.words(&[value])?;
        self.flush()
    }
}

/// What every controller needs beside its bus: a reset, and time.
pub(super) struct Control {
    board: Arc<dyn Board>,
    /// Kept, because a line that is let go may fall and reset the chip.
    reset: Option<Box<dyn Outputs>>,
}

impl Control {
    /// Resets the chip if it has a reset pin. The times suit the slowest, the RA8875.
    pub fn reset(board: &Arc<dyn Board>, pin: Option<&Pin>) -> Result<Self> {
        let mut control = Self {
            board: Arc::clone(board),
            reset: None,
        };
        if let Some(pin) = pin {
            let mut line = output(&**board, pin, false)?;
            control.wait_ms(100);
            line.set(1)?;
            control.wait_ms(120);
            control.reset = Some(line);
        }
        Ok(control)
    }

    /// Whether the chip was reset by its pin.
    pub fn was_reset(&self) -> bool {
        self.reset.is_some()
    }

    /// Waits at least `time`.
    pub fn wait(&self, time: Duration) {
        self.board.delay(time);
    }

    /// Waits at least `ms` milliseconds.
    pub fn wait_ms(&self, ms: u64) {
        self.wait(Duration::from_millis(ms));
    }
}

fn output(board: &dyn Board, pin: &Pin, is_high: bool) -> Result<Box<dyn Outputs>> {
    board.outputs(std::slice::from_ref(pin), is_high.into())
}

/// The D/C line. It is touched only when it changes.
struct DataOrCommand {
    line: Box<dyn Outputs>,
    /// Unknown after a failure.
    is_data: Option<bool>,
}

impl DataOrCommand {
    fn open(board: &dyn Board, pin: &Pin) -> Result<Self> {
        Ok(Self {
            line: output(board, pin, false)?,
            is_data: Some(false),
        })
    }

    fn set(&mut self, is_data: bool) -> Result<()> {
        if self.is_data.take() != Some(is_data) {
            self.line.set(is_data.into())?;
        }
        self.is_data = Some(is_data);
        Ok(())
    }
}
