//! The test's end of `guest/overlay.c`: Linux's own drivers on the chips of the board.

use crate::guest::Guest;
use crate::models::focaltech::{Focaltech, Kind};
use crate::models::gt911::Gt911;
use crate::models::touch::TouchChip;
use crate::models::xpt2046::Xpt2046;
use crate::panels::{self, SpiDisplay};
use crate::support::eventually;
use crate::wires::*;

/// One of Linux's panel drivers, and the model of a module that it was written for.
#[derive(Clone, Copy)]
pub struct PanelDriver {
    /// The kernel module.
    pub name: &'static str,
    /// Parameters of `overlay.c`.
    pub parameters: &'static str,
    pub model: fn() -> Box<dyn SpiDisplay>,
    /// The glass's width and height.
    pub size: [u32; 2],
    /// How far the picture is turned clockwise on the glass, for a `rotation` in the device tree.
    pub turn: fn(u32) -> u32,
}

/// Of the drivers here, only this one and hx8357d turn the picture clockwise.
pub const ILI9341: PanelDriver = PanelDriver {
    name: "ili9341",
    parameters: "panel=yx240qv29",
    model: panels::ili9341,
    size: [240, 320],
    turn: |rotation| rotation,
};

/// The HAT's driver starts from landscape.
pub const ILI9486: PanelDriver = PanelDriver {
    name: "ili9486",
    parameters: "panel=ili9486",
    model: panels::waveshare_hat,
    size: [320, 480],
    turn: |rotation| 270 - rotation,
};

/// One of fbtft's, which have no DRM card.
pub const FB_ST7789V: PanelDriver = PanelDriver {
    name: "fb_st7789v",
    parameters: "panel=fb_st7789v",
    model: panels::st7789,
    size: [240, 320],
    turn: anticlockwise,
};

/// What most drivers make of `rotation`.
pub fn anticlockwise(rotation: u32) -> u32 {
    (360 - rotation) % 360
}

/// One of Linux's touch drivers, and the model of its chip.
#[derive(Clone, Copy)]
pub struct TouchDriver {
    /// The kernel module.
    pub name: &'static str,
    /// Parameters of `overlay.c`.
    pub parameters: &'static str,
    /// A part of the input device's name.
    pub input: &'static str,
    pub model: fn() -> Box<dyn TouchChip>,
    /// Along each axis of the sensor.
    pub steps: [u32; 2],
}

/// The driver must reset the chip to move it to this address, and asks it for its range.
pub const GOODIX: TouchDriver = TouchDriver {
    name: "goodix_ts",
    parameters: "touch=GDIX1001:00 address=0x14",
    input: "Goodix",
    model: || Box::new(Gt911::new(0x5D, [600, 1024])),
    steps: [600, 1024],
};

pub const EDT_FT5X06: TouchDriver = TouchDriver {
    name: "edt-ft5x06",
    parameters: "touch=edt-ft5x06 address=0x38 touch_reset_inverted=1 steps_x=480 steps_y=800",
    input: "ft5x06",
    model: || Box::new(Focaltech::new(Kind::Ft5x06)),
    steps: [480, 800],
};

pub const ADS7846: TouchDriver = TouchDriver {
    name: "ads7846",
    parameters: "touch=ads7846",
    input: "ADS7846",
    model: || Box::new(Xpt2046::default()),
    steps: [4096, 4096],
};

/// A guest with the wires, whose console leaves a framebuffer alone.
pub fn board() -> (Guest, Wires) {
    // A starved emulator can measure its own speed too low, which would shorten the drivers' busy
    // waits. `lpj` says 6 GHz instead.
    let guest = Guest::pc("", "vt.global_cursor_default=0 lpj=24000000");
    let wires = Wires::connect(&guest, (ILI9341.model)(), (GOODIX.model)());
    (guest, wires)
}

impl PanelDriver {
    /// Whether it is one of fbtft's, and so no DRM driver.
    pub fn is_fbtft(&self) -> bool {
        self.name.starts_with("fb_")
    }

    /// Loads the driver, and gives the parameters that make it bind.
    pub fn load(&self, guest: &Guest, rotation: u32) -> String {
        guest.run(&format!("modprobe {}", self.name));
        // fbtft does not slow down for commands, as the DRM drivers do.
        let family = match self.is_fbtft() {
            true => "hz=10000000 panel_reset_inverted=1",
            false => "hz=32000000",
        };
        let lines = format!("panel_dc={PANEL_DC} panel_reset={PANEL_RESET}");
        format!("{} {family} {lines} rotation={rotation}", self.parameters)
    }
}

impl TouchDriver {
    /// Loads the driver, and gives the parameters that make it bind.
    pub fn load(&self, guest: &Guest) -> String {
        guest.run(&format!("modprobe {}", self.name));
        let lines = format!("touch_interrupt={TOUCH_INTERRUPT} touch_reset={TOUCH_RESET}");
        format!("{} {lines}", self.parameters)
    }

    /// Waits until the driver listens to its chip, and gives its event device.
    pub fn node(&self, guest: &Guest) -> String {
        let name = self.input;
        let find = format!("grep -l {name} /sys/class/input/event*/device/name");
        // goodix asks for its interrupt after it has made the device. A handler's name ends the line.
        let check = format!("{find} && grep 'wires .*[A-Za-z]' /proc/interrupts");
        let is_ready = || guest.try_run(&check).0;
        assert!(
            eventually(is_ready),
            "no {name}: {}",
            guest.run("dmesg | tail")
        );
        format!("/dev/input/{}", guest.run(&find).split('/').nth(4).unwrap())
    }
}

/// Tells the drivers of their devices.
pub fn apply(guest: &Guest, parameters: &str) {
    guest.run(&format!("modprobe overlay {parameters}"));
}

/// Takes the devices away again.
pub fn remove(guest: &Guest) {
    guest.run("rmmod overlay");
}
