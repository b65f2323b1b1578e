//! Linux's panel drivers, which have run on real chips, judge the models. paneld takes no part.

use std::fs;

use crate::daemon::keep;
use crate::guest::Guest;
use crate::models::glass::Glass;
use crate::models::indexed::{self, Indexed};
use crate::models::monitor::us;
use crate::models::panel::Bus;
use crate::models::ra8875::Ra8875;
use crate::overlay::{self, *};
use crate::panels::*;
use crate::support::*;
use crate::wires::Wires;

const ST7735R: PanelDriver = PanelDriver {
    name: "st7735r",
    parameters: "panel=rh128128t",
    // The driver's offsets of 2 and 3 count from the far ends of 132 columns and 162 rows.
    model: || {
        let glass = Glass {
            offset: [2, 31],
            ..upside_down(128, 128)
        };
        bytewise(mipi("st7735", Bus::Spi, glass))
    },
    size: [128, 128],
    turn: anticlockwise,
};

const ILI9163: PanelDriver = PanelDriver {
    name: "ili9163",
    parameters: "panel=nhd-1.8-128160EF",
    model: || {
        let glass = Glass {
            offset: [4, 2],
            ..upside_down(128, 160)
        };
        bytewise(mipi("ili9163", Bus::Spi, glass))
    },
    size: [128, 160],
    turn: anticlockwise,
};

const HX8357D: PanelDriver = PanelDriver {
    name: "hx8357d",
    parameters: "panel=yx350hv15",
    model: || bytewise(mipi("hx8357d", Bus::Spi, bgr_mirrored(320, 480))),
    size: [320, 480],
    turn: |rotation| rotation,
};

const ILI9225: PanelDriver = PanelDriver {
    name: "ili9225",
    parameters: "panel=v220hf01a-t",
    model: || bytewise(Indexed::new(indexed::ILI9225, Bus::Spi, bgr(176, 220))),
    size: [176, 220],
    turn: anticlockwise,
};

// fbtft sends the same bytes to SPI as to an 8-bit parallel bus.
const FB_ILI9320: PanelDriver = PanelDriver {
    name: "fb_ili9320",
    parameters: "panel=fb_ili9320 bgr=1",
    model: || {
        bytewise(Indexed::new(
            indexed::ILI9320,
            Bus::Parallel8,
            bgr(240, 320),
        ))
    },
    size: [240, 320],
    turn: anticlockwise,
};

const FB_ILI9325: PanelDriver = PanelDriver {
    name: "fb_ili9325",
    parameters: "panel=fb_ili9325 bgr=1",
    model: || {
        bytewise(Indexed::new(
            indexed::ILI9325,
            Bus::Parallel8,
            bgr(240, 320),
        ))
    },
    ..FB_ILI9320
};

const FB_ILI9481: PanelDriver = PanelDriver {
    name: "fb_ili9481",
    parameters: "panel=fb_ili9481 bgr=1",
    model: || bytewise(mipi("ili9481", Bus::Parallel8, bgr_mirrored(320, 480))),
    ..FB_ILI9486
};

const FB_ILI9486: PanelDriver = PanelDriver {
    name: "fb_ili9486",
    parameters: "panel=fb_ili9486 bgr=1 regwidth=16",
    turn: |rotation| anticlockwise((rotation + 180) % 360),
    ..ILI9486
};

const FB_RA8875: PanelDriver = PanelDriver {
    name: "fb_ra8875",
    parameters: "panel=fb_ra8875 width=480 height=272",
    model: || {
        let mut chip = Ra8875::new(Glass::plain(480, 272));
        chip.glass_needs_gpiox = false;
        Box::new(chip)
    },
    size: [480, 272],
    turn: anticlockwise,
};

fn upside_down(width: usize, height: usize) -> Glass {
    Glass {
        mirror_y: true,
        ..bgr_mirrored(width, height)
    }
}

/// Noise that shows any misplaced pixel, with red, green and blue for people to look at.
fn test_card(size: [u32; 2]) -> Screen {
    Screen::pattern(size, 2)
        .with([0, 0, 30, 60], RED)
        .with([30, 0, 30, 40], GREEN)
        .with([60, 0, 30, 20], BLUE)
}

/// Writes whole rows, or a part of one row, into a framebuffer that is `width` wide.
pub fn write(guest: &Guest, width: u32, [x, y]: [u32; 2], pixels: &Screen) {
    let (bytes, offset) = (pixels.rgb565(), 2 * (y * width + x));
    fs::write(guest.shared("pixels"), &bytes).unwrap();
    guest.run(&format!(
        "dd if=/share/pixels of=/dev/fb0 bs={} seek={offset} oflag=seek_bytes conv=notrunc",
        bytes.len()
    ));
}

/// Draws a whole picture and then a part of a row. Says what went wrong, if anything did.
fn draw(guest: &Guest, wires: &Wires, driver: PanelDriver, rotation: u32) -> Result<(), String> {
    let turn = (driver.turn)(rotation);
    let shows = |picture: &Screen| {
        let expected = picture.on_glass(driver.size, turn);
        eventually(|| wires.glass() == expected || !wires.violations().is_empty());
        wires.catch_up(guest);
        let (violations, seen) = (wires.violations(), wires.glass());
        if violations.is_empty() && seen == expected {
            return Ok(());
        }
        let no_picture = wires.chips().panel.chip().picture().err();
        Err(format!(
            "{violations:?} {no_picture:?}: {seen:?} for {expected:?}"
        ))
    };
    let [width, height] = driver.size;
    let size = if turn.is_multiple_of(180) {
        [width, height]
    } else {
        [height, width]
    };
    let picture = test_card(size);
    write(guest, size[0], [0, 0], &picture);
    shows(&picture)?;
    keep(&format!("linux-{}-{rotation}", driver.name), &wires.glass());

    let run = Screen::pattern([40, 1], 3);
    write(guest, size[0], [71, 100], &run);
    shows(&picture.with_picture([71, 100], &run))
}

/// Tries each driver in each of its rotations, and reports all that fail.
fn assert_models_follow(drivers: &[(PanelDriver, &[u32])]) {
    let (guest, wires) = board();
    let mut failures = Vec::new();
    for &(driver, rotations) in drivers {
        for &rotation in rotations {
            wires.replace(&guest, (driver.model)(), (GOODIX.model)());
            // Linux gives every chip this short a pulse, the ILI9225 and the RA8875 too.
            (wires.chips().panel.chip().monitor()).accept_reset_pulse(us(20));
            overlay::apply(&guest, &driver.load(&guest, rotation));
            if let Err(why) = draw(&guest, &wires, driver, rotation) {
                failures.push(format!("{} at {rotation}: {why}", driver.name));
            }
            overlay::remove(&guest);
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

const EACH_WAY: &[u32] = &[0, 90, 180, 270];

#[test]
fn the_models_show_what_the_drm_drivers_draw() {
    assert_models_follow(&[
        (ILI9341, EACH_WAY),
        (ILI9486, EACH_WAY),
        (ILI9225, EACH_WAY),
        (HX8357D, &[0, 90]),
        (ILI9163, &[0]),
        (ST7735R, &[0]),
    ]);
}

#[test]
fn the_models_show_what_the_fbtft_drivers_draw() {
    assert_models_follow(&[
        (FB_ST7789V, &[0, 90]),
        (FB_ILI9320, &[0, 90]),
        (FB_ILI9325, &[0, 270]),
        (FB_ILI9481, &[0, 90]),
        (FB_ILI9486, &[0, 90]),
        (FB_RA8875, &[0]),
    ]);
}
