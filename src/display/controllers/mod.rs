//! The panel controllers that paneld drives itself, over SPI or the 8080 bus.

mod dcs;
mod fx;
mod ili9225;
mod ili932x;
mod init;
mod kind;
mod mipi;
mod ra8875;
mod script;
mod ssd1963;
pub(super) mod tables;
mod timings;

use std::sync::Arc;

pub(super) use self::fx::BusyFlag;
pub(super) use self::init::InitList;
pub use self::init::InitStep;
pub use self::kind::Controller;
pub(super) use self::kind::{CONTROLLER, Glass};
pub(super) use self::timings::TimingsConfig;
use super::buses::{Bus, Control, ParallelBus, SpiBus};
use super::setup::{Setup, Wiring};
use super::{DisplayError, MatrixKey};
use crate::gfx::{Color, Point, Rect};
use crate::hardware::Board;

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

    /// What it cannot do to the colours itself.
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

/// Changes that the glass needs made to every pixel.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Recolor {
    pub swap_red_and_blue: bool,
    pub invert: bool,
}

/// Checks what only the controller's own file knows.
pub(super) fn check(setup: &Setup) -> std::result::Result<(), String> {
    match (setup.controller, &setup.wiring) {
        (_, Wiring::Ra8875(port)) => ra8875::Mode::new(setup, port.hz).map(drop),
        (Controller::Ssd1963, _) => ssd1963::Mode::new(setup).map(drop),
        _ => Ok(()),
    }
}

/// Takes the bus, resets the controller and sets it up, with the glass still off.
pub(super) fn open(setup: &Setup, board: &Arc<dyn Board>) -> Result<Box<dyn Chip>> {
    // The bus comes first, so that its lines are idle when the chip leaves reset.
    let reset = || Control::reset(board, setup.reset.as_ref());
    let mut bus: Box<dyn Bus> = match &setup.wiring {
        Wiring::Ra8875(port) => {
            let spi = board.spi(&port.path, port.mode)?;
            return ra8875::open(spi, port.hz, reset()?, setup);
        }
        Wiring::Parallel(pins) if setup.controller == Controller::Fx => {
            return fx::open(ParallelBus::open(board, pins, true)?, reset()?, setup);
        }
        Wiring::Parallel(pins) => Box::new(ParallelBus::open(board, pins, false)?),
        Wiring::Spi(port, dc) => Box::new(SpiBus::open(&**board, port, dc)?),
    };
    let control = match (&setup.wiring, &setup.reset) {
        (Wiring::Spi(port, _), Some(pin)) if port.idles_high() => {
            Control::reset_after_message(board, pin, &mut *bus)?
        }
        _ => reset()?,
    };
    match setup.controller {
        Controller::Ili9225 => ili9225::open(bus, control, setup),
        Controller::Ili9320 | Controller::Ili9325 => ili932x::open(bus, control, setup),
        Controller::Ssd1963 => ssd1963::open(bus, control, setup),
        _ => mipi::open(bus, control, setup),
    }
}

/// The first and last column and row of an area, as most chips want them.
#[derive(Clone, Copy)]
struct Window {
    columns: [u16; 2],
    rows: [u16; 2],
}

impl From<Rect> for Window {
    fn from(area: Rect) -> Self {
        Self {
            columns: [area.left as u16, (area.right - 1) as u16],
            rows: [area.top as u16, (area.bottom - 1) as u16],
        }
    }
}

/// What a register was last given.
#[derive(Default)]
struct Known<T>(Option<T>);

impl<T: Copy + PartialEq> Known<T> {
    /// Whether `value` must be sent. It counts as sent, since a failure ends the chip's use.
    fn change(&mut self, value: T) -> bool {
        self.0.replace(value) != Some(value)
    }
}

/// Sends pixels as three bytes each: red, green, blue.
fn send_rgb(bus: &mut dyn Bus, pixels: &[u16]) -> Result {
    let mut bytes = [[0; 3]; 64];
    for chunk in pixels.chunks(bytes.len()) {
        for (to, &pixel) in bytes.iter_mut().zip(chunk) {
            *to = Color(pixel).to_rgb();
        }
        bus.bytes(bytes[..chunk.len()].as_flattened())?;
    }
    Ok(())
}
