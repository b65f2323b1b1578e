//! Where sysfs lists each kind of device.

use std::os::unix::fs::FileTypeExt;

use rustix::fs::Access;

use super::device::Device;
use super::input;
use super::system::System;
use crate::hardware::GpioAbi;
use crate::link::console;

/// One heading of the list.
pub struct DeviceKind {
    pub title: &'static str,
    /// The advice to print if the board has none.
    pub if_none: &'static str,
    /// The folder of sysfs that lists them.
    class: &'static str,
    /// What their names have before a number. If it is `None`, any name counts.
    stem: Option<&'static str>,
    describe: fn(&System, &str) -> Option<Device>,
}

impl DeviceKind {
    /// The board's devices of this kind.
    pub fn find(&self, system: &System) -> Vec<Device> {
        let mut names = system.list(self.class);
        if let Some(stem) = self.stem {
            let is_number = |text: &str| text.parse::<u32>().is_ok();
            names.retain(|name| name.strip_prefix(stem).is_some_and(is_number));
        }
        let describe = |name: &String| (self.describe)(system, name);
        names.iter().filter_map(describe).collect()
    }
}

/// In the order in which they are printed.
pub const KINDS: [DeviceKind; 9] = [
    DeviceKind {
        title: "Serial ports",
        if_none: "enable a UART in the device tree (on a Raspberry Pi 5: dtparam=uart0=on; on earlier ones: enable_uart=1)",
        class: "/sys/class/tty",
        stem: None,
        describe: serial_port,
    },
    DeviceKind {
        title: "Framebuffers",
        if_none: "only a panel with a kernel driver has one",
        class: "/sys/class/graphics",
        stem: Some("fb"),
        describe: framebuffer,
    },
    DeviceKind {
        title: "DRM cards",
        if_none: "only a panel with a kernel driver has one",
        class: "/sys/class/drm",
        stem: Some("card"),
        describe: drm_card,
    },
    DeviceKind {
        title: "Touch screens and keys",
        if_none: "load the controller's kernel driver, or let paneld drive it over I2C or SPI",
        class: "/sys/class/input",
        stem: Some("event"),
        describe: input::device,
    },
    DeviceKind {
        title: "SPI devices",
        if_none: "enable spidev in the device tree (on a Raspberry Pi: dtparam=spi=on)",
        class: "/sys/class/spidev",
        stem: None,
        describe: spi_device,
    },
    DeviceKind {
        title: "I2C buses",
        if_none: "enable I2C in the device tree (on a Raspberry Pi: dtparam=i2c_arm=on) and load i2c-dev",
        class: "/sys/class/i2c-dev",
        stem: Some("i2c-"),
        describe: i2c_bus,
    },
    DeviceKind {
        title: "GPIO chips",
        if_none: "the kernel needs a GPIO driver for this board",
        class: "/sys/bus/gpio/devices",
        stem: Some("gpiochip"),
        describe: gpio_chip,
    },
    DeviceKind {
        title: "Backlights",
        if_none: "describe it in the device tree, or use PWM or a GPIO line",
        class: "/sys/class/backlight",
        stem: None,
        describe: backlight,
    },
    DeviceKind {
        title: "PWM chips",
        if_none: "enable PWM in the device tree (on a Raspberry Pi: dtoverlay=pwm)",
        class: "/sys/class/pwm",
        stem: Some("pwmchip"),
        describe: pwm_chip,
    },
];

/// A device whose node is opened to read and write.
fn node(system: &System, path: &str, about: impl IntoIterator<Item = Option<String>>) -> Device {
    let problem = system.access_problem(path, Access::READ_OK | Access::WRITE_OK);
    Device::new(path.into(), about).with_problem(problem)
}

fn serial_port(system: &System, name: &str) -> Option<Device> {
    let (folder, path) = (format!("/sys/class/tty/{name}"), format!("/dev/{name}"));
    // Virtual terminals have no device, and type 0 is a slot with no UART in it.
    let is_empty = system.line(&folder, "type").is_some_and(|kind| kind == "0");
    if is_empty || !system.path(&folder).join("device").exists() {
        return None;
    }
    let [port, dev, command_line] =
        [&path, "/dev", console::COMMAND_LINE].map(|path| system.path(path));
    let problem = console::is_console(&port, &dev, &command_line)
        .then(|| format!("it is the kernel's console; {}", console::CURE));
    let stable = system.stable_name(&path, &["/dev/serial/by-id"]);
    // Newer kernels put a driver of this name between every UART and its real driver.
    let driver = system.driver(&folder).filter(|driver| driver != "port");
    let device = node(system, &path, [driver]);
    Some(device.used_as("serial", &stable).with_problem(problem))
}

