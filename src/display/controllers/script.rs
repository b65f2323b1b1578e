//! mipidsi's start-up sequences, recorded instead of sent.
//!
//! Each ends by showing whatever the RAM holds. A recording can be cut there, and its
//! end played after the first picture.

use std::cell::RefCell;
use std::convert::Infallible;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use mipidsi::interface::{Interface, InterfaceKind};
use mipidsi::models::Model;
use mipidsi::options::{ColorInversion, ColorOrder, ModelOptions};

use crate::display::catalog::{dcs::SET_DISPLAY_ON, init::InitStep, kind::Glass};
use crate::display::{DisplayError, unusable};

/// A start-up sequence in two parts.
pub struct Script {
    pub set_up: Vec<InitStep>,
    pub switch_on: Vec<InitStep>,
}

impl Script {
    /// For a chip that mipidsi does not know: nothing is set up, and one command switches it on.
    pub fn bare() -> Self {
        Self {
            set_up: Vec::new(),
            switch_on: vec![InitStep::Command(SET_DISPLAY_ON, Vec::new())],
        }
    }

    /// Records a model's sequence, cut before the command that switches the glass on.
    pub fn record<M: Model>(mut model: M, glass: Glass) -> Result<Self, DisplayError> {
        let mut options = ModelOptions::full_size::<M>();
        if glass.is_bgr {
            options.color_order = ColorOrder::Bgr;
        }
        if glass.is_inverted {
            options.invert_colors = ColorInversion::Inverted;
        }
        let steps = RefCell::new(Vec::new());
        model
            .init(&mut Recorder(&steps), &mut Recorder(&steps), &options)
            .map_err(|error| {
                unusable(
                    format!("mipidsi refuses this controller: {error:?}"),
                    "report this as a fault in paneld",
                )
            })?;
        let mut set_up = steps.into_inner();
        // On one of the RM67162's vendor pages the same code is a register with a value.
        let display_on = InitStep::Command(SET_DISPLAY_ON, Vec::new());
        let cut = set_up.iter().position(|step| *step == display_on);
        let switch_on = set_up.split_off(cut.unwrap_or(set_up.len()));
        Ok(Self { set_up, switch_on })
    }
}

struct Recorder<'a>(&'a RefCell<Vec<InitStep>>);

impl DelayNs for Recorder<'_> {
    fn delay_ns(&mut self, ns: u32) {
        let time = Duration::from_nanos(ns.into());
        self.0.borrow_mut().push(InitStep::Wait(time));
    }
}

impl Interface for Recorder<'_> {
    type Word = u8;
    type Error = Infallible;

    /// Every model accepts this bus, and none varies its sequence with the bus.
    const KIND: InterfaceKind = InterfaceKind::Parallel8Bit;

    fn send_command(&mut self, code: u8, parameters: &[u8]) -> Result<(), Infallible> {
        let step = InitStep::Command(code, parameters.to_vec());
        self.0.borrow_mut().push(step);
        Ok(())
    }

    // No sequence draws, and the first picture would cover it if one did.
    fn send_pixels<const N: usize>(
        &mut self,
        _: impl IntoIterator<Item = [u8; N]>,
    ) -> Result<(), Infallible> {
        Ok(())
    }

    fn send_repeated_pixel<const N: usize>(
        &mut self,
        _: [u8; N],
        _: u32,
    ) -> Result<(), Infallible> {
        Ok(())
    }
}
