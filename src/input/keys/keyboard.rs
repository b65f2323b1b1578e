//! Keys that have a kernel driver: keyboards, `gpio-keys` and matrix keypads.

use std::convert::Infallible;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use evdev::raw_stream::RawDevice;
use evdev::{EventSummary, InputEvent, KeyCode, SynchronizationCode};
use tokio::io::unix::AsyncFd;

use super::config::Key;
use super::keymap::{Keymap, Keystroke};
use crate::input::evdev::{explain, node, sys};
use crate::input::queue::Queue;
use crate::input::worker::DeviceStatus;

const RELEASE: i32 = 0;
const PRESS: i32 = 1;

/// Feeds `queue` from the device at `path` for ever, opening it anew whenever it fails.
pub(super) async fn read_keys(
    path: PathBuf,
    grab: bool,
    mut keymap: Keymap,
    queue: Arc<Queue<Keystroke>>,
) {
    let mut status = DeviceStatus::new("keys", queue.clone());
    loop {
        let (path, wanted) = (path.clone(), keymap.keys().collect::<Vec<_>>());
        let reason = match tokio::task::spawn_blocking(move || open(&path, grab, &wanted)).await {
            Ok(Ok(device)) => {
                let name = device.get_ref().name().unwrap_or_default();
                status.opened(&format!("{name:?}"));
                let Err(error) = serve(device, &mut keymap, &queue).await;
                explain("read it", &error)
            }
            Ok(Err(reason)) => reason,
            Err(_shutting_down) => return,
        };
        for stroke in keymap.lose_all() {
            queue.push(stroke).await;
        }
        tokio::time::sleep(status.failed(&reason)).await;
    }
}

fn open(path: &Path, grab: bool, wanted: &[Key]) -> Result<AsyncFd<RawDevice>, String> {
    let mut device = node::open(path).map_err(|error| explain("open it", &error))?;
    let is_wanted = |key: KeyCode| wanted.contains(&Key::Code(key.0));
    let keys = device.supported_keys();
    if !keys.is_some_and(|keys| keys.iter().any(is_wanted)) {
        return Err(format!(
            "{:?} has none of the keys in [keys.buttons]; correct them, or `device` in [keys]",
            device.name().unwrap_or_default()
        ));
    }
    if grab {
        node::grab(&mut device)?;
    }
    sys::register(device).map_err(|error| explain("wait for it", &error))
}

async fn serve(
    mut device: AsyncFd<RawDevice>,
    keymap: &mut Keymap,
    queue: &Queue<Keystroke>,
) -> io::Result<Infallible> {
    loop {
        let mut strokes = Vec::new();
        let is_complete = translate(&node::read(&mut device).await?, keymap, &mut strokes);
        for stroke in strokes {
            queue.push(stroke).await;
        }
        if !is_complete {
            node::drain(device.get_mut());
            let state = device.get_ref().get_key_state()?;
            let held: Vec<_> = state.iter().map(|key| Key::Code(key.0)).collect();
            for stroke in keymap.set_all(&held) {
                queue.push(stroke).await;
            }
        }
    }
}

/// Adds to `out` what the events do. False if the kernel dropped some: then it ignores the rest.
fn translate(events: &[InputEvent], keymap: &mut Keymap, out: &mut Vec<Keystroke>) -> bool {
    for event in events {
        match event.destructure() {
            EventSummary::Synchronization(_, SynchronizationCode::SYN_DROPPED, _) => return false,
            // Any other value is auto-repeat.
            EventSummary::Key(_, KeyCode(code), value @ (PRESS | RELEASE)) => {
                out.extend(keymap.set(Key::Code(code), value == PRESS));
            }
            _ => {}
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::KeyState;
    use crate::input::evdev::tests::events;

    fn play(script: &str) -> (Vec<bool>, bool) {
        let mut keymap = Keymap::new([(Key::Code(0x110), "go".into())].into());
        let mut out = Vec::new();
        let is_complete = translate(&events(script), &mut keymap, &mut out);
        let is_down = |stroke: &Keystroke| stroke.state == KeyState::Down;
        (out.iter().map(is_down).collect(), is_complete)
    }

    #[test]
    fn auto_repeat_neither_presses_nor_releases() {
        let script = "left=2 ; left=0 ; left=1 ; left=2 ; left=2 ; left=0 ;";
        assert_eq!(play(script), (vec![true, false], true));
    }

    #[test]
    fn events_after_an_overrun_are_left_to_the_key_state() {
        assert_eq!(play("left=1 ; dropped left=0 ;"), (vec![true], false));
    }
}
