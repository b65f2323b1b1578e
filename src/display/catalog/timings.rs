//! The signals that an SSD1963 or RA8875 makes for its RGB glass.

use std::ops::RangeInclusive;

use crate::gfx::Size;
use crate::text_file::settings::{FLAG, Section, Table, U8, U16, U32};

/// The `[display.timings]` table. Each key overrules the preset.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TimingsConfig {
    pub crystal_hz: Option<u32>,
    pixel_clock_hz: Option<u32>,
    h_front: Option<u16>,
    h_pulse: Option<u16>,
    h_back: Option<u16>,
    v_front: Option<u16>,
    v_pulse: Option<u16>,
    v_back: Option<u16>,
    pub invert_clock: Option<bool>,
    pub hsync_high: bool,
    pub vsync_high: bool,
    pub color_bits: Option<u8>,
}

impl Section for TimingsConfig {
    fn read(table: &mut Table<'_>) -> Self {
        Self {
            crystal_hz: table.optional("crystal_hz", U32),
            pixel_clock_hz: table.optional("pixel_clock_hz", U32),
            h_front: table.optional("h_front", U16),
            h_pulse: table.optional("h_pulse", U16),
            h_back: table.optional("h_back", U16),
            v_front: table.optional("v_front", U16),
            v_pulse: table.optional("v_pulse", U16),
            v_back: table.optional("v_back", U16),
            invert_clock: table.optional("invert_clock", FLAG),
            hsync_high: table.or("hsync_high", FLAG, false),
            vsync_high: table.or("vsync_high", FLAG, false),
            color_bits: table.optional("color_bits", U8),
        }
    }
}

/// The time between two lines in pixel clocks, or between two frames in lines.
#[derive(Clone, Copy)]
pub struct Blanking {
    pub front: u32,
    pub pulse: u32,
    pub back: u32,
}

/// The timings of one glass.
#[derive(Clone, Copy)]
pub struct Timings {
    pub size: Size,
    pub pixel_clock_hz: u32,
    pub horizontal: Blanking,
    pub vertical: Blanking,
}

impl TimingsConfig {
    /// The preset for `size`, overruled by these keys. Without a preset, every key is required.
    pub fn over(&self, presets: &[Timings], size: Size) -> Result<Timings, String> {
        let preset = presets.iter().find(|preset| preset.size == size);
        let get = |key: &str, given: Option<u32>, usual: fn(&Timings) -> u32| {
            given.or(preset.map(usual)).ok_or_else(|| {
                format!(
                    "only 480x272 and 800x480 have preset timings, so {size} needs \
                     `{key}` in [display.timings], from the glass's datasheet"
                )
            })
        };
        let count = |key, given: Option<u16>, usual| get(key, given.map(u32::from), usual);
        Ok(Timings {
            size,
            pixel_clock_hz: get("pixel_clock_hz", self.pixel_clock_hz, |t| t.pixel_clock_hz)?,
            horizontal: Blanking {
                front: count("h_front", self.h_front, |t| t.horizontal.front)?,
                pulse: count("h_pulse", self.h_pulse, |t| t.horizontal.pulse)?,
                back: count("h_back", self.h_back, |t| t.horizontal.back)?,
            },
            vertical: Blanking {
                front: count("v_front", self.v_front, |t| t.vertical.front)?,
                pulse: count("v_pulse", self.v_pulse, |t| t.vertical.pulse)?,
                back: count("v_back", self.v_back, |t| t.vertical.back)?,
            },
        })
    }
}

/// `value`, if the controller's register can hold it.
pub fn within(name: &str, value: u32, range: RangeInclusive<u32>) -> Result<u32, String> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    Err(format!(
        "{name} is {value}, and this controller takes {least} to {most}"
    ))
}
