//! The ILI9320 and ILI9325: 16-bit registers behind a 16-bit index.

use std::mem;

use self::RegisterStep::{Set, Wait};
use super::chip::{AddressWindow, Chip, LastWritten, Recolor, Result};
use crate::display::buses::{Bus, ResetControl};
use crate::display::catalog::kind::Controller;
use crate::display::setup::Setup;
use crate::gfx::Rect;

const OSCILLATOR: u8 = 0x00;
const DRIVER_OUTPUT: u8 = 0x01;
const DRIVING_WAVE: u8 = 0x02;
const ENTRY_MODE: u8 = 0x03;
const RESIZE: u8 = 0x04;
pub(super) const DISPLAY_CONTROL: u8 = 0x07;
const PORCHES: u8 = 0x08;
/// Scan of the non-display area, the frame marker and the RGB interface.
const UNUSED_MODES: [u8; 5] = [0x09, 0x0A, 0x0C, 0x0D, 0x0F];
const POWER_1: u8 = 0x10;
const POWER_2: u8 = 0x11;
const POWER_3: u8 = 0x12;
const POWER_4: u8 = 0x13;
const CURSOR_X: u8 = 0x20;
const CURSOR_Y: u8 = 0x21;
const WRITE_RAM: u8 = 0x22;
const VCOM_HIGH: u8 = 0x29;
const FRAME_RATE: u8 = 0x2B;
const GAMMA: [u8; 10] = [0x30, 0x31, 0x32, 0x35, 0x36, 0x37, 0x38, 0x39, 0x3C, 0x3D];
const WINDOW: WindowRegisters = [0x50, 0x51, 0x52, 0x53];
const GATE_SCAN: u8 = 0x60;
const BASE_IMAGE: u8 = 0x61;
const SCROLL: u8 = 0x6A;
const PARTIAL_IMAGES: [u8; 6] = [0x80, 0x81, 0x82, 0x83, 0x84, 0x85];
const PANEL_INTERFACE: [u8; 6] = [0x90, 0x92, 0x93, 0x95, 0x97, 0x98];

/// In `ENTRY_MODE`: left to right, then top to bottom.
pub(super) const COUNT_UP: u16 = 0x0030;
pub(super) const BGR: u16 = 0x1000;

/// The registers for the first and last column, and the first and last row.
pub(super) type WindowRegisters = [u8; 4];

/// One step of a sequence.
#[derive(Clone, Copy)]
pub(super) enum RegisterStep {
    Set(u8, u16),
    /// In milliseconds.
    Wait(u64),
}

/// Where the two chips differ. The voltages are for a 3.3 V supply.
struct Variant {
    wake: &'static [RegisterStep],
    porches: u16,
    power_up: &'static [RegisterStep],
    gamma: [u16; 10],
    gate_scan: u16,
    panel_interface: &'static [u16],
    display_on: u16,
}

#[rustfmt::skip]
const ILI9320: Variant = Variant {
    // The registers from E0 up have no documented names.
    wake: &[Set(0xE5, 0x8000), Set(OSCILLATOR, 0x0001)],
    porches: 0x0202,
    power_up: &[
        Set(POWER_1, 0x17B0), Set(POWER_2, 0x0031), Wait(50),
        Set(POWER_3, 0x0138), Wait(50),
        Set(POWER_4, 0x1800), Set(VCOM_HIGH, 0x0008), Wait(50),
    ],
    gamma: [0x0000, 0x0505, 0x0004, 0x0006, 0x0707, 0x0105, 0x0002, 0x0707, 0x0704, 0x0807],
    gate_scan: 0x2700,
    panel_interface: &[0x0010, 0x0000, 0x0003, 0x0110, 0x0000, 0x0000],
    display_on: 0x0173,
};

#[rustfmt::skip]
const ILI9325: Variant = Variant {
    wake: &[Set(0xE3, 0x3008), Set(0xE7, 0x0012), Set(0xEF, 0x1231)],
    porches: 0x0207,
    power_up: &[
        Set(POWER_1, 0x1690), Set(POWER_2, 0x0223), Wait(50),
        Set(POWER_3, 0x000D), Wait(50),
        Set(POWER_4, 0x1200), Set(VCOM_HIGH, 0x000A), Set(FRAME_RATE, 0x000C), Wait(50),
    ],
    gamma: [0x0000, 0x0506, 0x0104, 0x0207, 0x000F, 0x0306, 0x0102, 0x0707, 0x0702, 0x1604],
    gate_scan: 0xA700,
    panel_interface: &[0x0010, 0x0600],
    display_on: 0x0133,
};

