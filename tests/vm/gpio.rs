//! Both versions of the GPIO interface, and the bias of the touch interrupt.

use std::collections::BTreeSet;

use crate::daemon::*;
use crate::guest::Guest;
use crate::overlay::{ADS7846, EDT_FT5X06, GOODIX, TouchDriver, board};
use crate::panels;
use crate::wires::*;

/// The kernel's names for the handles of requested lines.
pub const V2_HANDLES: &[&str] = &["gpio-line"];
const V1_HANDLES: &[&str] = &["gpio-event", "gpio-linehandle"];

/// The kinds of GPIO handle that the daemon holds, as the kernel names them.
pub fn handles(guest: &Guest) -> Vec<String> {
    let links = guest.run("for fd in /proc/$daemon/fd/*; do readlink $fd; done; true");
    let names = links
        .lines()
        .filter_map(|link| link.strip_prefix("anon_inode:"));
    let kinds = names
        .filter(|name| name.starts_with("gpio"))
        .map(String::from);
    BTreeSet::from_iter(kinds).into_iter().collect()
}

/// A touch chip for paneld's own driver: the model, and its keys in `[touch]`.
#[derive(Clone, Copy)]
pub struct Touch(pub TouchDriver, pub &'static str);

pub const XPT2046: Touch = Touch(
    ADS7846,
    "device = 'spi:/dev/spidev9.1'\ncontroller = 'xpt2046'",
);
const GT911: Touch = Touch(GOODIX, "device = 'i2c:/dev/i2c-9'\ncontroller = 'gt911'");
const FT5X06: Touch = Touch(
    EDT_FT5X06,
    "device = 'i2c:/dev/i2c-9'\ncontroller = 'ft5x06'\nx_range = [0, 479]\ny_range = [0, 799]",
);

impl Touch {
    /// The `[touch]` table, with the interrupt line.
    pub fn config(self) -> String {
        format!("[touch]\n{}\ninterrupt_pin = {TOUCH_INTERRUPT}", self.1)
    }

    /// Taps the project's button, which paneld must learn of by the interrupt.
    pub fn tap(self, guest: &Guest, daemon: &Daemon, wires: &Wires, glass: Glass) {
        daemon.wait_for("INFO touch");
        let interrupts = || -> u32 {
            let count = guest.run("awk '/paneld/ { print $2 }' /proc/interrupts");
            count.trim().parse().unwrap()
        };
        let before = interrupts();
        let finger = [glass.sensed(BUTTON, self.0.steps).map(|place| place as u16)];
        assert_taps(guest, |is_down| wires.touch(&finger[..is_down.into()]));
        assert!(interrupts() > before);
    }
}

/// Runs paneld's own drivers for an ILI9341 and `touch`. Gives its handles and the line's bias.
fn run(
    (guest, wires): &(Guest, Wires),
    wrapper: &str,
    touch: Touch,
    more_keys: &str,
) -> (Vec<String>, Option<Bias>) {
    let glass = Glass([240, 320], 0);
    let config = format!(
        "[display]
        device = 'spi:/dev/spidev9.0'
        controller = 'ili9341'
        dc_pin = {PANEL_DC}
        reset_pin = {PANEL_RESET}
        {}
        {more_keys}",
        touch.config()
    );
    wires.replace(guest, panels::ili9341(), (touch.0.model)());
    let daemon = Daemon::start_under(wrapper, guest, &config);
    let page = daemon.draw(&["80 00", "A0 00"]);
    assert_comes(&glass.showing(&page), || wires.glass());
    touch.tap(guest, &daemon, wires, glass);
    let handles = handles(guest);
    daemon.stop();
    wires.assert_no_violations(guest);
    let mut biases = std::mem::take(&mut wires.chips().biases);
    let bias = biases.remove(&TOUCH_INTERRUPT);
    assert!(biases.is_empty(), "{biases:?}");
    (handles, bias)
}

#[test]
fn pins_work_with_either_version_of_the_interface_and_v2_sets_the_interrupts_bias() {
    let board = board();
    for (wrapper, version, expected_handles, expected_bias) in [
        ("without-gpio v1", "GPIO v2", V2_HANDLES, Some(Bias::PullUp)),
        ("without-gpio v2", "GPIO v1", V1_HANDLES, None),
    ] {
        let probe = board.0.run(&format!("{wrapper} panelctl probe"));
        assert!(probe.contains(version), "{probe}");
        let (handles, bias) = run(&board, wrapper, XPT2046, "");
        assert_eq!(handles, expected_handles);
        assert_eq!(bias, expected_bias);
    }

    for (touch, keys, expected) in [
        (FT5X06, "", Some(Bias::PullUp)),
        (GT911, "", None),
        (GT911, "interrupt_bias = 'pull-down'", Some(Bias::PullDown)),
    ] {
        assert_eq!(run(&board, "", touch, keys).1, expected, "{}", touch.1);
    }

    board
        .0
        .run("echo 1 >/sys/module/wires/parameters/refuse_bias");
    assert_eq!(run(&board, "", XPT2046, "").1, None);
}
