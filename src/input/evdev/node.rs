//! Finding, opening and reading the kernel's event devices.

use std::io;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

// The crate's ordinary `Device` recovers from an overrun without restoring the slots.
use evdev::raw_stream::RawDevice;
use evdev::{AbsoluteAxisCode as Axis, InputEvent};
use tokio::io::Interest;
use tokio::io::unix::AsyncFd;

use super::capabilities::Capabilities;
use super::device::{Device, Identity, explain};
use super::sys;
use super::tracker::{MAX_SLOTS, NO_FINGER, Protocol, Snapshot};
use crate::gfx::Point;
use crate::hardware::{numbered_nodes, open_node};

/// Reads enough to empty the kernel's queue, yet ends if a device never pauses.
const MAX_DRAIN_READS: usize = 256;

/// Which event device to use.
#[derive(Clone)]
pub enum DeviceChoice {
    /// The one in this folder that looks most like a touch screen.
    FirstIn(PathBuf),
    Path(PathBuf),
}

impl DeviceChoice {
    /// Opens the device. It may block, and needs a tokio runtime.
    pub fn open(&self, should_grab: bool) -> Result<Node, String> {
        let mut node = match self {
            Self::FirstIn(folder) => find(folder)?,
            Self::Path(path) => Node::new(path, open(path).map_err(|e| explain("open it", &e))?)?,
        };
        if should_grab {
            grab(node.device.get_mut())?;
        }
        Ok(node)
    }
}

/// Keeps the device's events from the console and other programs until it is closed.
pub fn grab(device: &mut RawDevice) -> Result<(), String> {
    device.grab().map_err(|error| explain("grab it", &error))
}

/// Waits for some events.
pub async fn read(device: &mut AsyncFd<RawDevice>) -> io::Result<Vec<InputEvent>> {
    // An unplugged device polls as hung up, which counts as readable; the read then fails.
    let fetch = |device: &mut RawDevice| Ok(device.fetch_events()?.collect());
    device.async_io_mut(Interest::READABLE, fetch).await
}

/// Discards the unread events.
pub fn drain(device: &mut RawDevice) {
    for _ in 0..MAX_DRAIN_READS {
        if device.fetch_events().is_err() {
            break;
        }
    }
}

/// Opens a device for reads that do not block.
pub fn open(path: &Path) -> io::Result<RawDevice> {
    RawDevice::from_fd(open_node(path, false)?.into())
}

fn find(folder: &Path) -> Result<Node, String> {
    let mut screens = Vec::new();
    let mut denied = None;
    for path in numbered_nodes(folder, "event") {
        match open(&path) {
            Ok(device) => {
                let kind = Capabilities::of(&device).kind();
                screens.extend(kind.map(|kind| (kind, path, device)));
            }
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                denied.get_or_insert_with(|| explain(&format!("open {}", path.display()), &error));
            }
            Err(_) => {}
        }
    }
    match screens.into_iter().min_by_key(|(kind, ..)| *kind) {
        Some((_, path, device)) => Node::new(&path, device),
        None => Err(denied.unwrap_or_else(|| {
            format!(
                "there is no touch screen in {}; load its driver or overlay, \
                 or set `device = \"none\"` in [touch]",
                folder.display()
            )
        })),
    }
}

/// An open event device that can report a touch.
pub struct Node {
    device: AsyncFd<RawDevice>,
    identity: Identity,
    capabilities: Capabilities,
}

impl Node {
    fn new(path: &Path, device: RawDevice) -> Result<Self, String> {
        let capabilities = Capabilities::of(&device);
        let name = device.name().unwrap_or_default();
        let protocol = capabilities.protocol().ok_or_else(|| {
            format!("{name:?} does not report touches; correct `device` in [touch]")
        })?;
        let axes = device.get_abs_state();
        let axes = axes.map_err(|error| explain("read its ranges", &error))?;
        let ranges = match protocol {
            Protocol::Single(_) => [Axis::ABS_X, Axis::ABS_Y],
            Protocol::Slots | Protocol::Frames => {
                [Axis::ABS_MT_POSITION_X, Axis::ABS_MT_POSITION_Y]
            }
        };
        let identity = Identity {
            description: format!("evdev:{} ({name:?})", path.display()),
            protocol,
            ranges: ranges
                .map(|axis| axes[usize::from(axis.0)])
                .map(|info| [info.minimum, info.maximum]),
        };
        Ok(Self {
            device: sys::register(device).map_err(|error| explain("wait for it", &error))?,
            identity,
            capabilities,
        })
    }
}

impl Device for Node {
    fn identity(&self) -> &Identity {
        &self.identity
    }

    async fn read(&mut self) -> io::Result<Vec<InputEvent>> {
        read(&mut self.device).await
    }

    fn snapshot(&mut self) -> io::Result<Snapshot> {
        let device = self.device.get_mut();
        drain(device);
        let (keys, axes) = (device.get_key_state()?, device.get_abs_state()?);
        let value = |axis: Axis| axes[usize::from(axis.0)].value;
        let touch_key = self.capabilities.touch_key();
        let mut snapshot = Snapshot {
            is_released: touch_key.is_some_and(|key| !keys.contains(key)),
            ..Snapshot::default()
        };
        if self.identity.protocol == Protocol::Slots {
            let ids = sys::slots(device.as_fd(), Axis::ABS_MT_TRACKING_ID)?;
            let xs = sys::slots(device.as_fd(), Axis::ABS_MT_POSITION_X)?;
            let ys = sys::slots(device.as_fd(), Axis::ABS_MT_POSITION_Y)?;
            let places = xs.into_iter().zip(ys).map(|(x, y)| Point::new(x, y));
            snapshot.slots = ids.into_iter().zip(places).collect();
            snapshot.current_slot = value(Axis::ABS_MT_SLOT);
        } else if self.identity.protocol == Protocol::Frames {
            // The kernel keeps no places for these. A finger that is still down presses anew.
            snapshot.slots = vec![(NO_FINGER, Point::ORIGIN); MAX_SLOTS];
        } else {
            snapshot.slots = vec![(0, Point::new(value(Axis::ABS_X), value(Axis::ABS_Y)))];
            snapshot.pressure = value(Axis::ABS_PRESSURE);
        }
        Ok(snapshot)
    }
}
