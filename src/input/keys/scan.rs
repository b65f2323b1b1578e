//! The RA8875's key matrix. The chip debounces it.

use std::sync::Arc;
use std::time::Duration;

use super::{Key, Keymap, Keystroke};
use crate::display::{Extras, MatrixKey};
use crate::input::queue::Queue;
use crate::input::worker::{self, Stop};

const PERIOD: Duration = Duration::from_millis(20);

/// Feeds `queue` from the display's controller.
pub(super) fn start(extras: Extras, mut keymap: Keymap, queue: &Arc<Queue<Keystroke>>) {
    worker::spawn("keys", queue, move |queue, health| {
        let mut is_open = false;
        loop {
            let cells = extras.read_keys();
            // A display that is gone holds no keys.
            let held = cells.iter().flatten();
            let held: Vec<_> = held
                .map(|&MatrixKey { row, column }| Key::Cell { row, column })
                .collect();
            for stroke in keymap.set_all(&held) {
                queue.push_blocking(stroke)?;
            }
            cells.map_err(|error| Stop::Fault(error.to_string()))?;
            if !std::mem::replace(&mut is_open, true) {
                health.opened("ra8875");
            }
            queue.sleep(PERIOD)?;
        }
    });
}
