//! Framebuffer drivers, the console that shares them, the UART and a tablet.

use crate::daemon::*;
use crate::guest::Guest;
use crate::support::*;

/// Fills the console with a colour that the project's margin lacks.
pub const SCRIBBLE: &str = r"printf '\033[44m\033[2J\033[Hlogin:' >/dev/tty0";

fn shows_console(guest: &Guest) -> bool {
    let corner = guest.screendump().at(100, 100);
    distance(corner, 0x0000AA) < 8
}

#[test]
fn vesafb_at_16_bpp_shows_frames_from_the_uart_and_takes_taps_from_a_tablet() {
    let guest = Guest::pc("-vga std -device virtio-tablet-pci", "vga=0x311");
    guest.run("modprobe -a evdev virtio_input");
    for rotation in [0, 90, 180, 270] {
        let glass = Glass([640, 480], rotation);
        let daemon = Daemon::start(&guest, &format!("display.rotation = {rotation}"));
        daemon.exercise(glass, || guest.screendump());
        daemon.wait_for("RGB565 at 16 bpp");
        keep(&format!("vesafb-{rotation}"), &guest.screendump());

        daemon.wait_for("Virtio Tablet");
        let place = glass.sensed(BUTTON, [32768; 2]);
        assert_taps(&guest, |is_down| guest.point(place, is_down));

        // The reply repeats the record's number, so each byte value crosses the UART both ways.
        for number in 1..=255 {
            guest.host.expect(&format!("80 {number:02X}"), 0x01);
        }
        daemon.stop();
    }
}

#[test]
fn the_console_is_hidden_while_paneld_runs_and_comes_back_after() {
    let guest = Guest::pc("-vga std", "vga=0x311");
    let glass = Glass([640, 480], 0);
    let start_and_scribble = |user| {
        let daemon = Daemon::start_as(user, &guest, "");
        let page = glass.showing(&daemon.draw(&["80 00"]));
        assert_comes(&page, || guest.screendump());
        guest.run(SCRIBBLE);
        daemon
    };

    let daemon = start_and_scribble("root");
    let changed = glass.showing(&daemon.draw(&["C0 00 '42'"]));
    assert_comes(&changed, || guest.screendump());
    daemon.stop();
    assert!(eventually(|| shows_console(&guest)));
    keep("console", &guest.screendump());

    start_and_scribble("root").kill();
    guest.run(SCRIBBLE);
    assert!(!shows_console(&guest));
    guest.run("paneld --restore-console");
    assert!(eventually(|| shows_console(&guest)));

    // Without the right to hide it, the console does show. Its cursor would spoil the first look.
    guest.run(r"printf '\033[?25l' >/dev/tty0");
    guest.run("chmod a+rw /dev/fb0 /dev/ttyS1 /dev/tty0");
    let daemon = start_and_scribble("nobody");
    daemon.wait_for("WARN cannot put the console");
    assert!(eventually(|| shows_console(&guest)));
    daemon.stop();
}

#[test]
fn a_late_framebuffer_at_32_bpp_with_deferred_io_is_flipped_if_it_has_two_pages() {
    let guest = Guest::pc("-vga std", "video=640x480-32");
    let glass = Glass([640, 480], 180);
    let daemon = Daemon::start(&guest, "display.rotation = 180");
    daemon.wait_for("driver or overlay");
    guest.run("modprobe drm_kms_helper drm_fbdev_overalloc=200 && modprobe bochs");
    daemon.exercise(glass, || guest.screendump());
    daemon.wait_for("RGB888 at 32 bpp, page flipping");
    keep("bochs-fbdev", &guest.screendump());

    let mut pans = Vec::new();
    for text in ["C0 00 '1'", "C0 00 '2'"] {
        assert_comes(&glass.showing(&daemon.draw(&[text])), || guest.screendump());
        let has_moved = || {
            let pan = guest.run("cat /sys/class/graphics/fb0/pan");
            !pans.contains(&pan) && {
                pans.push(pan);
                true
            }
        };
        assert!(eventually(has_moved), "it stays on one page");
    }
    guest.run(SCRIBBLE);
    daemon.stop();
    assert!(eventually(|| shows_console(&guest)));
}
