//! The panel controllers that paneld drives itself, over SPI or the 8080 bus.

mod chip;
mod fx;
mod ili9225;
mod ili932x;
mod mipi;
mod ra8875;
mod script;
mod ssd1963;

use std::sync::Arc;

pub use self::chip::MatrixKey;
pub(super) use self::chip::{Chip, Recolor};
use super::DisplayError;
use super::buses::{Bus, ParallelBus, ResetControl, SpiBus};
use super::catalog::kind::Controller;
use super::setup::{Setup, Wiring, misconfigured};
use crate::hardware::Board;

/// Checks the clocks and timings of the controllers that have them.
pub(super) fn check(setup: &Setup) -> Result<(), String> {
    match (setup.controller, &setup.wiring) {
        (_, Wiring::Ra8875(port)) => ra8875::Mode::new(setup, port.hz).map(drop),
        (Controller::Ssd1963, _) => ssd1963::Mode::new(setup).map(drop),
        _ => Ok(()),
    }
}

/// Takes the bus, resets the controller and sets it up, with the glass still off.
pub(super) fn open(setup: &Setup, board: &Arc<dyn Board>) -> Result<Box<dyn Chip>, DisplayError> {
    check(setup).map_err(misconfigured)?;
    // The bus comes first, so that its lines are idle when the chip leaves reset.
    let reset = || ResetControl::reset(board, setup.reset.as_ref());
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
            ResetControl::reset_after_message(board, pin, &mut *bus)?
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
