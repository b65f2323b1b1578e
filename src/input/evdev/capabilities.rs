//! Telling a touch screen from other event devices.

use evdev::raw_stream::RawDevice;
use evdev::{AbsoluteAxisCode as Axis, KeyCode, PropType};

use super::tracker::Protocol;

/// What a device says it can report.
pub(super) struct Capabilities {
    axes: Vec<Axis>,
    keys: Vec<KeyCode>,
    properties: Vec<PropType>,
}

/// The kinds of device that can serve as a touch screen, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum DeviceKind {
    TouchScreen,
    /// A pen, or a mouse with absolute axes: some USB touch screens report as one.
    Pointer,
}

impl Capabilities {
    /// Reads the capabilities of an open device.
    pub fn of(device: &RawDevice) -> Self {
        let axes = device.supported_absolute_axes().into_iter();
        let keys = device.supported_keys().into_iter();
        Self {
            axes: axes.flat_map(|set| set.iter()).collect(),
            keys: keys.flat_map(|set| set.iter()).collect(),
            properties: device.properties().iter().collect(),
        }
    }

    /// The key that is down while the device is touched.
    pub fn touch_key(&self) -> Option<KeyCode> {
        let keys = [KeyCode::BTN_TOUCH, KeyCode::BTN_LEFT];
        keys.into_iter().find(|key| self.keys.contains(key))
    }

    /// `None` if the device cannot report a touch.
    pub fn protocol(&self) -> Option<Protocol> {
        let has = |axes: &[Axis]| axes.iter().all(|axis| self.axes.contains(axis));
        let is_multitouch = has(&[Axis::ABS_MT_POSITION_X, Axis::ABS_MT_POSITION_Y]);
        if is_multitouch && has(&[Axis::ABS_MT_SLOT, Axis::ABS_MT_TRACKING_ID]) {
            return Some(Protocol::Slots);
        }
        let is_single = has(&[Axis::ABS_X, Axis::ABS_Y]);
        let single = self.touch_key().filter(|_| is_single).map(Protocol::Single);
        single.or(is_multitouch.then_some(Protocol::Frames))
    }

    /// `None` for a device that must not be chosen automatically, such as a touchpad.
    pub fn kind(&self) -> Option<DeviceKind> {
        // Older drivers set no properties; their touchpads are known by the finger tool.
        let is_pad = self.properties.contains(&PropType::POINTER)
            || self.keys.contains(&KeyCode::BTN_TOOL_FINGER);
        let is_pen = self.keys.contains(&KeyCode::BTN_TOOL_PEN);
        match self.protocol()? {
            _ if is_pad && !self.properties.contains(&PropType::DIRECT) => None,
            Protocol::Single(key) if is_pen || key == KeyCode::BTN_LEFT => {
                Some(DeviceKind::Pointer)
            }
            _ => Some(DeviceKind::TouchScreen),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLAIN: &[Axis] = &[Axis::ABS_X, Axis::ABS_Y];
    const SLOTS: &[Axis] = &[
        Axis::ABS_MT_SLOT,
        Axis::ABS_MT_TRACKING_ID,
        Axis::ABS_MT_POSITION_X,
        Axis::ABS_MT_POSITION_Y,
    ];

    fn kind(axes: &[Axis], keys: &[KeyCode], properties: &[PropType]) -> Option<DeviceKind> {
        let capabilities = Capabilities {
            axes: axes.into(),
            keys: keys.into(),
            properties: properties.into(),
        };
        capabilities.kind()
    }

    #[test]
    fn capacitive_and_resistive_screens_come_before_pointers() {
        let (screen, pointer) = (Some(DeviceKind::TouchScreen), Some(DeviceKind::Pointer));
        let (finger, direct) = ([KeyCode::BTN_TOOL_FINGER], [PropType::DIRECT]);
        let pen = [KeyCode::BTN_TOUCH, KeyCode::BTN_TOOL_PEN];
        assert_eq!(kind(SLOTS, &finger, &direct), screen);
        assert_eq!(kind(PLAIN, &[KeyCode::BTN_TOUCH], &[]), screen);
        assert_eq!(kind(PLAIN, &[KeyCode::BTN_LEFT], &[]), pointer);
        assert_eq!(kind(PLAIN, &pen, &direct), pointer);
        assert_eq!(kind(&SLOTS[2..], &[], &[]), screen);
        assert!(screen < pointer);
    }

    #[test]
    fn touchpads_mice_and_joysticks_are_not_chosen() {
        let old_pad = [KeyCode::BTN_TOUCH, KeyCode::BTN_TOOL_FINGER];
        assert_eq!(kind(PLAIN, &old_pad, &[]), None);
        assert_eq!(kind(SLOTS, &[], &[PropType::POINTER]), None);
        assert_eq!(kind(&[], &[KeyCode::BTN_LEFT], &[]), None);
        assert_eq!(kind(PLAIN, &[KeyCode::BTN_TRIGGER], &[]), None);
    }
}
