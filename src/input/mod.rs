//! Touch devices, reduced to one finger on the picture as the user sees it, and keys.

mod config;
mod contact;
mod controllers;
mod evdev;
mod keys;
mod position;
mod pressure;
mod queue;
mod worker;

use std::sync::Arc;

use tokio::task::JoinHandle;

pub use self::config::{TouchConfig, TouchSpec};
pub use self::contact::Contact;
use self::evdev::node::DeviceChoice;
pub use self::keys::{KeyState, Keys, KeysConfig, KeysSpec, Keystroke};
pub use self::position::Position;
use self::queue::Queue;
use crate::display::ControllerHandle;
use crate::gfx::Rotation;
use crate::hardware::Board;

/// A touch screen that may be late or gone.
///
/// Dropping it closes the device; one that waits for its interrupt line, at the next edge.
pub struct Touchscreen {
    queue: Arc<Queue<Contact>>,
    /// The task that reads an event device. A controller has a thread instead.
    reader: Option<JoinHandle<()>>,
}

impl Touchscreen {
    /// Starts looking for the device. An event device needs a tokio runtime.
    /// `rotation` is the display's. A missing device is no error.
    pub fn start(
        config: &TouchConfig,
        rotation: Rotation,
        board: Arc<dyn Board>,
        controller: ControllerHandle,
    ) -> Self {
        let queue = Arc::new(Queue::new(config.device.to_string()));
        let wanted = match &config.device {
            TouchSpec::None => None,
            TouchSpec::Auto => Some(DeviceChoice::FirstIn("/dev/input".into())),
            TouchSpec::Evdev(path) => Some(DeviceChoice::Path(path.clone())),
            TouchSpec::I2c(_) | TouchSpec::Spi(_) | TouchSpec::Display => {
                controllers::start(config, rotation, board, controller, &queue);
                None
            }
        };
        let grab = config.grab.unwrap_or(true);
        let reader = wanted.map(|wanted| {
            let open = move || wanted.open(grab);
            tokio::spawn(evdev::run(open, config.clone(), rotation, queue.clone()))
        });
        Self { queue, reader }
    }

    /// Waits for the finger. Cancel-safe. With no device it never returns.
    pub async fn next(&mut self) -> Contact {
        self.queue.pop().await
    }

    /// The device, or why it is not in use.
    pub fn describe(&self) -> String {
        self.queue.status()
    }
}

impl Drop for Touchscreen {
    fn drop(&mut self) {
        self.queue.close();
        if let Some(reader) = &self.reader {
            reader.abort();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use futures_util::FutureExt;

    use super::*;
    use crate::hardware::Linux;
    use crate::text_file::settings;

    #[test]
    fn a_touch_screen_that_is_off_reports_nothing() {
        let config = settings::from_str("device = 'none'").unwrap();
        let (board, controller) = (Arc::new(Linux), ControllerHandle::default());
        let mut touch = Touchscreen::start(&config, Rotation::Deg0, board, controller);
        assert_eq!(touch.next().now_or_never(), None);
        assert_eq!(touch.describe(), "none");
    }

    #[tokio::test]
    async fn a_missing_or_wrong_device_is_described_with_its_cure() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("event0"), "").unwrap();
        let node = |name| DeviceChoice::Path(folder.path().join(name));
        let first = DeviceChoice::FirstIn(folder.path().into());
        for (wanted, words) in [
            (first, "there is no touch screen in"),
            (node("event0"), "name an event device"),
            (node("event1"), "check the path"),
        ] {
            let queue = Arc::new(Queue::new(String::new()));
            let (open, config) = (move || wanted.open(true), TouchConfig::default());
            let read = evdev::run(open, config, Rotation::Deg0, queue.clone());
            let reader = Some(tokio::spawn(read));
            let touch = Touchscreen { queue, reader };
            let described = async {
                while !touch.describe().contains(words) {
                    tokio::time::sleep(Duration::from_millis(2)).await;
                }
            };
            let result = tokio::time::timeout(Duration::from_secs(60), described).await;
            assert!(result.is_ok(), "{}", touch.describe());
        }
    }
}
