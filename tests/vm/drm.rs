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

#[test]
fn virtio_gpu_comes_late_as_card1_shows_damage_and_survives_unplugging() {
    let guest = Guest::pc("-device virtio-gpu-pci,xres=480,yres=272", "");
    guest.run("modprobe vgem");
    let glass = Glass([480, 272], 270);
    let daemon = Daemon::start(&guest, "display = { device = 'drm:auto', rotation = 270 }");
    daemon.wait_for("no card with a connector yet");
    guest.run("modprobe virtio-gpu && test -e /dev/dri/card1");
    daemon.exercise(glass, || guest.screendump());
    keep("virtio-gpu", &guest.screendump());

    let driver = "/sys/bus/virtio/drivers/virtio_gpu";
    guest.run(&format!("card=$(basename {driver}/virtio*)"));
    guest.run(&format!("echo $card >{driver}/unbind"));
    guest.run(&format!("echo $card >{driver}/bind"));
    let screen = daemon.draw(&["C0 00 '7'"]);
    assert_comes(&glass.showing(&screen), || guest.screendump());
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
