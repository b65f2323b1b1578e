//! paneld's own driver for the Waveshare HAT, compared with Linux's on the same model.

use crate::buses::change_a_digit;
use crate::daemon::*;
use crate::gpio::{V2_HANDLES, XPT2046, handles};
use crate::linux_panels::write;
use crate::overlay::{self, ILI9486, board};
use crate::panels::waveshare_hat;
use crate::wires::*;

#[test]
fn the_hat_shows_through_spidev_what_it_shows_through_linuxs_driver() {
    let (guest, wires) = board();
    let new_chips = || wires.replace(&guest, waveshare_hat(), (XPT2046.0.model)());
    let glass = Glass([320, 480], 90);
    let by_keys = format!(
        "controller = 'ili9486'\nspi_bits = 16\ndc_pin = {PANEL_DC}\nreset_pin = {PANEL_RESET}"
    );

    let mut results = Vec::new();
    for keys in [&by_keys, "module = 'waveshare-3.5a'"] {
        new_chips();
        let display = format!("[display]\ndevice = 'spi:/dev/spidev9.0'\nrotation = 90\n{keys}");
        let daemon = Daemon::start(&guest, &format!("{display}\n{}", XPT2046.config()));
        daemon.exercise(glass, || wires.glass());
        XPT2046.tap(&guest, &daemon, &wires, glass);
        assert_eq!(handles(&guest), V2_HANDLES);
        assert_eq!(wires.chips().biases[&TOUCH_INTERRUPT], Bias::PullUp);
        // A Raspberry Pi's SPI controller has no 16-bit words.
        let transfers = wires.chips().transfers.clone();
        assert!(transfers.iter().all(|one| (one.mode, one.bits) == (0, 8)));

        let change = change_a_digit(&guest, &daemon, &wires, glass);
        assert!(change.sent <= change.changed * 3 / 2 + 512, "{change:?}");
        let screen = daemon.draw(&["DF 00 00 C7 00 95"]);
        assert_comes(&glass.showing(&screen), || wires.glass());
        results.push((screen, wires.glass()));
        keep("hat", &wires.glass());
        daemon.stop();
        wires.assert_no_violations(&guest);
    }

    // paneld's 90 is Linux's 180: landscape, with the picture's top on the glass's right.
    new_chips();
    overlay::apply(&guest, &ILI9486.load(&guest, 180));
    for (screen, by_paneld) in results {
        write(&guest, 480, [0, 0], &screen.on_glass([480, 320], 0));
        assert_comes(&by_paneld, || wires.glass());
    }
    wires.assert_no_violations(&guest);
}
