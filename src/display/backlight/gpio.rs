//! A backlight that a GPIO line switches on and off.

use std::slice;
use std::sync::Arc;

use super::lamp::Lamp;
use crate::hardware::{Board, Outputs, Pin};

/// On at every level but 0.
pub(super) struct Gpio {
    pub board: Arc<dyn Board>,
    pub pin: Pin,
    /// Whether a low line lights the lamp.
    pub is_inverted: bool,
    /// Requested only when the first level is set, so that a lamp which is already lit does not blink.
    pub line: Option<Box<dyn Outputs>>,
}

impl Lamp for Gpio {
    fn describe(&self) -> String {
        format!("{} (on or off)", self.pin)
    }

    fn set(&mut self, level: u8) -> Result<(), String> {
        let high = u64::from((level > 0) != self.is_inverted);
        let (board, pins) = (&self.board, slice::from_ref(&self.pin));
        let outcome = match &mut self.line {
            Some(line) => line.set(high),
            None => board.outputs(pins, high).map(|new| self.line = Some(new)),
        };
        outcome.map_err(|error| error.to_string())
    }
}
