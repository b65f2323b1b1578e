//! Where a finger goes.

use serde::{Deserialize, Serialize};

use super::widgets::buttons::Held;
use super::{Engine, Input};
use crate::gfx::Point;
use crate::protocol::RecordKey;

/// What the one finger that counts does, in the project's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Touch {
    Down(Point),
    Move(Point),
    Up,
    /// The touch ends with no lift, because whatever reported it is gone. It confirms nothing.
    Cancel,
}

/// Where touches come from. Each source has its own calibration, so that one made
/// for the touch screen does not throw a program's exact touches off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TouchSource {
    Device,
    Program,
}

/// What follows a finger for as long as it is down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Grip {
    /// Nothing, so the finger may swipe.
    Free,
    Slider(RecordKey),
    /// The pager or gallery.
    Strip,
    /// The keypad or keyboard.
    Keys,
    Calibration(TouchSource),
}

/// A finger on the screen.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Finger {
    pub start: Point,
    pub at: Point,
    pub grip: Grip,
    pub button: Option<Held>,
    pub area: Option<Held>,
    /// One touch presses one area, and none on a page that came after it began.
    pub may_press_area: bool,
}

impl Engine {
    /// Takes a touch. A second `Down` lifts the first finger; the others do nothing without one.
    pub fn touch(&mut self, source: TouchSource, touch: Touch) {
        if !self.shows_test_pattern() {
            self.note(Input::Touch(source, touch));
        }
        match touch {
            Touch::Down(at) => {
                self.lift();
                let at = self.corrected(source, at);
                if !self.mark_touch(at) && !self.press_update_card(at) {
                    self.press(source, at);
                }
            }
            Touch::Move(at) => {
                let at = self.corrected(source, at);
                if !self.mark_touch(at) {
                    self.drag(at);
                }
            }
            Touch::Up => self.lift(),
            Touch::Cancel => self.cancel_finger(),
        }
        self.run_arrival();
        self.update_pressed_look();
    }

    fn corrected(&mut self, source: TouchSource, at: Point) -> Point {
        let calibration = self
            .saved
            .calibration(source)
            .filter(|_| self.calibrating.is_none());
        calibration.map_or(at, |calibration| {
            calibration.apply(at, self.surface.bounds().center())
        })
    }

    fn press(&mut self, source: TouchSource, at: Point) {
        if !self.light.admits_press() {
            return;
        }
        let mut finger = Finger {
            start: at,
            at,
            grip: Grip::Free,
            button: None,
            area: None,
            may_press_area: false,
        };
        if self.calibrating.is_some() {
            finger.grip = Grip::Calibration(source);
        } else if let Some(grip) = self.grab_keys(at) {
            finger.grip = grip;
        } else {
            finger.grip = self
                .grab_slider(at)
                .or_else(|| self.grab_strip(at))
                .unwrap_or(Grip::Free);
            finger.button = self.press_button(at);
            finger.area = self.press_area(at);
            finger.may_press_area = finger.area.is_none() && finger.grip == Grip::Free;
        }
        self.finger = Some(finger);
    }

    fn drag(&mut self, at: Point) {
        let Some(mut finger) = self.finger.take() else {
            return;
        };
        let from = std::mem::replace(&mut finger.at, at);
        match finger.grip {
            Grip::Free if finger.may_press_area => {
                finger.area = self.press_area(at);
                finger.may_press_area = finger.area.is_none();
            }
            Grip::Slider(key) => self.drag_slider(key, from, at),
            Grip::Keys => self.drag_keys(at),
            Grip::Strip => {
                if self.drag_strip(at - finger.start) {
                    self.release(&mut finger, false);
                }
            }
            Grip::Free | Grip::Calibration(_) => {}
        }
        self.finger = Some(finger);
    }

    fn lift(&mut self) {
        let Some(mut finger) = self.finger.take() else {
            return;
        };
        self.let_go(finger.grip, true);
        match (finger.grip, self.swipe_of(finger.at - finger.start)) {
            // A resistive screen's readings wander as the pressure fades, so the first one counts.
            (Grip::Calibration(source), _) => self.calibration_touch(source, finger.start),
            (Grip::Free, Some(direction)) => {
                self.release(&mut finger, false);
                self.swipe(direction);
            }
            _ => self.release(&mut finger, true),
        }
    }

    /// Calls off the touch and every held key, for an owner that is about to stop.
    pub fn cancel_presses(&mut self) {
        self.note(Input::CancelPresses);
        self.cancel_touch();
    }

    /// Calls off the touch and every held key.
    pub(super) fn cancel_touch(&mut self) {
        self.cancel_finger();
        self.cancel_hotkeys();
    }

    /// Ends the touch as if the finger had slid off everything.
    fn cancel_finger(&mut self) {
        if let Some(mut finger) = self.finger.take() {
            self.let_go(finger.grip, false);
            self.release(&mut finger, false);
        }
    }

    fn let_go(&mut self, grip: Grip, lifted: bool) {
        match grip {
            // Either way the host must learn the value that the slider shows.
            Grip::Slider(_) => self.flush_slider(),
            Grip::Strip => self.drop_strip(lifted),
            Grip::Keys => self.release_key(lifted),
            Grip::Free | Grip::Calibration(_) => {}
        }
    }
}
