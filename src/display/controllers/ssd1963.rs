//! The SSD1963: RAM and a timing generator for an RGB glass.

use super::chip::{self, Chip, Recolor};
use super::mipi::RamWriter;
use crate::display::DisplayError;
use crate::display::brightness::duty_byte;
use crate::display::buses::{Bus, ResetControl};
use crate::display::catalog::dcs::{BGR, SET_ADDRESS_MODE, SET_DISPLAY_ON, SOFT_RESET};
use crate::display::catalog::timings::{Blanking, Timings, within};
use crate::display::setup::{Setup, misconfigured};
use crate::gfx::{Rect, Size};

const SET_LCD_MODE: u8 = 0xB0;
const SET_HORI_PERIOD: u8 = 0xB4;
const SET_VERT_PERIOD: u8 = 0xB6;
const SET_GPIO_CONF: u8 = 0xB8;
const SET_GPIO_VALUE: u8 = 0xBA;
const SET_PWM_CONF: u8 = 0xBE;
const SET_PLL: u8 = 0xE0;
const SET_PLL_MN: u8 = 0xE2;
const SET_LSHIFT_FREQ: u8 = 0xE6;
const SET_PIXEL_DATA_INTERFACE: u8 = 0xF0;

const PLL_START: u8 = 0x01;
const PLL_USE: u8 = 0x03;
const PLL_APPLY: u8 = 0x04;
const BUS_8_BITS: u8 = 0x00;
const BUS_RGB565: u8 = 0x03;
/// About 218 Hz.
const PWM_DIVIDER: u8 = 0x06;
const PWM_ON: u8 = 0x01;

/// The PLL makes about this, and a third of it clocks the chip.
const VCO_HZ: u32 = 300_000_000;
const PLL_DIVIDER: u32 = 3;

#[rustfmt::skip]
const PRESETS: [Timings; 2] = [
    Timings {
        size: Size::new(480, 272),
        pixel_clock_hz: 9_000_000,
        horizontal: Blanking { front: 9, pulse: 9, back: 34 },
        vertical: Blanking { front: 3, pulse: 11, back: 3 },
    },
    Timings {
        size: Size::new(800, 480),
        pixel_clock_hz: 33_300_000,
        horizontal: Blanking { front: 210, pulse: 9, back: 37 },
        vertical: Blanking { front: 22, pulse: 9, back: 14 },
    },
];

/// The parameters that depend on the crystal and the glass.
pub(super) struct Mode {
    pll: [u8; 3],
    pixel_clock: [u8; 3],
    lcd: [u8; 7],
    horizontal: [u8; 8],
    vertical: [u8; 7],
}

impl Mode {
    /// Fails on timings that the chip cannot make.
    pub fn new(setup: &Setup) -> Result<Self, String> {
        let (config, size) = (&setup.timings, setup.glass.size);
        let timings = config.over(&PRESETS, size)?;
        let crystal = config.crystal_hz.unwrap_or(10_000_000);
        let multiplier = VCO_HZ / within("`crystal_hz`", crystal, 2_500_000..=25_000_000)?;
        let pll_hz = crystal * multiplier / PLL_DIVIDER;
        let pixel_hz = timings.pixel_clock_hz;
        within("`pixel_clock_hz`", pixel_hz, 1_000_000..=pll_hz)?;
        let fraction = (u64::from(pixel_hz) << 20).div_ceil(pll_hz.into()) - 1;
        let [.., high, middle, low] = fraction.to_be_bytes();

        let is_24_bits = match config.color_bits {
            None => size != Size::new(800, 480),
            Some(18) => false,
            Some(24) => true,
            Some(bits) => return Err(format!("`color_bits` is 18 or 24, not {bits}")),
        };
        let flags = u8::from(is_24_bits) << 5
            | u8::from(config.invert_clock.unwrap_or(false)) << 2
            | u8::from(config.hsync_high) << 1
            | u8::from(config.vsync_high);
        let [[w1, w0], [h1, h0]] = [size.width, size.height].map(|n| (n as u16 - 1).to_be_bytes());
        Ok(Self {
            pll: [(multiplier - 1) as u8, PLL_DIVIDER as u8 - 1, PLL_APPLY],
            pixel_clock: [high, middle, low],
            lcd: [flags, 0, w1, w0, h1, h0, 0],
            horizontal: period('h', size.width, timings.horizontal)?,
            vertical: period('v', size.height, timings.vertical)?,
        })
    }
}

/// The total, the start of the picture and the pulse, and then zeros.
fn period<const N: usize>(axis: char, shown: i32, blanking: Blanking) -> Result<[u8; N], String> {
    let pulse = within(&format!("`{axis}_pulse`"), blanking.pulse, 1..=128)?;
    let start = pulse + blanking.back;
    let name = format!("the size plus `{axis}_front`, `{axis}_pulse` and `{axis}_back`");
    let total = within(&name, shown as u32 + blanking.front + start, 1..=2048)?;
    let [[t1, t0], [s1, s0]] = [total - 1, start].map(|n| (n as u16).to_be_bytes());
    let mut bytes = [0; N];
    bytes[..5].copy_from_slice(&[t1, t0, s1, s0, (pulse - 1) as u8]);
    Ok(bytes)
}

