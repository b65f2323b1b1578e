//! The XPT2046, and the ADS7846 that it copies.

use std::path::Path;

use super::chip::{Chip, Reading, Sensor, Stop};
use super::filter::{Filter, Sample, median};
use super::wiring::Wiring;
use crate::gfx::Point;
use crate::hardware::{self, Spi};

const SPI_MODE: u8 = 0;
const SPI_HZ: u32 = 1_000_000;

const FULL_SCALE: i32 = 4095;

/// The default of `min_pressure`.
const MIN_PRESSURE: u16 = 400;

/// Control bytes for 12-bit differential conversions.
const X: u8 = 0xD0;
const Y: u8 = 0x90;
const Z1: u8 = 0xB0;
const Z2: u8 = 0xC0;

/// Keeps the plates driven between conversions, which disables PENIRQ.
const ADC_ON: u8 = 0x01;

/// The first conversion of an axis only lets the plates settle. The pressure is
/// taken on both sides, since the pen may land or lift in between.
const BURST: [u8; 12] = [Z1, Z2, X, X, X, X, Y, Y, Y, Y, Z1, Z2];

struct Xpt2046 {
    spi: Box<dyn Spi>,
    filter: Filter,
}

/// Converts once, which arms PENIRQ whatever state the chip was left in.
pub(super) fn open(wiring: &Wiring<'_>, node: &Path) -> Result<Chip, Stop> {
    let min_pressure = wiring.config.min_pressure.unwrap_or(MIN_PRESSURE);
    let mut chip = Xpt2046 {
        spi: wiring.board.spi(node, SPI_MODE)?,
        filter: Filter::new(FULL_SCALE, min_pressure.into()),
    };
    let no_answer = format!(
        "no XPT2046 answers on {}; check its power, MISO and chip select",
        node.display()
    );
    if chip.convert()?.is_none() {
        return Err(Stop::Fault(no_answer));
    }
    Ok(Chip {
        sensor: Box::new(chip),
        detail: "xpt2046".into(),
        ranges: Some([[0, FULL_SCALE]; 2]),
        is_active_low: true,
        no_answer,
    })
}

impl Xpt2046 {
    /// The results of [`BURST`]. `None` if MISO never moves, which it does for any real panel:
    /// untouched, Z1 is near zero and Z2 near full scale.
    fn convert(&mut self) -> hardware::Result<Option<[i32; BURST.len()]>> {
        // Each control byte overlaps the second byte of the result before it.
        let mut bytes = [0; 2 * BURST.len() + 1];
        for (index, control) in BURST.into_iter().enumerate() {
            let is_last = index + 1 == BURST.len();
            bytes[2 * index] = if is_last { control } else { control | ADC_ON };
        }
        self.spi.transfer(SPI_HZ, &mut bytes)?;
        let result = |index: usize| {
            let word = u16::from_be_bytes([bytes[2 * index + 1], bytes[2 * index + 2]]);
            i32::from(word >> 3) & FULL_SCALE
        };
        let is_stuck = [0x00, 0xFF].map(|level| bytes.iter().all(|&byte| byte == level));
        Ok((is_stuck == [false; 2]).then(|| std::array::from_fn(result)))
    }
}

impl Sensor for Xpt2046 {
    fn read(&mut self, is_line_low: Option<bool>) -> Result<Reading, Stop> {
        if is_line_low == Some(false) {
            return Ok(self.filter.feed(None));
        }
        let Some([z1, z2, _, x1, x2, x3, _, y1, y2, y3, z1_after, z2_after]) = self.convert()?
        else {
            return Ok(Reading::NoAnswer);
        };
        let pressure = FULL_SCALE + (z1 - z2).min(z1_after - z2_after);
        // Pressure is noisy, so PENIRQ, if it is wired, decides whether the pen is down.
        let is_down = z1 > 0 && (is_line_low.is_some() || self.filter.is_contact(pressure));
        Ok(self.filter.feed(is_down.then(|| Sample {
            at: Point::new(median([x1, x2, x3]), median([y1, y2, y3])),
            pressure,
        })))
    }
}
