//! The resistive touch converter inside the RA8875, whose bus belongs to the display.

use super::chip::{Chip, Reading, Sensor, Stop};
use super::filter::{Filter, Sample};
use crate::display::Extras;
use crate::gfx::Point;

const FULL_SCALE: i32 = 1023;

struct Ra8875 {
    extras: Extras,
    filter: Filter,
}

/// Fails while the display is closed.
pub(super) fn open(extras: Extras) -> Result<Chip, Stop> {
    let mut chip = Ra8875 {
        extras,
        filter: Filter::new(FULL_SCALE, 0),
    };
    // The chip may still hold a touch from long ago.
    chip.sample()?;
    Ok(Chip {
        sensor: Box::new(chip),
        detail: "ra8875".into(),
        ranges: Some([[0, FULL_SCALE]; 2]),
        is_active_low: false,
        silence: "the RA8875 does not answer; check the display's wiring".into(),
    })
}

impl Ra8875 {
    fn sample(&mut self) -> Result<Option<Point>, Stop> {
        let sample = self.extras.read_touch();
        sample.map_err(|error| Stop::Fault(error.to_string()))
    }
}

impl Sensor for Ra8875 {
    fn read(&mut self, _: Option<bool>) -> Result<Reading, Stop> {
        // It does not measure pressure.
        let sample = self.sample()?.map(|at| Sample { at, pressure: 0 });
        Ok(self.filter.feed(sample))
    }
}
