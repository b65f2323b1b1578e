//! What every controller's driver offers, and the small types that the drivers share.

use crate::display::DisplayError;
use crate::gfx::{Point, Rect};

pub(super) type Result<T = ()> = std::result::Result<T, DisplayError>;

/// A controller that is set up and waits for its first picture.
///
/// It works in its RAM's own axes. After an error it is dropped.
pub(in crate::display) trait Chip: Send {
    /// Starts on an area of RAM. Its rows follow from the top, perhaps not all of them.
    fn start(&mut self, area: Rect) -> Result;

    /// Takes one row of RGB565.
    fn row(&mut self, pixels: &[u16]) -> Result;

    /// Sends any pixels that are still buffered. Other calls may follow.
    fn finish(&mut self) -> Result;

    /// Shows the RAM, which now holds a whole picture.
    fn switch_on(&mut self) -> Result;

    /// The changes of colour that the chip cannot make itself.
    fn recolor(&self) -> Recolor {
        Recolor::default()
    }

    /// Whether each area must start on an even column and row, and have an even size.
    fn needs_even_areas(&self) -> bool {
        false
    }

    /// Sets a level from 0 to 15, if there is a backlight output.
    fn set_backlight(&mut self, _level: u8) -> Result {
        Ok(())
    }

    /// Its touch screen and keys, if it has them.
    fn input_devices(&mut self) -> Option<&mut dyn InputDevices> {
        None
    }
}

/// The inputs of a controller.
pub(in crate::display) trait InputDevices {
    /// The raw sample, if there was a touch since the last call.
    fn read_touch(&mut self) -> Result<Option<Point>>;

    /// The keys that are held.
    fn read_keys(&mut self) -> Result<Vec<MatrixKey>>;
}

/// A place in a controller's key matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MatrixKey {
    pub row: u8,
    pub column: u8,
}

/// Changes that the glass needs made to every pixel.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::display) struct Recolor {
    pub swap_red_and_blue: bool,
    pub invert: bool,
}

/// The first and last column and row of an area, as most chips want them.
#[derive(Clone, Copy)]
pub(super) struct AddressWindow {
    pub columns: [u16; 2],
    pub rows: [u16; 2],
}

impl From<Rect> for AddressWindow {
    fn from(area: Rect) -> Self {
        Self {
            columns: [area.left as u16, (area.right - 1) as u16],
            rows: [area.top as u16, (area.bottom - 1) as u16],
        }
    }
}

/// The value that was last written to a register, if it is known.
#[derive(Default)]
pub(super) struct LastWritten<T>(pub Option<T>);

impl<T: Copy + PartialEq> LastWritten<T> {
    /// Whether `value` must be sent. It counts as sent, since a failure ends the chip's use.
    pub fn change(&mut self, value: T) -> bool {
        self.0.replace(value) != Some(value)
    }
}
