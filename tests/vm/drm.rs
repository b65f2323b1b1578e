//! DRM drivers of each kind: scanned out directly, copied on damage, and with RGB565.

use crate::daemon::*;
use crate::guest::Guest;
use crate::support::*;

#[test]
fn bochs_flips_pages_in_four_rotations_and_is_named_when_busy() {
    let guest = Guest::pc("-vga std", "");
    guest.run("modprobe bochs");
    for rotation in [0, 90, 180, 270] {
        let keys =
            format!("device = 'drm:/dev/dri/card0'\nsize = [640, 480]\nrotation = {rotation}");
        let daemon = Daemon::start(&guest, &format!("[display]\n{keys}"));
        daemon.exercise(Glass([640, 480], rotation), || guest.screendump());
        daemon.wait_for("RGB888 at 32 bpp, page flipping");
        keep(&format!("bochs-drm-{rotation}"), &guest.screendump());
        daemon.stop();
    }

    guest.run("paneld --project . --display drm:auto --bus none 2>/tmp/rival & rival=$!");
    assert!(eventually(|| guest.try_run("grep bpp /tmp/rival").0));
    guest.run("chmod a+rw /dev/dri/card0 /dev/ttyS1");
    let config = "display = { device = 'drm:auto', size = [640, 480] }";
    let daemon = Daemon::start_as("nobody", &guest, config);
    daemon.wait_for("card0: it is busy");
    guest.run("kill $rival");
    daemon.exercise(Glass([640, 480], 0), || guest.screendump());
    daemon.stop();
}

/// The rectangles that QEMU's virtio-gpu has been told to show, oldest first.
fn flushes(guest: &Guest) -> Vec<Rect> {
    let parse = |line: &str| {
        // Such as "virtio_gpu_cmd_res_flush res 0x3, w 480, h 272, x 0, y 0".
        let numbers = line
            .split(", ")
            .skip(1)
            .map(|part| part[2..].parse().unwrap());
        let [width, height, x, y] = Vec::from_iter(numbers).try_into().unwrap();
        [x, y, width, height]
    };
    guest.trace().lines().map(parse).collect()
}

#[test]
fn virtio_gpu_comes_late_as_card1_gets_only_the_damage_and_is_redrawn_when_bound_again() {
    let devices = "-device virtio-gpu-pci,xres=480,yres=272";
    let guest = Guest::pc(
        &format!("{devices} -trace virtio_gpu_cmd_res_flush -D trace"),
        "",
    );
    guest.run("modprobe vgem");
    let glass = Glass([480, 272], 270);
    let daemon = Daemon::start(&guest, "display = { device = 'drm:auto', rotation = 270 }");
    daemon.wait_for("no card with a connector yet");
    guest.run("modprobe virtio-gpu && test -e /dev/dri/card1");
    daemon.exercise(glass, || guest.screendump());
    keep("virtio-gpu", &guest.screendump());

    let before = glass.showing(&daemon.draw(&["C0 00 '1234'"]));
    assert_comes(&before, || guest.screendump());
    let earlier = flushes(&guest).len();
    let after = glass.showing(&daemon.draw(&["C0 00 '1235'"]));
    assert_comes(&after, || guest.screendump());
    let changed = |x, y| before.at(x, y) != after.at(x, y);
    let digit = Screen::from_fn(glass.0, |x, y| [BACKGROUND, WHITE][changed(x, y) as usize]).ink();
    let area = |[_, _, width, height]: &Rect| width * height;
    assert!(eventually(|| flushes(&guest).len() > earlier));
    let flushed = flushes(&guest).split_off(earlier);
    let total: u32 = flushed.iter().map(area).sum();
    assert!(total <= 2 * area(&digit), "{flushed:?} for {digit:?}");

    let driver = "/sys/bus/virtio/drivers/virtio_gpu";
    guest.run(&format!("card=$(basename {driver}/virtio*)"));
    guest.run(&format!("echo $card >{driver}/unbind"));
    assert!(eventually(|| guest.screendump() != after));
    guest.run(&format!("echo $card >{driver}/bind"));
    assert_comes(&after, || guest.screendump());
    let screen = daemon.draw(&["C0 00 '7'"]);
    assert_comes(&glass.showing(&screen), || guest.screendump());
    daemon.stop();
}

#[test]
fn a_still_picture_comes_back_on_a_framebuffer_that_replaces_another() {
    // The sizes differ, so the old picture cannot pass for the new.
    let guest = Guest::pc("-vga std", "vga=0x311 video=800x600-32");
    let daemon = Daemon::start(&guest, "display.device = 'fb:/dev/fb0'");
    let page = daemon.draw(&["80 00", "C0 00 '42'"]);
    assert_comes(&Glass([640, 480], 0).showing(&page), || guest.screendump());

    guest.run("modprobe bochs && grep bochs /sys/class/graphics/fb0/name");
    let expected = Glass([800, 600], 0).showing(&page);
    assert_comes(&expected, || guest.screendump());
    keep("replaced", &guest.screendump());
    daemon.stop();
}

#[test]
fn cirrus_takes_rgb565() {
    let guest = Guest::pc("-vga cirrus", "");
    guest.run("modprobe cirrus");
    let config = "display = { device = 'drm:auto', size = [640, 480] }";
    let daemon = Daemon::start(&guest, config);
    daemon.exercise(Glass([640, 480], 0), || guest.screendump());
    daemon.wait_for("RGB565 at 16 bpp");
    keep("cirrus", &guest.screendump());
    daemon.stop();
}
