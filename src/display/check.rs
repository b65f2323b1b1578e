//! Whether the keys of `[display]` suit its device and each other.

use super::catalog::timings::TimingsConfig;
use super::config::{DisplayConfig, DisplaySpec, refuse};
use super::controllers;
use super::setup::Setup;

/// Checks the keys against each other, and names the one at fault.
pub fn check_config(config: &DisplayConfig) -> Result<(), String> {
    let check = || match config.device {
        // A panel can be switched off without removing its other keys.
        DisplaySpec::None => Ok(()),
        DisplaySpec::Drm(_) => refuse_bus_keys(config),
        _ if config.connector.is_some() => refuse(&[("connector", true)], "a \"drm:\" device"),
        DisplaySpec::Spi(_) | DisplaySpec::Parallel => controllers::check(&Setup::new(config)?),
        DisplaySpec::Framebuffer(_) => refuse_bus_keys(config),
    };
    check().map_err(|problem| format!("[display]: {problem}"))
}

fn refuse_bus_keys(config: &DisplayConfig) -> Result<(), String> {
    let mut keys = vec![
        ("module", config.module.is_some()),
        ("controller", config.controller.is_some()),
        ("offset", config.has_offset()),
        ("init", !config.init.is_empty()),
        ("spi_bits", config.spi_bits.is_some()),
        ("color_order", config.color_order.is_some()),
        ("invert", config.invert.is_some()),
        ("mirror_x", config.mirror_x.is_some()),
        ("mirror_y", config.mirror_y.is_some()),
        ("spi_hz", config.spi_hz.is_some()),
        ("spi_mode", config.spi_mode.is_some()),
        ("busy_mask", config.busy_mask.is_some()),
        ("busy_low", config.busy_low),
        ("timings", config.timings != TimingsConfig::default()),
    ];
    keys.extend(config.pins().into_iter().map(|(key, _)| (key, true)));
    refuse(&keys, "a `device` of \"spi:PATH\" or \"parallel\"")
}
