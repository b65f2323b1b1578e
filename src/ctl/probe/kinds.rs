//! Where sysfs lists each kind of device.

use std::os::unix::fs::FileTypeExt;

use rustix::fs::Access;

use super::{Device, System, input};
use crate::hardware::GpioAbi;
use crate::link::console;

/// One heading of the list.
pub struct Kind {
    pub title: &'static str,
    /// What most likely brings one about.
    pub if_none: &'static str,
    pub find: fn(&System) -> Vec<Device>,
}

/// In the order in which they are printed.
pub const KINDS: [Kind; 9] = [
    Kind {
        title: "Serial ports",
        if_none: "enable a UART in the device tree (on a Raspberry Pi 5: dtparam=uart0=on; on earlier ones: enable_uart=1)",
        find: serial_ports,
    },
    Kind {
        title: "Framebuffers",
        if_none: "only a panel with a kernel driver has one",
        find: framebuffers,
    },
    Kind {
        title: "DRM cards",
        if_none: "only a panel with a kernel driver has one",
        find: drm_cards,
    },
    Kind {
        title: "Touch screens and keys",
        if_none: "load the controller's kernel driver, or let paneld drive it over I2C or SPI",
        find: input::find,
    },
    Kind {
        title: "SPI devices",
        if_none: "enable spidev in the device tree (on a Raspberry Pi: dtparam=spi=on)",
        find: spi_devices,
    },
    Kind {
        title: "I2C buses",
        if_none: "enable I2C in the device tree (on a Raspberry Pi: dtparam=i2c_arm=on) and load i2c-dev",
        find: i2c_buses,
    },
    Kind {
        title: "GPIO chips",
        if_none: "the kernel needs a GPIO driver for this board",
        find: gpio_chips,
    },
    Kind {
        title: "Backlights",
        if_none: "describe it in the device tree, or use PWM or a GPIO line",
        find: backlights,
    },
    Kind {
        title: "PWM chips",
        if_none: "enable PWM in the device tree (on a Raspberry Pi: dtoverlay=pwm)",
        find: pwm_chips,
    },
];

/// A device whose node is opened to read and write.
fn node(system: &System, path: &str, about: impl IntoIterator<Item = Option<String>>) -> Device {
    let problem = system.obstacle(path, Access::READ_OK | Access::WRITE_OK);
    Device::new(path.into(), about).with_problem(problem)
}

fn serial_ports(system: &System) -> Vec<Device> {
    let port = |name: String| {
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
        // Newer kernels put a driver of this name between every UART and its own.
        let driver = system.driver(&folder).filter(|driver| driver != "port");
        let device = node(system, &path, [driver]);
        Some(device.used_as("serial", &stable).with_problem(problem))
    };
    system
        .list("/sys/class/tty")
        .into_iter()
        .filter_map(port)
        .collect()
}

fn framebuffers(system: &System) -> Vec<Device> {
    let framebuffer = |name| {
        let (folder, path) = (
            format!("/sys/class/graphics/{name}"),
            format!("/dev/{name}"),
        );
        let line = |file| system.line(&folder, file);
        let size =
            line("virtual_size").map(|size| format!("memory for {}", size.replace(',', "x")));
        let depth = line("bits_per_pixel").map(|bits| format!("{bits} bpp"));
        node(system, &path, [line("name"), size, depth]).used_as("display", &format!("fb:{path}"))
    };
    system
        .numbered("/sys/class/graphics", "fb")
        .into_iter()
        .map(framebuffer)
        .collect()
}

