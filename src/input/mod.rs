//! Touch devices, reduced to one finger on the picture as the user sees it.

mod config;
mod evdev;
mod position;
mod queue;

use std::path::Path;
use std::sync::Arc;

use tokio::task::JoinHandle;

pub use self::config::{TouchConfig, TouchSpec};
use self::evdev::Wanted;
pub use self::position::Position;
use self::queue::Queue;
use crate::gfx::Rotation;

/// What the finger did. Each `Down` is followed by any number of `Move`s and one `Up`.
///
/// Drivers report a `Contact<Point>` in their own units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact<P = Position> {
    Down(P),
    Move(P),
    Up,
}

impl<P> Contact<P> {
    /// The same contact in other units.
    pub fn map<Q>(self, convert: impl FnOnce(P) -> Q) -> Contact<Q> {
        match self {
            Self::Down(at) => Contact::Down(convert(at)),
            Self::Move(at) => Contact::Move(convert(at)),
            Self::Up => Contact::Up,
        }
    }
}

/// A touch screen that may be late or gone. Dropping it closes the device.
pub struct Touchscreen {
    queue: Arc<Queue>,
    reader: Option<JoinHandle<()>>,
}

impl Touchscreen {
    /// Starts looking for the device, in a task of the current tokio runtime.
    /// `rotation` is the display's. A missing device is no error.
    pub fn start(config: &TouchConfig, rotation: Rotation) -> Self {
        Self::start_in(config, rotation, Path::new("/dev/input"))
    }

    fn start_in(config: &TouchConfig, rotation: Rotation, folder: &Path) -> Self {
        let queue = Arc::new(Queue::new(config.device.to_string()));
        let wanted = match &config.device {
            TouchSpec::None => None,
            TouchSpec::Auto => Some(Wanted::FirstIn(folder.to_owned())),
            TouchSpec::Evdev(path) => Some(Wanted::Path(path.clone())),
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

    #[test]
    fn no_touch_screen_is_silent() {
        let mut touch = Touchscreen::start(
            &TouchConfig {
                device: TouchSpec::None,
                ..TouchConfig::default()
            },
            Rotation::Deg0,
        );
        assert_eq!(touch.next().now_or_never(), None);
        assert_eq!(touch.describe(), "none");
    }

    #[tokio::test]
    async fn a_missing_or_wrong_device_is_described_with_its_cure() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().display();
        std::fs::write(folder.path().join("event0"), "").unwrap();
        for (device, words) in [
            ("auto".to_owned(), "there is no touch screen in"),
            (format!("evdev:{path}/event0"), "name an event device"),
            (format!("evdev:{path}/event1"), "check the path"),
        ] {
            let config = toml::from_str(&format!("device = '{device}'")).unwrap();
            let touch = Touchscreen::start_in(&config, Rotation::Deg0, folder.path());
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
