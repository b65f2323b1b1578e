//! Touch screens and keys, known by the abilities that sysfs lists.

use evdev::{AbsoluteAxisCode as Axis, KeyCode, PropType};
use rustix::fs::Access;

use super::device::Device;
use super::system::System;

/// One of sysfs's bitmaps, lowest word first.
struct Bitmap(Vec<usize>);

impl Bitmap {
    /// The kernel prints words as wide as this program's `usize`, highest first.
    fn parse(text: Option<String>) -> Self {
        let words = text.iter().flat_map(|text| text.split_whitespace().rev());
        let number = |word| usize::from_str_radix(word, 16).unwrap_or(0);
        Self(words.map(number).collect())
    }

    fn has(&self, bit: u16) -> bool {
        let (bit, width) = (usize::from(bit), usize::BITS as usize);
        self.0
            .get(bit / width)
            .is_some_and(|word| word >> (bit % width) & 1 == 1)
    }
}

/// Describes an event device, if it is a touch screen or has keys.
pub fn device(system: &System, name: &str) -> Option<Device> {
    let folder = format!("/sys/class/input/{name}/device");
    let [axes, keys, properties] = ["capabilities/abs", "capabilities/key", "properties"]
        .map(|file| Bitmap::parse(system.line(&folder, file)));
    let is_pad = properties.has(PropType::POINTER.0) || keys.has(KeyCode::BTN_TOOL_FINGER.0);
    let presses = keys.has(KeyCode::BTN_TOUCH.0) || keys.has(KeyCode::BTN_LEFT.0);
    let points = axes.has(Axis::ABS_MT_POSITION_X.0) || axes.has(Axis::ABS_X.0) && presses;
    // The buttons of mice and pens lie between these two ranges.
    let mut key_codes = (1..KeyCode::BTN_LEFT.0).chain(KeyCode::KEY_OK.0..0x300);
    let (table, kind) = if points && (!is_pad || properties.has(PropType::DIRECT.0)) {
        ("touch", "touch screen")
    } else if key_codes.any(|code| keys.has(code)) {
        ("keys", "keys")
    } else {
        return None;
    };
    let node = format!("/dev/input/{name}");
    let stable = system.stable_name(&node, &["/dev/input/by-id", "/dev/input/by-path"]);
    let problem = system.access_problem(&node, Access::READ_OK);
    let device = Device::new(node, [system.line(&folder, "name"), Some(kind.into())]);
    let device = device.used_as(table, &format!("evdev:{stable}"));
    Some(device.with_problem(problem))
}
