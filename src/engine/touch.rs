//! Where a finger goes.

use super::Engine;
use super::widgets::buttons::Held;
use crate::gfx::Point;
use crate::protocol::Power;

/// What the one finger that counts does, in the project's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touch {
    Down(Point),
    Move(Point),
    Up,
}

/// A finger on the screen.
pub(super) struct Finger {
    pub at: Point,
    pub button: Option<Held>,
    pub area: Option<Held>,
    /// One touch presses one area, and none on a page that came after it began.
    pub may_press_area: bool,
}

impl Engine {
    /// Takes a touch. A second `Down` lifts the first finger; `Move` and `Up` without one do nothing.
    pub fn touch(&mut self, touch: Touch) {
        match touch {
            Touch::Down(at) => {
                self.lift();
                self.press(at);
            }
            Touch::Move(at) => self.drag(at),
            Touch::Up => self.lift(),
        }
    }

    fn press(&mut self, at: Point) {
        match self.light.power {
            Power::Off => {}
            Power::OffUntilTouched => self.light.power = Power::On,
            Power::On => {
                let button = self.press_button(at);
                self.finger = Some(Finger {
                    at,
                    button,
                    area: None,
                    may_press_area: true,
                });
                self.drag(at);
            }
        }
    }

    fn drag(&mut self, at: Point) {
        let Some(mut finger) = self.finger.take() else {
            return;
        };
        finger.at = at;
        if finger.may_press_area {
            finger.area = self.press_area(at);
            finger.may_press_area = finger.area.is_none();
        }
        self.finger = Some(finger);
        self.update_pressed_look();
    }

    fn lift(&mut self) {
        if let Some(finger) = self.finger.take() {
            self.release(&finger, true);
        }
    }

    /// Ends the touch as if the finger had slid off everything.
    pub(super) fn cancel_touch(&mut self) {
        if let Some(finger) = self.finger.take() {
            self.release(&finger, false);
        }
    }
}
