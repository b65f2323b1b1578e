//! paneld on Linux's own panel and touch drivers, which drive the models.

use crate::buses::change_a_digit;
use crate::daemon::*;
use crate::guest::Guest;
use crate::overlay::{self, *};
use crate::support::Screen;
use crate::wires::Wires;

/// A panel and a touch chip, and how paneld is told of them.
struct Setup {
    panel: PanelDriver,
    touch: TouchDriver,
    device: &'static str,
    /// The most bytes that a changed digit may put on the bus.
    digit_bytes: usize,
}

/// The digit lies within 30 by 40 pixels of two bytes.
const DIGIT: usize = 30 * 40 * 2;

/// A framebuffer tells its driver only which pages of memory have changed. Turned, the digit
/// crosses 30 rows of 240 pixels, which may start and end inside a page.
const DIGIT_ROWS: usize = 30 * 240 * 2 + 2 * 4096;

fn assert_works(guest: &Guest, wires: &Wires, setup: Setup) {
    let Setup {
        panel,
        touch,
        device,
        ..
    } = setup;
    wires.replace(guest, (panel.model)(), (touch.model)());
    let upright = [0, 90, 180, 270]
        .into_iter()
        .find(|&rotation| (panel.turn)(rotation) == 0);
    let parameters = [panel.load(guest, upright.unwrap()), touch.load(guest)].join(" ");
    overlay::apply(guest, &parameters);
    let node = touch.node(guest);

    let glass = Glass(panel.size, 90);
    let config = format!(
        "display = {{ device = '{device}', rotation = 90 }}\ntouch.device = 'evdev:{node}'"
    );
    let daemon = Daemon::start(guest, &config);
    let shows = |screen: &Screen| assert_comes(&glass.showing(screen), || wires.glass());
    daemon.exercise(glass, || wires.glass());
    let (kind, _) = device.split_once(':').unwrap();
    keep(&format!("{kind}-on-{}", panel.name), &wires.glass());

    daemon.wait_for(touch.input);
    let finger = [glass.sensed(BUTTON, touch.steps).map(|place| place as u16)];
    assert_taps(guest, |is_down| wires.touch(&finger[..is_down.into()]));

    let change = change_a_digit(guest, &daemon, wires, glass);
    assert!(
        change.sent <= setup.digit_bytes,
        "{}: {change:?}",
        panel.name
    );

    // Linux's ili9486 mistakes 16 pixels or fewer for parameters.
    let dotted = daemon.draw(&["DF 00 00 C7 00 95"]);
    shows(&dotted);

    // fbtft frees a framebuffer that is still open, and the kernel crashes when it is closed.
    if !panel.is_fbtft() {
        // New chips know nothing of the picture, and no command or touch prompts paneld.
        overlay::remove(guest);
        wires.assert_no_violations(guest);
        wires.replace(guest, (panel.model)(), (touch.model)());
        overlay::apply(guest, &parameters);
        shows(&dotted);
    }

    daemon.stop();
    overlay::remove(guest);
    wires.assert_no_violations(guest);
}

#[test]
fn drm_on_spi_gets_each_picture_and_only_its_changes_and_evdev_gives_taps() {
    let (guest, wires) = board();
    for (panel, touch) in [(ILI9341, GOODIX), (ILI9486, ADS7846)] {
        let setup = Setup {
            panel,
            touch,
            device: "drm:auto",
            digit_bytes: DIGIT,
        };
        assert_works(&guest, &wires, setup);
    }
}

#[test]
fn a_framebuffer_on_spi_gets_each_picture_and_only_its_changed_rows_and_evdev_gives_taps() {
    let (guest, wires) = board();
    for (panel, touch) in [(ILI9341, EDT_FT5X06), (FB_ST7789V, ADS7846)] {
        let setup = Setup {
            panel,
            touch,
            device: "fb:/dev/fb0",
            digit_bytes: DIGIT_ROWS,
        };
        assert_works(&guest, &wires, setup);
    }
}
