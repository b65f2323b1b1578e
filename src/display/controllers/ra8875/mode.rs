//! The RA8875's clocks and timings, as register values.

use crate::display::catalog::timings::{Blanking, Timings, within};
use crate::display::setup::Setup;
use crate::gfx::Size;

/// The system clock is the crystal's times (N + 1), over 2 to this power.
const PLL_SHIFT: u8 = 2;

#[rustfmt::skip]
const PRESETS: [Timings; 2] = [
    Timings {
        size: Size::new(480, 272),
        pixel_clock_hz: 13_750_000,
        horizontal: Blanking { front: 8, pulse: 48, back: 16 },
        vertical: Blanking { front: 8, pulse: 10, back: 3 },
    },
    Timings {
        size: Size::new(800, 480),
        pixel_clock_hz: 30_000_000,
        horizontal: Blanking { front: 32, pulse: 96, back: 32 },
        vertical: Blanking { front: 23, pulse: 2, back: 32 },
    },
];

/// The register values that depend on the crystal and the glass.
pub struct Mode {
    /// PLLC1 and PLLC2.
    pub(super) pll: [u8; 2],
    /// PCSR.
    pub(super) pixel_clock: u8,
    /// HDWR to HPWR.
    pub(super) horizontal: [u8; 5],
    /// VDHR0 to VPWR.
    pub(super) vertical: [u8; 7],
}

impl Mode {
    /// Fails on timings that the chip cannot make, and on an SPI clock that it cannot follow.
    pub fn new(setup: &Setup, spi_hz: u32) -> Result<Self, String> {
        let (config, size) = (&setup.timings, setup.glass.size);
        if config.color_bits.is_some() {
            return Err("`color_bits` is for the SSD1963; remove it".into());
        }
        let timings = config.over(&PRESETS, size)?;
        let crystal = config.crystal_hz.unwrap_or(20_000_000);
        within("`crystal_hz`", crystal, 15_000_000..=30_000_000)?;
        let pixel_hz = timings.pixel_clock_hz;
        within("`pixel_clock_hz`", pixel_hz, 5_000_000..=60_000_000)?;
        let clocks = Clocks::nearest(crystal, pixel_hz)
            .ok_or("no system clock can be made from this `crystal_hz`")?;
        within("`spi_hz`", spi_hz, 1..=clocks.system_hz / 3)?;

        let (h, v) = (timings.horizontal, timings.vertical);
        let h_back = within("`h_back`", h.back, 8..=263)?;
        let lines =
            |name, count| within(name, count, 1..=512).map(|n| (n as u16 - 1).to_le_bytes());
        let [h0, h1] = lines("the height", size.height as u32)?;
        let ([b0, b1], [f0, f1]) = (lines("`v_back`", v.back)?, lines("`v_front`", v.front)?);
        let v_pulse = within("`v_pulse`", v.pulse, 1..=128)? as u8 - 1;
        let top_bit = |is_set| u8::from(is_set) << 7;
        Ok(Self {
            pll: [clocks.multiplier - 1, PLL_SHIFT],
            pixel_clock: top_bit(config.invert_clock.unwrap_or(true)) | clocks.pixel_shift,
            horizontal: [
                in_units_of_8("the width", size.width as u32, 800)?,
                (h_back % 8) as u8,
                (h_back / 8 - 1) as u8,
                in_units_of_8("`h_front`", h.front, 256)?,
                in_units_of_8("`h_pulse`", h.pulse, 256)? | top_bit(config.hsync_high),
            ],
            vertical: [h0, h1, b0, b1, f0, f1, v_pulse | top_bit(config.vsync_high)],
        })
    }
}

fn in_units_of_8(name: &str, pixels: u32, most: u32) -> Result<u8, String> {
    if !within(name, pixels, 8..=most)?.is_multiple_of(8) {
        return Err(format!(
            "{name} is {pixels}, and this controller takes only multiples of 8"
        ));
    }
    Ok((pixels / 8 - 1) as u8)
}

struct Clocks {
    multiplier: u8,
    system_hz: u32,
    pixel_shift: u8,
}

impl Clocks {
    /// The settings whose pixel clock is nearest to `pixel_hz`.
    fn nearest(crystal_hz: u32, pixel_hz: u32) -> Option<Self> {
        let all = (2..=32).flat_map(|multiplier| {
            (0..4).map(move |pixel_shift| Self {
                multiplier,
                system_hz: (crystal_hz * u32::from(multiplier)) >> PLL_SHIFT,
                pixel_shift,
            })
        });
        all.filter(|clocks| (40_000_000..=60_000_000).contains(&clocks.system_hz))
            .min_by_key(|clocks| (clocks.system_hz >> clocks.pixel_shift).abs_diff(pixel_hz))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::setup::tests::setup;

    fn mode(size: &str) -> Mode {
        let table = format!("device = 'spi:x'\ncontroller = 'ra8875'\nsize = {size}");
        Mode::new(&setup(&table).unwrap(), 1).unwrap()
    }

    #[test]
    fn the_presets_give_the_values_that_these_panels_are_known_to_take() {
        let small = mode("[480, 272]");
        assert_eq!((small.pll, small.pixel_clock), ([0x0A, 0x02], 0x82));
        assert_eq!(small.horizontal, [0x3B, 0, 0x01, 0, 0x05]);
        assert_eq!(small.vertical, [0x0F, 0x01, 0x02, 0, 0x07, 0, 0x09]);
        let large = mode("[800, 480]");
        assert_eq!((large.pll, large.pixel_clock), ([0x0B, 0x02], 0x81));
        assert_eq!(large.horizontal, [0x63, 0, 0x03, 0x03, 0x0B]);
        assert_eq!(large.vertical, [0xDF, 0x01, 0x1F, 0, 0x16, 0, 0x01]);
    }
}
