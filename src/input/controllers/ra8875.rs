//! The resistive touch converter inside the RA8875, whose bus belongs to the display.

use super::chip::{Chip, Reading, Sensor, Stop};
use super::filter::{Filter, Sample};
use crate::display::ControllerHandle;

const FULL_SCALE: i32 = 1023;

struct Ra8875 {
    controller: ControllerHandle,
    filter: Filter,
}

/// Fails while the display is closed.
pub(super) fn open(controller: ControllerHandle) -> Result<Chip, Stop> {
    let chip = Ra8875 {
        controller,
        filter: Filter::new(FULL_SCALE, 0),
    };
    // The chip may still hold a touch from long ago.
    chip.controller.read_touch()?;
    Ok(Chip {
        sensor: Box::new(chip),
        detail: "ra8875".into(),
        ranges: Some([[0, FULL_SCALE]; 2]),
        is_active_low: false,
        no_answer: "the RA8875 does not answer; check the display's wiring".into(),
    })
}

impl Sensor for Ra8875 {
    fn read(&mut self, _: Option<bool>) -> Result<Reading, Stop> {
        // It does not measure pressure.
        let at = self.controller.read_touch()?;
        let sample = at.map(|at| Sample { at, pressure: 0 });
        Ok(self.filter.feed(sample))
    }
}