fn drm_cards(system: &System) -> Vec<Device> {
    const CLASS: &str = "/sys/class/drm";
    let entries = system.list(CLASS);
    let card = |name: String| {
        let connector = |entry: &String| {
            let connector = entry.strip_prefix(&name)?.strip_prefix('-')?;
            let folder = format!("{CLASS}/{entry}");
            let state = system
                .line(&folder, "modes")
                .or_else(|| system.line(&folder, "status"));
            Some(format!(
                "{connector} {}",
                state.as_deref().unwrap_or("unknown")
            ))
        };
        let connectors: Vec<_> = entries.iter().filter_map(connector).collect();
        // A card with no connector only renders.
        if connectors.is_empty() {
            return None;
        }
        let path = format!("/dev/dri/{name}");
        let stable = system.stable_name(&path, &["/dev/dri/by-path"]);
        let driver = system.driver(&format!("{CLASS}/{name}"));
        let device = node(system, &path, [driver, Some(connectors.join(", "))]);
        Some(device.used_as("display", &format!("drm:{stable}")))
    };
    system
        .numbered(CLASS, "card")
        .into_iter()
        .filter_map(card)
        .collect()
}

fn spi_devices(system: &System) -> Vec<Device> {
    let limit = system.line("/sys/module/spidev/parameters", "bufsiz");
    let device = |name| {
        let (path, spec) = (format!("/dev/{name}"), format!("spi:/dev/{name}"));
        let limit = limit
            .as_ref()
            .map(|bytes| format!("{bytes} bytes a message"));
        node(system, &path, [limit])
            .used_as("display", &spec)
            .used_as("touch", &spec)
    };
    system
        .list("/sys/class/spidev")
        .into_iter()
        .map(device)
        .collect()
}

fn i2c_buses(system: &System) -> Vec<Device> {
    let bus = |name| {
        let path = format!("/dev/{name}");
        let adapter = system.line(&format!("/sys/class/i2c-dev/{name}"), "name");
        node(system, &path, [adapter]).used_as("touch", &format!("i2c:{path}"))
    };
    system
        .numbered("/sys/class/i2c-dev", "i2c-")
        .into_iter()
        .map(bus)
        .collect()
}

fn gpio_chips(system: &System) -> Vec<Device> {
    let chip = |name| {
        // Its label takes an ioctl, but the device above it says as much.
        let folder = system
            .path(&format!("/sys/bus/gpio/devices/{name}"))
            .read_link()
            .ok();
        let owner = folder.and_then(|folder| Some(folder.parent()?.file_name()?.to_str()?.into()));
        let path = format!("/dev/{name}");
        let mut device = node(system, &path, [owner, gpio_abi(system, &path)]);
        let line = format!("dc_pin = \"{name}:0\"  # line 0; every key that ends in _pin is alike");
        device.uses.push(("display", line));
        device
    };
    system
        .numbered("/sys/bus/gpio/devices", "gpiochip")
        .into_iter()
        .map(chip)
        .collect()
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

fn backlights(system: &System) -> Vec<Device> {
    let backlight = |name| {
        let folder = format!("/sys/class/backlight/{name}");
        let levels = system
            .line(&folder, "max_brightness")
            .map(|top| format!("0 to {top}"));
        let problem = system.obstacle(&format!("{folder}/brightness"), Access::WRITE_OK);
        let device = Device::new(folder, [levels]);
        device
            .used_as("backlight", &format!("sysfs:{name}"))
            .with_problem(problem)
    };
    system
        .list("/sys/class/backlight")
        .into_iter()
        .map(backlight)
        .collect()
}

fn pwm_chips(system: &System) -> Vec<Device> {
    let chip = |name| {
        let folder = format!("/sys/class/pwm/{name}");
        let channels = system
            .line(&folder, "npwm")
            .map(|count| format!("channels: {count}"));
        let problem = system.obstacle(&format!("{folder}/export"), Access::WRITE_OK);
        let device = Device::new(folder.clone(), [system.driver(&folder), channels]);
        device
            .used_as("backlight", &format!("pwm:{name}:0"))
            .with_problem(problem)
    };
    system
        .numbered("/sys/class/pwm", "pwmchip")
        .into_iter()
        .map(chip)
        .collect()
}
