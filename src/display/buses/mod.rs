//! The wires between the board and a panel's controller.

mod parallel;
mod spi;

use std::sync::Arc;
use std::time::Duration;

pub(super) use self::parallel::{ParallelBus, ParallelPins};
pub(super) use self::spi::{SpiBus, SpiPort};
use crate::hardware::{Board, Outputs, Pin, Result};

/// These times suit the slowest controller, the RA8875.
const RESET_PULSE: Duration = Duration::from_millis(100);
const RESET_RECOVERY: Duration = Duration::from_millis(120);

/// A command that does nothing, even if its bits arrive one place off.
const NO_OPERATION: u8 = 0x00;

/// A bus with a line that tells commands from data.
pub(super) trait Bus: Send {
    /// Sends a command and its parameters at once. Each byte takes a whole bus word.
    fn command(&mut self, code: u8, parameters: &[u8]) -> Result<()>;

    /// Selects a register of a chip whose index and registers have 16 bits.
    fn select(&mut self, index: u8) -> Result<()>;

    /// Sends pixel data, a byte to a bus word. Some may wait for [`Bus::flush`] or a command.
    fn bytes(&mut self, bytes: &[u8]) -> Result<()>;

    /// Sends 16-bit pixel data. On a narrower bus the high byte goes first.
    fn words(&mut self, words: &[u16]) -> Result<()>;

    fn flush(&mut self) -> Result<()>;

    /// Writes a 16-bit register at once.
    fn register(&mut self, index: u8, value: u16) -> Result<()> {
        self.select(index)?;
        self.words(&[value])?;
        self.flush()
    }
}

/// What every controller needs besides its bus: its reset line, and delays.
pub(super) struct ResetControl {
    board: Arc<dyn Board>,
    /// Kept, because a line that is released may go low and reset the chip.
    reset: Option<Box<dyn Outputs>>,
}

impl ResetControl {
    /// Resets the chip if it has a reset pin.
    pub fn reset(board: &Arc<dyn Board>, pin: Option<&Pin>) -> Result<Self> {
        let line = pin.map(|pin| output(&**board, pin, false)).transpose()?;
        Self::end_reset(board, line)
    }

    /// Resets a chip on an SPI bus whose clock is high while idle.
    ///
    /// Some boards, the Raspberry Pi among them, raise the clock only as their first message
    /// begins. A module with no chip select takes that edge for a bit, and only a reset aligns its
    /// bytes again. So a message goes first.
    pub fn reset_after_message(
        board: &Arc<dyn Board>,
        pin: &Pin,
        bus: &mut dyn Bus,
    ) -> Result<Self> {
        let mut line = output(&**board, pin, true)?;
        board.delay(RESET_RECOVERY);
        bus.command(NO_OPERATION, &[])?;
        line.set(0)?;
        Self::end_reset(board, Some(line))
    }

    /// Completes the pulse on a reset line that has just gone low.
    fn end_reset(board: &Arc<dyn Board>, mut reset: Option<Box<dyn Outputs>>) -> Result<Self> {
        if let Some(line) = &mut reset {
            board.delay(RESET_PULSE);
            line.set(1)?;
            board.delay(RESET_RECOVERY);
        }
        let board = Arc::clone(board);
        Ok(Self { board, reset })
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

/// The D/C line. It is written only when its level changes.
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
