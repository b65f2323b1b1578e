//! The ILI9225, whose registers are those of the ILI932x family.
//!
//! mipidsi 0.10 has a sequence for it, but sends each power setting to the wrong register.

use super::chip::{Chip, Recolor, Result};
use super::ili932x::RegisterStep::{Set, Wait};
use super::ili932x::{BGR, COUNT_UP, DISPLAY_CONTROL, IndexedChip, WindowRegisters, table};
use crate::display::buses::{Bus, ResetControl};
use crate::display::setup::Setup;

const DRIVER_OUTPUT: u8 = 0x01;
const DRIVING_WAVE: u8 = 0x02;
const ENTRY_MODE: u8 = 0x03;
const PORCHES: u8 = 0x08;
const FRAME_CYCLE: u8 = 0x0B;
const RGB_INTERFACE: u8 = 0x0C;
const OSCILLATOR: u8 = 0x0F;
const AMPLIFIERS: u8 = 0x10;
const BOOSTERS: u8 = 0x11;
const BOOST_FACTORS: u8 = 0x12;
const GAMMA_VOLTAGE: u8 = 0x13;
const VCOM: u8 = 0x14;
const VCI_RECYCLING: u8 = 0x15;
/// The first gate, the scrolled rows and their step, and the driven rows.
const ROWS: [u8; 6] = [0x30, 0x31, 0x32, 0x33, 0x34, 0x35];
/// Each end comes before its start.
const WINDOW: WindowRegisters = [0x37, 0x36, 0x39, 0x38];
const GAMMA: [u8; 10] = [0x50, 0x51, 0x52, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59];

const LAST_ROW: u16 = 219;
const GAMMA_CURVE: [u16; 10] = [
    0x0000, 0x0808, 0x080A, 0x000A, 0x0A08, 0x0808, 0x0000, 0x0A00, 0x0710, 0x0710,
];
/// In `DISPLAY_CONTROL`: the gates run before the picture shows.
const GATES_ON: u16 = 0x0012;
const DISPLAY_ON: u16 = 0x1013;
/// Set for the usual glass, as on the ILI932x.
const REV: u16 = 0x0004;

/// Sets up an ILI9225.
pub(super) fn open(
    bus: Box<dyn Bus>,
    control: ResetControl,
    setup: &Setup,
) -> Result<Box<dyn Chip>> {
    let order = if setup.glass.is_bgr { BGR } else { 0 };
    // Without a reset pin the glass may still be on. The supplies discharge before they rise.
    let mut steps = vec![Set(DISPLAY_CONTROL, 0)];
    steps.extend((AMPLIFIERS..=VCOM).map(|supply| Set(supply, 0)));
    steps.extend([
        Wait(40),
        Set(BOOSTERS, 0x0018),
        Set(BOOST_FACTORS, 0x6121),
        Set(GAMMA_VOLTAGE, 0x006F),
        Set(VCOM, 0x495F),
        Set(AMPLIFIERS, 0x0800),
        Wait(10),
        Set(BOOSTERS, 0x103B),
        Wait(50),
        Set(DRIVER_OUTPUT, 0x011C),
        Set(DRIVING_WAVE, 0x0100),
        Set(ENTRY_MODE, COUNT_UP | order),
        Set(PORCHES, 0x0808),
        Set(FRAME_CYCLE, 0x1100),
        Set(RGB_INTERFACE, 0),
        Set(OSCILLATOR, 0x0D01),
        Set(VCI_RECYCLING, 0x0020),
    ]);
    steps.extend(table(&ROWS, &[0, LAST_ROW, 0, 0, LAST_ROW, 0]));
    steps.extend(table(&GAMMA, &GAMMA_CURVE));

    let levels = if setup.glass.is_inverted { 0 } else { REV };
    let switch_on = vec![
        Set(DISPLAY_CONTROL, GATES_ON),
        Wait(50),
        Set(DISPLAY_CONTROL, DISPLAY_ON | levels),
    ];
    IndexedChip::new(bus, control, WINDOW, switch_on, Recolor::default()).set_up(setup, &steps)
}
