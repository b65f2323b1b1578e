//! The ILI9225. mipidsi sets it up, but its registers are those of the ILI932x family.

use mipidsi::models::ILI9225Rgb565;

use super::ili932x::{DISPLAY_CONTROL, Indexed, Step, WindowRegisters};
use super::script::{self, Script};
use super::{Chip, Recolor, Result};
use crate::display::buses::{Bus, Control};
use crate::display::setup::Setup;

/// Each end comes before its start.
const WINDOW: WindowRegisters = [0x37, 0x36, 0x39, 0x38];

/// Sets it up.
pub(super) fn open(bus: Box<dyn Bus>, control: Control, setup: &Setup) -> Result<Box<dyn Chip>> {
    let on = |index, value: &[u8]| index == DISPLAY_CONTROL && value != [0, 0];
    let Script { set_up, switch_on } = Script::record(ILI9225Rgb565, setup.glass, on)?;
    let mut chip = Indexed::new(bus, control, WINDOW, steps(switch_on), Recolor::default());
    chip.set_up(setup, &steps(set_up))?;
    Ok(Box::new(chip))
}

/// mipidsi sends a value as two bytes, which is wrong on a 16-bit bus.
fn steps(recorded: Vec<script::Step>) -> Vec<Step> {
    let step = |step| match step {
        script::Step::Wait(time) => Step::Wait(time.as_millis() as u64),
        script::Step::Command(index, bytes) => {
            let value = bytes
                .iter()
                .fold(0, |high, &low| high << 8 | u16::from(low));
            Step::Set(index, value)
        }
    };
    recorded.into_iter().map(step).collect()
}
