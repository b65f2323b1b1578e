//! The RA8875's key matrix. The chip debounces it.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use super::config::Key;
use super::keymap::{Keymap, Keystroke};
use crate::display::{ControllerHandle, MatrixKey};
use crate::input::queue::Queue;
use crate::input::worker::{self, Stop};

const PERIOD: Duration = Duration::from_millis(20);

/// Feeds `queue` from the display's controller.
pub(super) fn start(display: ControllerHandle, mut keymap: Keymap, queue: &Arc<Queue<Keystroke>>) {
    worker::spawn("keys", queue, move |queue, status| {
        // A key that is down already presses nothing.
        keymap.set_all(&held_keys(&display)?);
        status.opened("ra8875");
        let mut scan = || -> Result<Infallible, Stop> {
            loop {
                queue.sleep(PERIOD)?;
                for stroke in keymap.set_all(&held_keys(&display)?) {
                    queue.push_blocking(stroke)?;
                }
            }
        };
        let Err(stop) = scan();
        for stroke in keymap.lose_all() {
            queue.push_blocking(stroke)?;
        }
        Err(stop)
    });
}

fn held_keys(display: &ControllerHandle) -> Result<Vec<Key>, Stop> {
    let cells = display.read_keys()?;
    let key = |&MatrixKey { row, column }| Key::Cell { row, column };
    Ok(cells.iter().map(key).collect())
}
