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
use self::evdev::Wanted;
pub use self::keys::{KeyState, Keys, KeysConfig, KeysSpec, Keystroke};
pub use self::position::Position;
use self::queue::Queue;
use crate::display::Extras;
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
        extras: Extras,
    ) -> Self {
        let queue = Arc::new(Queue::new(config.device.to_string()));
        let wanted = match &config.device {
            TouchSpec::None => None,
            TouchSpec::Auto => Some(Wanted::FirstIn("/dev/input".into())),
            TouchSpec::Evdev(path) => Some(Wanted::Path(path.clone())),
            TouchSpec::I2c(_) | TouchSpec::Spi(_) | TouchSpec::Display => {
                controllers::start(config, rotation, board, extras, &queue);
                None
            }
        };
        let reader = wanted.map(|wanted| {
            tokio::spawn(evdev::run(wanted, config.clone(), rotation, queue.clone()))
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

    #[test]
    fn no_touch_screen_is_silent() {
        let mut touch = Touchscreen::start(
            &TouchConfig {
                device: TouchSpec::None,
                ..TouchConfig::default()
            },
            Rotation::Deg0,
            Arc::new(Linux),
            Extras::default(),
        );
        assert_eq!(touch.next().now_or_never(), None);
        assert_eq!(touch.describe(), "none");
    }

    #[tokio::test]
    async fn a_missing_or_wrong_device_is_described_with_its_cure() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("event0"), "").unwrap();
        let node = |name| Wanted::Path(folder.path().join(name));
        for (wanted, words) in [
            (
                Wanted::FirstIn(folder.path().into()),
                "there is no touch screen in",
            ),
            (node("event0"), "name an event device"),
            (node("event1"), "check the path"),
        ] {
            let queue = Arc::new(Queue::new(String::new()));
            let read = evdev::run(
                wanted,
                TouchConfig::default(),
                Rotation::Deg0,
                queue.clone(),
            );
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