struct Ssd1963 {
    memory: RamWriter,
    invert: bool,
    _control: ResetControl,
}

/// Sets up an SSD1963.
pub(super) fn open(
    mut bus: Box<dyn Bus>,
    control: ResetControl,
    setup: &Setup,
) -> Result<Box<dyn Chip>, DisplayError> {
    let mode = Mode::new(setup).map_err(misconfigured)?;
    bus.command(SET_PLL_MN, &mode.pll)?;
    for (code, parameters) in [
        (SET_PLL, &[PLL_START][..]),
        (SET_PLL, &[PLL_USE]),
        (SOFT_RESET, &[]),
    ] {
        bus.command(code, parameters)?;
        control.wait_ms(10);
    }
    bus.command(SET_LSHIFT_FREQ, &mode.pixel_clock)?;
    bus.command(SET_LCD_MODE, &mode.lcd)?;
    bus.command(SET_HORI_PERIOD, &mode.horizontal)?;
    bus.command(SET_VERT_PERIOD, &mode.vertical)?;
    let order = if setup.glass.is_bgr { BGR } else { 0 };
    bus.command(SET_ADDRESS_MODE, &[order])?;
    // It has no RGB565 on eight lines.
    let takes_rgb = setup.wiring.width() == Some(8);
    let format = if takes_rgb { BUS_8_BITS } else { BUS_RGB565 };
    bus.command(SET_PIXEL_DATA_INTERFACE, &[format])?;
    Ok(Box::new(Ssd1963 {
        memory: RamWriter::new(bus, takes_rgb),
        invert: setup.glass.is_inverted,
        _control: control,
    }))
}

impl Chip for Ssd1963 {
    fn start(&mut self, area: Rect) -> chip::Result {
        self.memory.start(area)
    }

    fn row(&mut self, pixels: &[u16]) -> chip::Result {
        self.memory.row(pixels)
    }

    fn finish(&mut self) -> chip::Result {
        Ok(self.memory.bus.flush()?)
    }

    fn switch_on(&mut self) -> chip::Result {
        let bus = &mut self.memory.bus;
        // On many modules GPIO0 enables the glass.
        bus.command(SET_GPIO_CONF, &[0x0F, 0x01])?;
        bus.command(SET_GPIO_VALUE, &[0x01])?;
        Ok(bus.command(SET_DISPLAY_ON, &[])?)
    }

    fn recolor(&self) -> Recolor {
        Recolor {
            swap_red_and_blue: false,
            invert: self.invert,
        }
    }

    fn set_backlight(&mut self, level: u8) -> chip::Result {
        let parameters = [PWM_DIVIDER, duty_byte(level), PWM_ON, 0xFF, 0, 0];
        Ok(self.memory.bus.command(SET_PWM_CONF, &parameters)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::setup::tests::{PARALLEL, setup};

    fn mode(keys: &str) -> Mode {
        Mode::new(&setup(&format!("{PARALLEL}controller = 'ssd1963'\n{keys}")).unwrap()).unwrap()
    }

    #[test]
    fn the_presets_give_the_parameters_that_these_panels_are_known_to_take() {
        let small = mode("size = [480, 272]");
        assert_eq!(small.pll, [0x1D, 0x02, 0x04]);
        assert_eq!(small.pixel_clock, [0x01, 0x70, 0xA3]);
        assert_eq!(small.lcd, [0x20, 0, 0x01, 0xDF, 0x01, 0x0F, 0]);
        assert_eq!(small.horizontal, [0x02, 0x13, 0, 0x2B, 0x08, 0, 0, 0]);
        assert_eq!(small.vertical, [0x01, 0x20, 0, 0x0E, 0x0A, 0, 0]);
        let large = mode("");
        assert_eq!(large.lcd, [0, 0, 0x03, 0x1F, 0x01, 0xDF, 0]);
        assert_eq!(large.horizontal, [0x04, 0x1F, 0, 0x2E, 0x08, 0, 0, 0]);
        assert_eq!(large.vertical, [0x02, 0x0C, 0, 0x17, 0x08, 0, 0]);
    }

    #[test]
    fn a_key_overrules_only_its_part_of_the_preset() {
        let mode = mode("timings = { pixel_clock_hz = 25000000, h_front = 40, color_bits = 24 }");
        assert_eq!(mode.pixel_clock, [0x03, 0xFF, 0xFF]);
        assert_eq!(mode.horizontal[..5], [0x03, 0x75, 0, 0x2E, 0x08]);
        assert_eq!(mode.lcd[0], 0x20);
    }
}