/// Sets up an ILI9320 or ILI9325.
pub(super) fn open(
    bus: Box<dyn Bus>,
    control: ResetControl,
    setup: &Setup,
) -> Result<Box<dyn Chip>> {
    let variant = match setup.controller {
        Controller::Ili9320 => ILI9320,
        _ => ILI9325,
    };
    let order = if setup.glass.is_bgr { BGR } else { 0 };
    let mut steps = variant.wake.to_vec();
    steps.extend([
        // Without a reset pin the glass may still be on.
        Set(DISPLAY_CONTROL, 0),
        Set(DRIVER_OUTPUT, 0x0100),
        Set(DRIVING_WAVE, 0x0700),
        Set(ENTRY_MODE, COUNT_UP | order),
        Set(RESIZE, 0),
        Set(PORCHES, variant.porches),
    ]);
    steps.extend(table(&UNUSED_MODES, &[0; 5]));
    // The supplies discharge before they are raised in turn.
    steps.extend(table(&[POWER_1, POWER_2, POWER_3, POWER_4], &[0, 7, 0, 0]));
    steps.push(Wait(200));
    steps.extend(variant.power_up);
    steps.extend(table(&GAMMA, &variant.gamma));
    steps.extend([Set(GATE_SCAN, variant.gate_scan), Set(BASE_IMAGE, 1)]);
    steps.push(Set(SCROLL, 0));
    steps.extend(table(&PARTIAL_IMAGES, &[0; 6]));
    steps.extend(table(&PANEL_INTERFACE, variant.panel_interface));

    let recolor = Recolor {
        swap_red_and_blue: false,
        invert: setup.glass.is_inverted,
    };
    let switch_on = vec![Set(DISPLAY_CONTROL, variant.display_on)];
    IndexedChip::new(bus, control, WINDOW, switch_on, recolor).set_up(setup, &steps)
}

/// Gives each register its value.
pub(super) fn table(registers: &[u8], values: &[u16]) -> impl Iterator<Item = RegisterStep> {
    let pairs = registers.iter().zip(values);
    pairs.map(|(&index, &value)| Set(index, value))
}

/// A chip of this family.
pub(super) struct IndexedChip {
    bus: Box<dyn Bus>,
    control: ResetControl,
    window: [(u8, LastWritten<u16>); 4],
    switch_on: Vec<RegisterStep>,
    recolor: Recolor,
}

impl IndexedChip {
    /// A chip that has been sent nothing yet.
    pub fn new(
        bus: Box<dyn Bus>,
        control: ResetControl,
        window: WindowRegisters,
        switch_on: Vec<RegisterStep>,
        recolor: Recolor,
    ) -> Self {
        Self {
            bus,
            control,
            window: window.map(|index| (index, LastWritten::default())),
            switch_on,
            recolor,
        }
    }

    /// Synchronises the bus with the chip, and plays its start-up sequence.
    pub fn set_up(mut self, setup: &Setup, steps: &[RegisterStep]) -> Result<Box<dyn Chip>> {
        // The chip may be left waiting for half a word. Four zero bytes of index end that.
        if !self.control.was_reset() && setup.wiring.width() == Some(8) {
            self.bus.select(0)?;
            self.bus.select(0)?;
        }
        self.play(steps)?;
        Ok(Box::new(self))
    }

    fn play(&mut self, steps: &[RegisterStep]) -> Result {
        for step in steps {
            match *step {
                Set(index, value) => self.bus.register(index, value)?,
                Wait(ms) => self.control.wait_ms(ms),
            }
        }
        Ok(())
    }
}

impl Chip for IndexedChip {
    fn start(&mut self, area: Rect) -> Result {
        let AddressWindow { columns, rows } = area.into();
        for ((index, known), &edge) in self.window.iter_mut().zip([columns, rows].as_flattened()) {
            if known.change(edge) {
                self.bus.register(*index, edge)?;
            }
        }
        self.bus.register(CURSOR_X, columns[0])?;
        self.bus.register(CURSOR_Y, rows[0])?;
        Ok(self.bus.select(WRITE_RAM)?)
    }

    fn row(&mut self, pixels: &[u16]) -> Result {
        Ok(self.bus.words(pixels)?)
    }

    fn finish(&mut self) -> Result {
        Ok(self.bus.flush()?)
    }

    fn switch_on(&mut self) -> Result {
        let steps = mem::take(&mut self.switch_on);
        self.play(&steps)
    }

    fn recolor(&self) -> Recolor {
        self.recolor
    }
}