fn framebuffer(system: &System, name: &str) -> Option<Device> {
    let path = format!("/dev/{name}");
    let line = |file| system.line(&format!("/sys/class/graphics/{name}"), file);
    let size = line("virtual_size").map(|size| format!("memory for {}", size.replace(',', "x")));
    let depth = line("bits_per_pixel").map(|bits| format!("{bits} bpp"));
    Some(node(system, &path, [line("name"), size, depth]).used_as("display", &format!("fb:{path}")))
}

fn drm_card(system: &System, name: &str) -> Option<Device> {
    const CLASS: &str = "/sys/class/drm";
    let connector = |entry: &String| {
        let connector = entry.strip_prefix(name)?.strip_prefix('-')?;
        let line = |file| system.line(&format!("{CLASS}/{entry}"), file);
        let state = line("modes").or_else(|| line("status"));
        Some(format!("{connector} {}", state.unwrap_or("unknown".into())))
    };
    let connectors: Vec<_> = system.list(CLASS).iter().filter_map(connector).collect();
    // A card with no connector only renders.
    if connectors.is_empty() {
        return None;
    }
    let path = format!("/dev/dri/{name}");
    let stable = system.stable_name(&path, &["/dev/dri/by-path"]);
    let driver = system.driver(&format!("{CLASS}/{name}"));
    let device = node(system, &path, [driver, Some(connectors.join(", "))]);
    Some(device.used_as("display", &format!("drm:{stable}")))
}

fn spi_device(system: &System, name: &str) -> Option<Device> {
    let (path, spec) = (format!("/dev/{name}"), format!("spi:/dev/{name}"));
    let limit = system.line("/sys/module/spidev/parameters", "bufsiz");
    let limit = limit.map(|bytes| format!("{bytes} bytes a message"));
    let device = node(system, &path, [limit]);
    Some(device.used_as("display", &spec).used_as("touch", &spec))
}

fn i2c_bus(system: &System, name: &str) -> Option<Device> {
    let path = format!("/dev/{name}");
    let adapter = system.line(&format!("/sys/class/i2c-dev/{name}"), "name");
    Some(node(system, &path, [adapter]).used_as("touch", &format!("i2c:{path}")))
}

fn gpio_chip(system: &System, name: &str) -> Option<Device> {
    // Reading its label needs an ioctl, and the name of its parent device tells the same.
    let link = system.path(&format!("/sys/bus/gpio/devices/{name}"));
    let folder = link.read_link().ok();
    let owner = folder.and_then(|folder| Some(folder.parent()?.file_name()?.to_str()?.into()));
    let path = format!("/dev/{name}");
    let mut device = node(system, &path, [owner, gpio_abi(system, &path)]);
    let line = format!("dc_pin = \"{name}:0\"  # line 0; every key that ends in _pin is alike");
    device.uses.push(("display", line));
    Some(device)
}

/// The version of the kernel's interface that paneld would use for a chip.
fn gpio_abi(system: &System, node: &str) -> Option<String> {
    let node = system.path(node);
    let is_device = node.metadata().ok()?.file_type().is_char_device();
    let abi = is_device.then(|| GpioAbi::of_chip(&node))?.ok()?;
    Some(match abi {
        GpioAbi::V1 => format!("{abi}, which cannot set a pull-up"),
        GpioAbi::V2 => abi.to_string(),
    })
}

fn backlight(system: &System, name: &str) -> Option<Device> {
    let folder = format!("/sys/class/backlight/{name}");
    let top = system.line(&folder, "max_brightness");
    let problem = system.access_problem(&format!("{folder}/brightness"), Access::WRITE_OK);
    let device = Device::new(folder, [top.map(|top| format!("0 to {top}"))]);
    let device = device.used_as("backlight", &format!("sysfs:{name}"));
    Some(device.with_problem(problem))
}

fn pwm_chip(system: &System, name: &str) -> Option<Device> {
    let folder = format!("/sys/class/pwm/{name}");
    let count = system.line(&folder, "npwm");
    let channels = count.map(|count| format!("channels: {count}"));
    let problem = system.access_problem(&format!("{folder}/export"), Access::WRITE_OK);
    let device = Device::new(folder.clone(), [system.driver(&folder), channels]);
    let device = device.used_as("backlight", &format!("pwm:{name}:0"));
    Some(device.with_problem(problem))
}
