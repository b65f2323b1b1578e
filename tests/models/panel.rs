//! What display controllers have in common.

use super::glass::Picture;
use super::monitor::Monitor;

/// The bus that a controller is strapped for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bus {
    /// Four-wire SPI.
    Spi,
    /// The 8080 bus with 8 data lines.
    Parallel8,
    /// The 8080 bus with 16 data lines.
    Parallel16,
}

/// A display controller with its glass.
pub trait Panel: Send {
    /// Its clock and its violations.
    fn monitor(&mut self) -> &mut Monitor;

    /// Sets the level of the reset line.
    fn set_reset(&mut self, high: bool);

    /// What the glass shows, or why it shows no picture.
    fn picture(&self) -> Result<Picture, String>;

    /// Pixels stored since the last reset.
    fn pixels_written(&self) -> usize;

    /// The duty of the controller's own backlight output, 0 to 255, if it has one.
    fn backlight(&self) -> Option<u8> {
        None
    }

    /// Which of "power", "VCOM" and "gamma" have not been set since the last reset. Empty
    /// if the model does not know the chip's commands for them.
    fn unset_analog(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The commands and their parameters from the last reset to the first pixel. A software
    /// reset is the first entry of its list. Only MIPI controllers keep one.
    fn setup_commands(&self) -> &[(u8, Vec<u8>)] {
        &[]
    }
}

/// A controller that tells commands from data by a pin, called D/C or RS.
pub trait Controller: Panel {
    /// A write with the pin low.
    fn command(&mut self, word: u16);

    /// A write with the pin high.
    fn data(&mut self, word: u16);

    /// The next writes are an SPI message of `length` bytes, with a clock of `hz`.
    fn begin_message(&mut self, _hz: u32, _length: usize) {}

    /// A read with the pin high.
    fn read(&mut self) -> u16 {
        self.monitor().violate("read with nothing to read");
        0
    }
}
