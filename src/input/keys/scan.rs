//! The RA8875's key matrix. The chip debounces it.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use super::config::Key;
use super::keymap::{Keymap, Keystroke};
use crate::display::{Extras, MatrixKey};
use crate::input::queue::Queue;
use crate::input::worker::{self, Stop};

const PERIOD: Duration = Duration::from_millis(20);

/// Feeds `queue` from the display's controller.
pub(super) fn start(extras: Extras, mut keymap: Keymap, queue: &Arc<Queue<Keystroke>>) {
    worker::spawn("keys", queue, move |queue, health| {
        // A key that is down already presses nothing.
        keymap.set_all(&held_keys(&extras)?);
        health.opened("ra8875");
        let Err(stop) = scan(&extras, &mut keymap, queue);
        for stroke in keymap.lose_all() {
            queue.push_blocking(stroke)?;
        }
        Err(stop)
    });
}

/// Reads the keys until the display fails.
fn scan(
    extras: &Extras,
    keymap: &mut Keymap,
    queue: &Queue<Keystroke>,
) -> Result<Infallible, Stop> {
    loop {
        queue.sleep(PERIOD)?;
        for stroke in keymap.set_all(&held_keys(extras)?) {
            queue.push_blocking(stroke)?;
        }
    }
}

fn held_keys(extras: &Extras) -> Result<Vec<Key>, Stop> {
    let cells = (extras.read_keys()).map_err(|error| Stop::Fault(error.to_string()))?;
    let key = |&MatrixKey { row, column }| Key::Cell { row, column };
    Ok(cells.iter().map(key).collect())
}
