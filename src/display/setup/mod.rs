//! The keys of a panel on SPI or the 8080 bus: checked, and with the defaults filled in.

#[cfg(test)]
pub(super) mod tests;

use std::fmt;
use std::path::Path;

use super::buses::{ParallelPins, SpiPort};
use super::catalog::init::InitList;
use super::catalog::kind::{Controller, Glass};
use super::catalog::module::Preset;
use super::catalog::tables::Table;
use super::catalog::timings::TimingsConfig;
use super::config::{ColorOrder, refuse};
use super::{DisplayConfig, DisplayError, DisplaySpec, unusable};
use crate::gfx::{Point, Rect, Rotation, Size};
use crate::hardware::Pin;

/// All that is needed to drive a panel.
pub(super) struct Setup {
    pub controller: Controller,
    pub wiring: Wiring,
    pub reset: Option<Pin>,
    pub glass: Glass,
    /// Where the glass starts in the controller's RAM.
    pub offset: Point,
    pub rotation: Rotation,
    pub timings: TimingsConfig,
    pub busy: BusyFlag,
    /// The glass's power, VCOM and gamma settings.
    pub table: Table,
    pub init: InitList,
}

/// Where the FX-T4827C256D has BUSY in the byte that is read. Its manual does not say.
#[derive(Clone, Copy)]
pub(super) struct BusyFlag {
    pub mask: u8,
    pub is_low: bool,
}

/// How the controller is joined to the board.
pub(super) enum Wiring {
    /// SPI and a D/C line.
    Spi(SpiPort, Pin),
    /// SPI alone, which only this controller can use.
    Ra8875(SpiPort),
    Parallel(ParallelPins),
}

impl Wiring {
    /// The number of data lines of a parallel bus.
    pub fn width(&self) -> Option<usize> {
        match self {
            Self::Parallel(pins) => Some(pins.data.len()),
            Self::Spi(..) | Self::Ra8875(_) => None,
        }
    }
}

impl fmt::Display for Wiring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parallel(pins) => write!(f, "{} bits", pins.data.len()),
            Self::Spi(port, _) if port.has_16_bit_words => {
                write!(f, "{} kHz, 16-bit words", port.hz / 1000)
            }
            Self::Spi(port, _) | Self::Ra8875(port) => write!(f, "{} kHz", port.hz / 1000),
        }
    }
}

/// The error for a config that reached a driver unchecked.
pub(super) fn misconfigured(problem: String) -> DisplayError {
    unusable(problem, "see [display] in paneld.toml")
}

impl Setup {
    /// Fails with the key at fault and its cure.
    pub fn new(config: &DisplayConfig) -> Result<Self, String> {
        let preset = preset(config)?;
        let controller = preset.controller;
        let wiring = match &config.device {
            DisplaySpec::Spi(path) => spi(config, &preset, path)?,
            _ => parallel(config, controller)?,
        };
        refuse_unused_keys(config, controller)?;
        check_pins_differ(config)?;

        let init = InitList::new(&config.init)?;
        let usual = init.applied_to(preset.glass);
        let size = |[width, height]: [u16; 2]| Size::new(width.into(), height.into());
        let is_bgr = config.color_order.map(|order| order == ColorOrder::Bgr);
        let glass = Glass {
            size: config.size.map_or(usual.size, size),
            is_bgr: is_bgr.unwrap_or(usual.is_bgr),
            is_inverted: config.invert.unwrap_or(usual.is_inverted),
            mirror_x: config.mirror_x.unwrap_or(usual.mirror_x),
            mirror_y: config.mirror_y.unwrap_or(usual.mirror_y),
        };
        let [x, y] = config.offset.unwrap_or(preset.offset);
        let offset = Point::new(x.into(), y.into());
        let (area, ram) = (Rect::new(offset, glass.size), controller.ram());
        if area.is_empty() || !ram.rect().covers(area) {
            return Err(format!(
                "a `size` of {} at `offset` [{x}, {y}] does not fit the {controller}'s {ram}; \
                 give both before rotation",
                glass.size
            ));
        }
        Ok(Self {
            controller,
            wiring,
            reset: config.reset(),
            glass,
            offset,
            rotation: config.rotation,
            timings: config.timings.clone(),
            busy: BusyFlag {
                mask: config.busy_mask.map_or(0xFF, u8::from),
                is_low: config.busy_low,
            },
            table: preset.table,
            init,
        })
    }
}

/// The defaults of the module or the controller that the config names.
fn preset(config: &DisplayConfig) -> Result<Preset, String> {
    match (config.module, config.controller) {
        (Some(_), _) if config.device == DisplaySpec::Parallel => {
            Err("each `module` is for SPI; name the `controller` instead".into())
        }
        (Some(preset), Some(other)) if other != preset.controller => Err(format!(
            "this `module` has the {}, not the {other}; remove `controller`",
            preset.controller
        )),
        (Some(preset), _) => Ok(preset),
        (None, Some(Controller::Mipi)) if config.size.is_none() => {
            Err("`controller = \"mipi\"` needs the `size` of the glass, such as [320, 480]".into())
        }
        (None, Some(controller)) => Ok(Preset::usual(controller)),
        (None, None) => Err(
            "a panel on this bus needs a `module`, such as \"waveshare-3.5a\", or a `controller`, \
             such as \"st7789\" or \"ili9341\""
                .into(),
        ),
    }
}

