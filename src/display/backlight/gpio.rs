//! A backlight that a GPIO line switches on and off.

use std::slice;
use std::sync::Arc;

use super::lamp::Lamp;
use crate::hardware::{Board, Outputs, Pin};

/// On at every level but 0.
pub(super) struct Gpio {
    board: Arc<dyn Board>,
    pin: Pin,
    is_inverted: bool,
    /// Taken with the first level, so that a lamp which is already lit does not blink.
    line: Option<Box<dyn Outputs>>,
}

impl Gpio {
    /// A lamp that a high line lights, or a low one if it `is_inverted`.
    pub fn new(board: Arc<dyn Board>, pin: Pin, is_inverted: bool) -> Self {
        Self {
            board,
            pin,
            is_inverted,
            line: None,
        }
    }
}

impl Lamp for Gpio {
    fn describe(&self) -> String {
        format!("{} (on or off)", self.pin)
    }

    fn set(&mut self, level: u8) -> Result<(), String> {
        let high = u64::from((level > 0) != self.is_inverted);
        let outcome = match &mut self.line {
            Some(line) => line.set(high),
            None => (self.board.outputs(slice::from_ref(&self.pin), high))
                .map(|line| self.line = Some(line)),
        };
        outcome.map_err(|error| error.to_string())
    }
}
