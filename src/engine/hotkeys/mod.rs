//! Physical keys that work the page's buttons and areas.

#[cfg(test)]
mod tests;

use super::{Engine, Input};
use crate::protocol::Opcode;

impl Engine {
    /// Whether the project has a control of this name that a key can work.
    pub fn has_control(&self, name: &str) -> bool {
        let key = self.project.directory.key(name);
        key.is_some_and(|key| matches!(key.opcode, Opcode::BUTTON | Opcode::AREA))
    }

    /// Presses or releases the control called `name`, as a finger on it would.
    ///
    /// A key is no finger, though: it reaches a control that another one covers, needs no
    /// calibration, and leaves a touch and other keys alone.
    pub fn hotkey(&mut self, name: &str, is_down: bool) {
        if !self.shows_test_pattern() {
            self.note(Input::Hotkey(name, is_down));
        }
        let key = self.project.directory.key(name);
        let held = self.hotkeys.iter().position(|held| Some(held.key) == key);
        match (is_down, held) {
            (true, None) if !self.shows_test_pattern() && self.light.admits_press() => {
                let is_covered = self.calibrating.is_some() || self.page.keys.is_some();
                let pressed = key.filter(|_| !is_covered);
                let pressed = pressed.and_then(|key| self.press_control(key));
                self.hotkeys.extend(pressed);
            }
            (false, Some(index)) => {
                let held = self.hotkeys.remove(index);
                // The look must be gone before an action can hold the display.
                self.update_pressed_look();
                self.finish_press(held, self.is_on_page(&held));
            }
            _ => {}
        }
        self.run_arrival();
        self.update_pressed_look();
    }

    /// Calls off the press of the control called `name`, whose key can no longer be read.
    pub fn cancel_hotkey(&mut self, name: &str) {
        self.note(Input::CancelHotkey(name));
        let key = self.project.directory.key(name);
        if let Some(index) = self.hotkeys.iter().position(|held| Some(held.key) == key) {
            let held = self.hotkeys.remove(index);
            self.finish_press(held, false);
            self.update_pressed_look();
        }
    }

    /// Calls off what the keys hold. Their releases will do nothing.
    pub(super) fn cancel_hotkeys(&mut self) {
        for held in std::mem::take(&mut self.hotkeys) {
            self.finish_press(held, false);
        }
        self.update_pressed_look();
    }
}
