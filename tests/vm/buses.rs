//! Chip models behind the kernel's spidev, i2c-dev, GPIO and evdev.

use crate::daemon::*;
use crate::guest::Guest;
use crate::models::gt911::Gt911;
use crate::panels;
use crate::wires::*;

/// The ST7789 of [`config`].
pub const GLASS: Glass = Glass([240, 320], 90);

/// A guest with an ST7789 and a GT911.
fn board(kernel_arguments: &str) -> (Guest, Wires) {
    let guest = Guest::pc("", kernel_arguments);
    let wires = solder(&guest);
    (guest, wires)
}

/// Gives a guest those two chips.
pub fn solder(guest: &Guest) -> Wires {
    let touch = Gt911::new(0x14, [240, 320]);
    Wires::connect(guest, panels::st7789(), Box::new(touch))
}

/// The config of the ST7789, with these keys of `[touch]`.
pub fn config(touch: &str) -> String {
    format!(
        "[display]
        device = 'spi:/dev/spidev9.0'
        controller = 'st7789'
        size = [240, 320]
        rotation = 90
        spi_hz = 24000000
        spi_mode = 3
        dc_pin = {PANEL_DC}
        reset_pin = {PANEL_RESET}
        [touch]
        {touch}"
    )
}

fn tap_gt911(guest: &Guest, daemon: &Daemon, wires: &Wires) {
    daemon.wait_for("INFO touch");
    let finger = [GLASS.sensed(BUTTON, [240, 320]).map(|place| place as u16)];
    assert_taps(guest, |is_down| wires.touch(&finger[..is_down.into()]));
}

/// What one changed digit cost, in bytes.
#[derive(Debug)]
pub struct Change {
    /// Of the pixels that differ.
    pub changed: usize,
    /// On the SPI bus.
    pub sent: usize,
}

/// Redraws a whole text, of which only the last digit needs to travel.
pub fn change_a_digit(guest: &Guest, daemon: &Daemon, wires: &Wires, glass: Glass) -> Change {
    let draw = |text| {
        let screen = daemon.draw(&[text]);
        assert_comes(&glass.showing(&screen), || wires.glass());
        wires.catch_up(guest);
        (screen, std::mem::take(&mut wires.chips().transfers))
    };
    let (before, _) = draw("C0 00 '1234'");
    let (after, transfers) = draw("C0 00 '1235'");
    let changed = after.pixels().filter(|&(x, y, c)| before.at(x, y) != c);
    Change {
        changed: 2 * changed.count(),
        sent: transfers.iter().map(|one| one.length).sum(),
    }
}

#[test]
fn an_spi_panel_and_an_i2c_touch_chip_work_through_the_kernel() {
    let (guest, wires) = board("spidev.bufsiz=1000");
    let gt911 = "device = 'i2c:/dev/i2c-9'\ncontroller = 'gt911'";
    let pins = format!("interrupt_pin = {TOUCH_INTERRUPT}\nreset_pin = {TOUCH_RESET}");

    guest.run("echo spi9.0 >/sys/bus/spi/drivers/spidev/unbind");

    // Without pins, the driver has to find the chip's address and poll it.
    let daemon = Daemon::start(&guest, &config(gt911));
    daemon.wait_for("dtparam=spi=on");
    guest.run("echo spi9.0 >/sys/bus/spi/drivers/spidev/bind");
    daemon.exercise(GLASS, || wires.glass());
    keep("st7789", &wires.glass());
    tap_gt911(&guest, &daemon, &wires);
    daemon.stop();
    let transfers = wires.chips().transfers.clone();
    let longest = transfers.iter().max_by_key(|one| one.length).unwrap();
    assert!((500..=1000).contains(&longest.length));
    assert_eq!(longest.hz, 24_000_000);
    assert!(transfers.iter().all(|one| (one.mode, one.bits) == (3, 8)));

    guest.run(&format!(
        "cd /sys/class/gpio; line=$(($(cat gpiochip*/base) + {PANEL_DC}))"
    ));
    guest.run("echo $line >export");
    let daemon = Daemon::start(&guest, &config(&format!("{gt911}\n{pins}")));
    daemon.wait_for("the line is in use");
    guest.run("echo $line >/sys/class/gpio/unexport");
    daemon.exercise(GLASS, || wires.glass());
    tap_gt911(&guest, &daemon, &wires);
    let interrupts = guest.run("awk '/paneld/ { print $2 }' /proc/interrupts");
    assert!(interrupts.trim().parse::<u32>().unwrap() >= 2);

    let change = change_a_digit(&guest, &daemon, &wires, GLASS);
    assert!(change.sent <= change.changed * 3 / 2 + 256, "{change:?}");
    daemon.stop();
    wires.assert_no_violations(&guest);
}

#[test]
fn a_multitouch_screen_follows_the_first_finger() {
    const SLOT: u16 = 0x2F;
    const X: u16 = 0x35;
    const Y: u16 = 0x36;
    const ID: u16 = 0x39;
    let (guest, wires) = board("");
    let daemon = Daemon::start(&guest, &config("device = 'auto'"));
    daemon.exercise(GLASS, || wires.glass());
    daemon.wait_for("INFO touch");
    let [x, y] = GLASS.sensed(BUTTON, [4096; 2]).map(|place| place as i32);
    // The kernel leaves out the second tap's place, since it has not changed.
    for id in [57, 58] {
        assert_taps(&guest, |is_down| {
            if is_down {
                wires.report_axes(&[(SLOT, 0), (ID, id), (X, x), (Y, y)]);
            } else {
                wires.report_axes(&[(SLOT, 1), (ID, id + 10), (X, 4000), (Y, 4000)]);
                wires.report_axes(&[(SLOT, 0), (ID, -1)]);
                wires.report_axes(&[(SLOT, 1), (ID, -1)]);
            }
        });
    }
    guest.host.hears(&[]);
    daemon.stop();
}
