//! From the keys that are held to the buttons and areas that they press.

use std::collections::{BTreeMap, BTreeSet};

use super::config::Key;
use crate::input::queue::Item;

/// What the keys did to the control of this name. Each `Down` is followed by `Up` or `Lost`.
/// A key that was down before its device was opened may give those alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keystroke {
    pub control: String,
    pub state: KeyState,
}

/// The state that a [`Keystroke`] leaves its control in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyState {
    Down,
    Up,
    /// The device failed while the key was held.
    Lost,
}

impl Item for Keystroke {}

/// A control is down while any of its keys is, so a repeated press changes nothing.
pub(super) struct Keymap {
    controls: BTreeMap<Key, String>,
    held: BTreeSet<Key>,
}

impl Keymap {
    /// With no key held.
    pub fn new(controls: BTreeMap<Key, String>) -> Self {
        Self {
            controls,
            held: BTreeSet::new(),
        }
    }

    /// The keys that are mapped to a control.
    pub fn keys(&self) -> impl Iterator<Item = Key> {
        self.controls.keys().copied()
    }

    /// Takes the state of one key.
    pub fn set(&mut self, key: Key, is_down: bool) -> Option<Keystroke> {
        let control = self.controls.get(&key)?;
        let (has_changed, state) = match is_down {
            true => (self.held.insert(key), KeyState::Down),
            false => (self.held.remove(&key), KeyState::Up),
        };
        let holds_too = |other: &Key| *other != key && self.controls.get(other) == Some(control);
        (has_changed && !self.held.iter().any(holds_too)).then(|| Keystroke {
            control: control.clone(),
            state,
        })
    }

    /// Takes all the keys that are held.
    pub fn set_all(&mut self, held: &[Key]) -> Vec<Keystroke> {
        let mut lifted = Vec::from_iter(self.held.iter().copied());
        lifted.retain(|key| !held.contains(key));
        let keys = lifted.iter().chain(held);
        keys.filter_map(|key| self.set(*key, held.contains(key)))
            .collect()
    }

    /// Forgets the held keys of a device that has failed.
    pub fn lose_all(&mut self) -> Vec<Keystroke> {
        let mut strokes = self.set_all(&[]);
        for stroke in &mut strokes {
            stroke.state = KeyState::Lost;
        }
        strokes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Keys 1 and 2 press `go`, and key 3 presses `stop`.
    fn keymap() -> Keymap {
        let controls = [(1, "go"), (2, "go"), (3, "stop")];
        let controls = controls.map(|(code, name)| (Key::Code(code), name.to_owned()));
        Keymap::new(controls.into())
    }

    fn play(states: &[&[u16]]) -> String {
        let mut keymap = keymap();
        let strokes = states.iter().flat_map(|codes| {
            keymap.set_all(&codes.iter().copied().map(Key::Code).collect::<Vec<_>>())
        });
        let sign = |state| if state == KeyState::Down { '+' } else { '-' };
        strokes
            .map(|stroke| format!("{}{}", sign(stroke.state), stroke.control))
            .collect()
    }

    #[test]
    fn a_held_key_presses_once_and_other_keys_do_nothing() {
        assert_eq!(play(&[&[1], &[1], &[1, 9], &[3], &[]]), "+go-go+stop-stop");
    }

    #[test]
    fn a_control_with_two_keys_is_held_until_both_are_up() {
        assert_eq!(play(&[&[1], &[1, 2], &[2]]), "+go");
        assert_eq!(play(&[&[1, 2], &[]]), "+go-go");
    }

    #[test]
    fn a_failed_device_loses_each_held_control_once() {
        let mut keymap = keymap();
        keymap.set_all(&[1, 2, 3].map(Key::Code));
        let lost = ["go", "stop"].map(|name| Keystroke {
            control: name.into(),
            state: KeyState::Lost,
        });
        assert_eq!(keymap.lose_all(), lost);
        assert_eq!(keymap.lose_all(), []);
    }
}
