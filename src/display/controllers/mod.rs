//! The panel controllers that paneld drives itself, over SPI or the 8080 bus.

use super::{DisplayError, MatrixKey};
use crate::gfx::{Point, Rect};

type Result<T = ()> = std::result::Result<T, DisplayError>;

/// A controller that is set up and waits for its first picture.
///
/// It works in its RAM's own axes. After an error it is dropped.
pub(super) trait Chip: Send {
    /// Starts on an area of RAM. Its rows follow from the top, perhaps not all of them.
    fn start(&mut self, area: Rect) -> Result;

    /// Takes one row of RGB565.
    fn row(&mut self, pixels: &[u16]) -> Result;

    /// Sends whatever is held back. Other calls may follow.
    fn finish(&mut self) -> Result;

    /// Shows the RAM, which now holds a whole picture.
    fn switch_on(&mut self) -> Result;

    /// Sets a level from 0 to 15, if there is a backlight output.
    fn set_backlight(&mut self, _level: u8) -> Result {
        Ok(())
    }

    /// Its touch screen and keys, if it has them.
    fn controls(&mut self) -> Option<&mut dyn Controls> {
        None
    }
}

/// The inputs of a controller.
pub(super) trait Controls {
    /// The raw sample, if there was a touch since the last call.
    fn read_touch(&mut self) -> Result<Option<Point>>;

    /// The keys that are held.
    fn read_keys(&mut self) -> Result<Vec<MatrixKey>>;
}
