//! Each kind of device, from inside the sandbox. Most drivers load after the service has started.

use std::fs;

use super::board::*;
use crate::buses::{self, GLASS};
use crate::camera::BARS;
use crate::daemon::{BUTTON, Glass, assert_comes, assert_taps};
use crate::support::*;
use crate::wires::{TOUCH_INTERRUPT, TOUCH_RESET};

/// What docs/installing.md gives for `set_system`.
const CLOCK_DROP_IN: &str = "[Service]
AmbientCapabilities=CAP_SYS_TIME
CapabilityBoundingSet=CAP_SYS_TIME
SystemCallFilter=@clock
";

/// The UART, the framebuffer and the console are used by the other steps.
pub fn the_sandbox_reaches_each_kind(board: &Board) {
    spi_i2c_gpio_and_pwm(board);
    drm_evdev_backlight_sound_camera_and_clock(board);
}

fn spi_i2c_gpio_and_pwm(board: &Board) {
    board.configure(&buses::config(&format!(
        "device = 'i2c:/dev/i2c-9'
        controller = 'gt911'
        interrupt_pin = {TOUCH_INTERRUPT}
        reset_pin = {TOUCH_RESET}
        [backlight]
        device = 'pwm:pwmchip0:0'"
    )));
    let wires = buses::solder(board);
    board.run("modprobe lamps");
    board.host.send(&["80 00", "BA 0F"]);
    assert_comes(&GLASS.showing(&page(1)), || wires.glass());
    board.wait_until("journalctl -u paneld -p info..info | grep 'touch.*i2c-9'");
    let finger = [GLASS.sensed(BUTTON, [240, 320]).map(|place| place as u16)];
    board.host.send(&["A0 00"]);
    assert_taps(board, |is_down| wires.touch(&finger[..is_down.into()]));
    board.wait_until("grep -x 1000000 /sys/class/pwm/pwmchip0/pwm0/duty_cycle");
    board.wait_until("grep -x 1 /sys/class/pwm/pwmchip0/pwm0/enable");
}

fn drm_evdev_backlight_sound_camera_and_clock(board: &Board) {
    // Loading FFmpeg's libraries from a cold disk can take an emulator longer than paneld waits.
    board.run("dpkg -i /share/packages/paneld-video_*.deb && paneld-video --version");
    fs::write(board.shared("clock.conf"), CLOCK_DROP_IN).unwrap();
    board.run("install -D /share/clock.conf /run/systemd/system/paneld.service.d/clock.conf");
    board.run("systemctl daemon-reload");
    let tablet = board.run("cd /sys/class/input; grep -l Tablet event*/device/name; cd /");
    let (tablet, _) = tablet.split_once('/').unwrap();
    board.configure(&format!(
        "display = {{ device = 'drm:auto', size = [640, 480] }}
        touch.device = 'evdev:/dev/input/{tablet}'
        audio.buffer_ms = 500
        clock.set_system = true"
    ));
    board.run("modprobe bochs && modprobe vivid n_devs=1 node_types=0x1");
    board.assert_page(1);

    board.wait_until("panelctl status | grep 'Virtio Tablet'");
    let place = Glass([640, 480], 0).sensed(BUTTON, [32768; 2]);
    board.host.send(&["A0 00"]);
    assert_taps(board, |is_down| board.point(place, is_down));

    board.host.send(&["BA 07"]);
    board.wait_until("grep -x 7 /sys/class/backlight/lamp/brightness");

    board.host.send(&["B8 00"]);
    board.wait_until("grep RUNNING /proc/asound/card0/pcm0p/sub0/status");

    board.host.send(&["AE 00"]);
    let shows_bars = || {
        let screen = board.screendump();
        let seen = (0..).map(|bar| screen.at(220 + 12 + 25 * bar, 165 + 145));
        (BARS.into_iter().zip(seen)).all(|(bar, seen)| distance(seen, bar) <= 14)
    };
    assert!(eventually(shows_bars));
    board.host.send(&["AF 00"]);

    assert_eq!(board.host.ask("8C 63 03 06 0C 00 00 01"), "8C 00 00");
    assert_eq!(board.run("date +%F"), "2099-03-06\n");
}