fn spi(config: &DisplayConfig, preset: &Preset, path: &Path) -> Result<Wiring, String> {
    let controller = preset.controller;
    let usual_hz = preset.spi_hz.ok_or_else(|| {
        format!("the {controller} is not driven over SPI; use `device = \"parallel\"`")
    })?;
    let parallel_keys = [
        ("data_pins", !config.data_pins.is_empty()),
        ("wr_pin", config.wr_pin.is_some()),
        ("rd_pin", config.rd_pin.is_some()),
        ("cs_pin", config.cs_pin.is_some()),
    ];
    refuse(&parallel_keys, "the parallel bus")?;
    let port = SpiPort {
        path: path.to_owned(),
        mode: config.spi_mode.unwrap_or(preset.spi_mode),
        hz: config.spi_hz.unwrap_or(usual_hz),
        has_16_bit_words: match config.spi_bits.unwrap_or(preset.spi_bits) {
            8 => false,
            16 if controller.is_mipi() && controller.bus_widths().contains(&16) => true,
            16 => {
                return Err(format!(
                    "the {controller} takes no `spi_bits` of 16; remove it"
                ));
            }
            other => return Err(format!("`spi_bits` is 8 or 16, not {other}")),
        },
    };
    if port.mode > 3 {
        return Err(format!("`spi_mode` is 0 to 3, not {}", port.mode));
    }
    if port.hz < 1000 {
        return Err(format!(
            "`spi_hz` is {}; give it in hertz, such as {usual_hz}",
            port.hz
        ));
    }
    if controller == Controller::Ra8875 {
        let dc = [("dc_pin", config.dc_pin.is_some())];
        refuse(&dc, "other controllers than the RA8875")?;
        return Ok(Wiring::Ra8875(port));
    }
    Ok(Wiring::Spi(port, dc_pin(config)?))
}

fn parallel(config: &DisplayConfig, controller: Controller) -> Result<Wiring, String> {
    let (data, widths) = (&config.data_pins, controller.bus_widths());
    if widths.is_empty() {
        return Err(format!(
            "the {controller} is not driven over the parallel bus; use `device = \"spi:PATH\"`"
        ));
    }
    if !widths.contains(&data.len()) {
        let widths: Vec<_> = widths.iter().map(usize::to_string).collect();
        return Err(format!(
            "the {controller} needs {} `data_pins`, lowest bit first, not {}",
            widths.join(" or "),
            data.len()
        ));
    }
    if data.windows(2).any(|pair| pair[0].chip != pair[1].chip) {
        return Err("`data_pins` change together, so they must be on one GPIO chip".into());
    }
    let spi_keys = [
        ("spi_hz", config.spi_hz.is_some()),
        ("spi_mode", config.spi_mode.is_some()),
        ("spi_bits", config.spi_bits.is_some()),
    ];
    refuse(&spi_keys, "SPI")?;
    if controller == Controller::Fx && config.rd_pin.is_none() {
        return Err(format!("the {controller} needs `rd_pin`, to read BUSY"));
    }
    let wr = config.wr_pin.clone();
    Ok(Wiring::Parallel(ParallelPins {
        data: data.clone(),
        dc: dc_pin(config)?,
        wr: wr.ok_or("the parallel bus needs `wr_pin`, the write strobe")?,
        rd: config.rd_pin.clone(),
        cs: config.cs_pin.clone(),
    }))
}

fn dc_pin(config: &DisplayConfig) -> Result<Pin, &'static str> {
    let pin = config.dc();
    pin.ok_or("this panel needs `dc_pin`, the line that modules mark D/C, RS or A0")
}

fn refuse_unused_keys(config: &DisplayConfig, controller: Controller) -> Result<(), String> {
    let framebuffer_keys = [
        ("pixel_format", config.pixel_format.is_some()),
        ("stride", config.stride.is_some()),
    ];
    refuse(&framebuffer_keys, "framebuffers")?;
    if matches!(controller, Controller::Ssd1963 | Controller::Ra8875) {
        let offset = [("offset", config.has_offset())];
        refuse(&offset, "controllers with RAM of a fixed size")?;
    } else {
        let timings = [("timings", config.timings != TimingsConfig::default())];
        refuse(&timings, "the SSD1963 and RA8875")?;
    }
    if !controller.is_mipi() {
        refuse(&[("init", !config.init.is_empty())], "MIPI controllers")?;
    }
    if controller != Controller::Fx {
        let busy_keys = [
            ("busy_mask", config.busy_mask.is_some()),
            ("busy_low", config.busy_low),
        ];
        refuse(&busy_keys, "the FX-T4827C256D")?;
    }
    Ok(())
}

fn check_pins_differ(config: &DisplayConfig) -> Result<(), String> {
    let pins = config.pins();
    for (index, (key, pin)) in pins.iter().enumerate() {
        if let Some((other, _)) = pins.iter().take(index).find(|(_, other)| other == pin) {
            return Err(format!(
                "{pin} is in `{other}` and again in `{key}`; each signal needs its own line"
            ));
        }
    }
    Ok(())
}
