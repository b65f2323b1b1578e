//! The board's SPI, I2C and GPIO, as drivers see them, and what all drivers share.
//!
//! Each transfer is one system call on a real board. Tests put chip models behind
//! the same traits, so a driver is tested by the traffic that a chip would see.
//! All of it blocks, so it belongs on a device's own thread.

mod linux;
mod nodes;
mod pin;
mod retry_log;

use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub use linux::{GpioAbi, Linux};
pub use nodes::{numbered_nodes, open_node};
pub use pin::{PIN, Pin};
pub use retry_log::RetryLog;

use crate::text_file::settings::Word;

/// The level of a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    High,
    Low,
}

pub const LEVEL: Word<Level> = Word(&[("high", Level::High), ("low", Level::Low)]);

/// The resistor inside the board's chip that holds an input while nothing drives it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bias {
    /// Whatever the firmware or the device tree chose.
    #[default]
    AsIs,
    PullUp,
    PullDown,
    Disabled,
}

pub const BIAS: Word<Bias> = Word(&[
    ("as-is", Bias::AsIs),
    ("pull-up", Bias::PullUp),
    ("pull-down", Bias::PullDown),
    ("disabled", Bias::Disabled),
]);

/// Why a device cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{device}: {cause}; {cure}")]
pub struct HardwareError {
    /// The node, line or chip, as the user named it.
    pub device: String,
    pub cause: io::Error,
    pub cure: &'static str,
}

pub type Result<T> = std::result::Result<T, HardwareError>;

/// Locks a mutex that a driver's thread shares, even if a thread has panicked with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Opens devices. A GPIO line stays reserved, and driven, until its handle is dropped.
pub trait Board: Send + Sync {
    /// `mode` is 0 to 3.
    fn spi(&self, device: &Path, mode: u8) -> Result<Box<dyn Spi>>;

    fn i2c(&self, device: &Path) -> Result<Box<dyn I2c>>;

    /// Lines of one GPIO chip, driven to `levels` from the start: bit n is `pins[n]`.
    fn outputs(&self, pins: &[Pin], levels: u64) -> Result<Box<dyn Outputs>>;

    /// Lines of one GPIO chip.
    fn inputs(&self, pins: &[Pin]) -> Result<Box<dyn Inputs>>;

    /// An input whose edges, of both kinds, can be waited for.
    fn interrupt(&self, pin: &Pin, bias: Bias) -> Result<Box<dyn Interrupt>>;

    /// Whether an output is known to keep its level after its handle is closed, whatever
    /// resistor is fitted.
    fn keeps_released_outputs(&self) -> bool {
        false
    }

    fn delay(&self, time: Duration);
}

/// One chip on an SPI bus. A call is one message: chip select is low for just that long.
pub trait Spi: Send {
    /// The longest message that the kernel takes.
    fn max_message(&self) -> usize;

    fn write(&mut self, hz: u32, bytes: &[u8]) -> Result<()>;

    /// Sends `bytes`, and replaces each with the one that came back.
    fn transfer(&mut self, hz: u32, bytes: &mut [u8]) -> Result<()>;
}

/// An I2C bus.
pub trait I2c: Send {
    /// Writes, then reads after a repeated start unless `read` is empty. False if no chip answers.
    fn exchange(&mut self, address: u8, write: &[u8], read: &mut [u8]) -> Result<bool>;
}

/// GPIO outputs that change together.
pub trait Outputs: Send {
    fn set(&mut self, levels: u64) -> Result<()>;

    /// The kernel's handle. The lines keep their levels for as long as any copy of it is open.
    fn descriptor(&self) -> Option<std::os::fd::BorrowedFd<'_>> {
        None
    }
}

/// GPIO inputs that are read together.
pub trait Inputs: Send {
    fn get(&mut self) -> Result<u64>;
}

/// A chip's interrupt line.
pub trait Interrupt: Send {
    fn is_high(&mut self) -> Result<bool>;

    /// Waits for an edge since the last call, for ever without a `limit`. False if none came.
    fn wait(&mut self, limit: Option<Duration>) -> Result<bool>;
}
