//! Physical keys that press a project's buttons and areas.

mod config;
mod keyboard;
mod keymap;
mod scan;

use std::collections::BTreeSet;
use std::sync::Arc;

use tokio::task::JoinHandle;

pub use self::config::{KeysConfig, KeysSpec};
use self::keymap::Keymap;
pub use self::keymap::{KeyState, Keystroke};
use super::queue::Queue;
use crate::display::ControllerHandle;

/// Keys that may be late or gone. Dropping them closes the device.
pub struct Keys {
    queue: Arc<Queue<Keystroke>>,
    reader: Option<JoinHandle<()>>,
    /// The names of the buttons and areas that keys press.
    controls: BTreeSet<String>,
}

impl Keys {
    /// Starts looking for the device. It needs a tokio runtime. A missing device is no error.
    pub fn start(config: &KeysConfig, controller: ControllerHandle) -> Self {
        let queue = Arc::new(Queue::new(config.device.to_string()));
        let keymap = Keymap::new(config.buttons.clone());
        let mut controls = BTreeSet::from_iter(config.buttons.values().cloned());
        let mut reader = None;
        match &config.device {
            KeysSpec::None => controls.clear(),
            KeysSpec::Display => scan::start(controller, keymap, &queue),
            KeysSpec::Evdev(path) => {
                let grab = config.grab.unwrap_or(true);
                let read = keyboard::read_keys(path.clone(), grab, keymap, queue.clone());
                reader = Some(tokio::spawn(read));
            }
        }
        Self {
            queue,
            reader,
            controls,
        }
    }

    /// Waits for a key. Cancel-safe. With no device it never returns.
    pub async fn next(&mut self) -> Keystroke {
        self.queue.pop().await
    }

    /// Logs each name in the config that a project lacks.
    pub fn warn_of_unknown_names(&self, has_control: impl Fn(&str) -> bool) {
        for name in self.controls.iter().filter(|name| !has_control(name)) {
            tracing::warn!(
                "[keys.buttons] names {name:?}, but the project has no button or area of that name; \
                 correct it, or give the record that `name`"
            );
        }
    }

    /// The device, or why it is not in use.
    pub fn describe(&self) -> String {
        self.queue.status()
    }
}

impl Drop for Keys {
    fn drop(&mut self) {
        self.queue.close();
        if let Some(reader) = &self.reader {
            reader.abort();
        }
    }
}
