//! The pin that enables the amplifier.

use std::slice;
use std::sync::Arc;

use super::AudioConfig;
use super::retry::RetryTimer;
use crate::hardware::{Board, Level, Outputs, Pin};

/// The pin, if the config names one.
pub struct Amplifier {
    board: Arc<dyn Board>,
    pin: Option<Pin>,
    active: Level,
    line: Option<Box<dyn Outputs>>,
    /// When to call [`Amplifier::set`] again.
    pub retry: RetryTimer,
    /// Why the pin is not driven.
    pub fault: Option<String>,
}

impl Amplifier {
    /// Takes the pin, with the amplifier off.
    pub fn new(config: &AudioConfig, board: Arc<dyn Board>) -> Self {
        let mut amplifier = Self {
            board,
            pin: config.amplifier_pin.clone(),
            active: config.amplifier_active,
            line: None,
            retry: RetryTimer::default(),
            fault: None,
        };
        amplifier.set(false);
        amplifier
    }

    /// A pin that failed is tried again here.
    pub fn set(&mut self, is_on: bool) {
        let Some(pin) = &self.pin else {
            return;
        };
        let level = u64::from(is_on == (self.active == Level::High));
        let outcome = match self.line.take() {
            Some(mut line) => line.set(level).map(|()| line),
            None => self.board.outputs(slice::from_ref(pin), level),
        };
        let error = outcome.as_ref().err();
        self.fault = error.map(|error| format!("amplifier pin {error}"));
        self.line = outcome.ok();
        match &self.fault {
            None => self.retry.cancel(),
            Some(fault) => self.retry.failed(fault),
        }
    }
}
