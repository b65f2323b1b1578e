//! `panelctl probe`, on a folder that plays a board.

use std::fs;
use std::mem::MaybeUninit;
use std::os::unix::fs::symlink;
use std::path::PathBuf;

use rustix::fs::inotify::{self, CreateFlags, ReadFlags, WatchFlags};
use tempfile::TempDir;

use crate::support::*;

/// `path = contents` is a file, `path -> target` a link, and a bare path an empty file.
const BOARD: &str = "
    proc/cmdline = console=serial0,115200 root=/dev/mmcblk0p2
    sys/class/tty/tty1/dev = 4:1
    sys/class/tty/ttyS0/type = 0
    sys/class/tty/ttyS0/device/uevent
    sys/class/tty/ttyAMA0/device/driver -> ../drivers/uart-pl011
    sys/class/tty/ttyUSB2/device/uevent
    sys/class/tty/ttyUSB10/device/uevent
    dev/ttyAMA0
    dev/serial0 -> ttyAMA0
    dev/ttyUSB2
    dev/serial/by-id/usb-adapter -> ../../ttyUSB2
    sys/class/graphics/fbcon/uevent
    sys/class/graphics/fb0/name = lcd\x1b
    sys/class/graphics/fb0/virtual_size = 800,480
    sys/class/graphics/fb0/bits_per_pixel = 16
    dev/fb0
    sys/class/drm/card1/uevent
    sys/class/drm/card10/uevent
    sys/class/drm/card10-DPI-1/modes = 800x480
    sys/class/drm/card10-HDMI-A-1/status = disconnected
    dev/dri/card10
    sys/class/input/event0/device/name = Panel
    sys/class/input/event0/device/capabilities/abs = 3
    sys/class/input/event0/device/capabilities/key = 400 {below 320}
    sys/class/input/event1/device/capabilities/key = 10000000
    sys/class/input/event2/device/name = Touchpad
    sys/class/input/event2/device/capabilities/abs = 3
    sys/class/input/event2/device/capabilities/key = 420 {below 320}
    dev/input/event0
    dev/input/event1
    dev/input/by-path/platform-keys-event -> ../event1
    sys/class/spidev/spidev0.1/uevent
    sys/module/spidev/parameters/bufsiz = 4096
    dev/spidev0.1
    sys/class/i2c-dev/i2c-1/name = i2c@7e804000
    dev/i2c-1
    sys/bus/gpio/devices/gpiochip0 -> ../../../devices/soc/7e200000.gpio/gpiochip0
    dev/gpiochip0
    sys/class/backlight/lamp/max_brightness = 255
    sys/class/backlight/lamp/brightness
    sys/class/pwm/pwmchip0/npwm = 2
    sys/class/pwm/pwmchip0/export";

const LISTING: &str = r#"Serial ports
  /dev/ttyAMA0  uart-pl011
    [serial] device = "/dev/ttyAMA0"
    ! it is the kernel's console
  /dev/ttyUSB2
    [serial] device = "/dev/serial/by-id/usb-adapter"
  /dev/ttyUSB10
    [serial] device = "/dev/ttyUSB10"
    ! cannot open /dev/ttyUSB10: it is missing
Framebuffers
  /dev/fb0  lcd, memory for 800x480, 16 bpp
    [display] device = "fb:/dev/fb0"
DRM cards
  /dev/dri/card10  DPI-1 800x480, HDMI-A-1 disconnected
    [display] device = "drm:/dev/dri/card10"
Touch screens and keys
  /dev/input/event0  Panel, touch screen
    [touch] device = "evdev:/dev/input/event0"
  /dev/input/event1  keys
    [keys] device = "evdev:/dev/input/by-path/platform-keys-event"
SPI devices
  /dev/spidev0.1  4096 bytes a message
    [display] device = "spi:/dev/spidev0.1"
    [touch] device = "spi:/dev/spidev0.1"
I2C buses
  /dev/i2c-1  i2c@7e804000
    [touch] device = "i2c:/dev/i2c-1"
GPIO chips
  /dev/gpiochip0  7e200000.gpio
    [display] dc_pin = "gpiochip0:0"  # line 0
Backlights
  /sys/class/backlight/lamp  0 to 255
    [backlight] device = "sysfs:lamp"
PWM chips
  /sys/class/pwm/pwmchip0  channels: 2
    [backlight] device = "pwm:pwmchip0:0""#;

fn board(files: &str) -> TempDir {
    let root = TempDir::new().unwrap();
    let place = |path: &str| -> PathBuf {
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    };
    let files = files.replace("{below 320}", &"0 ".repeat(320 / usize::BITS as usize));
    for line in files.trim().lines().map(str::trim) {
        match (line.split_once(" -> "), line.split_once(" = ")) {
            (Some((path, target)), _) => symlink(target, place(path)),
            (_, Some((path, text))) => fs::write(place(path), format!("{text}\n")),
            _ => fs::write(place(line), ""),
        }
        .unwrap();
    }
    root
}

fn probe(root: &TempDir) -> Outcome {
    run(panelctl().args(["probe", "--root"]).arg(root.path()))
}

#[test]
fn each_usable_device_is_listed_with_its_config_line_and_its_problems() {
    let listing = probe(&board(BOARD)).success();
    let facts = listing.lines().map(|line| line.split(';').next().unwrap());
    assert_eq!(facts.collect::<Vec<_>>().join("\n"), LISTING);
    assert_mentions(&listing, &["serial-getty", "devtmpfs"]);
}

#[test]
fn no_device_is_opened() {
    let root = board(BOARD);
    let watcher = inotify::init(CreateFlags::NONBLOCK | CreateFlags::CLOEXEC).unwrap();
    for folder in ["dev", "dev/dri", "dev/input"] {
        inotify::add_watch(&watcher, root.path().join(folder), WatchFlags::OPEN).unwrap();
    }
    probe(&root).success();
    // This one proves that the watch works.
    fs::read(root.path().join("dev/fb0")).unwrap();
    let mut buffer = [MaybeUninit::uninit(); 4096];
    let mut events = inotify::Reader::new(&watcher, &mut buffer);
    let mut opened = Vec::new();
    while let Ok(event) = events.next() {
        if !event.events().contains(ReadFlags::ISDIR) {
            opened.push(event.file_name().unwrap().to_owned());
        }
    }
    assert_eq!(opened, [c"fb0".to_owned()]);
}

#[test]
fn a_bare_board_is_told_how_to_get_each_kind_of_device() {
    let listing = probe(&board("sys/class/tty/tty1/dev")).success();
    assert_eq!(listing.matches("  none; ").count(), 9);
    assert_mentions(&listing, &["dtparam=spi=on", "i2c-dev"]);
    probe(&board("dev/fb0")).failure(&["mount sysfs"]);
}
