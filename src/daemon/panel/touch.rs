//! Shares the engine's one finger between the touch screen, programs on the bus and browsers.

use super::{Panel, ViewerId};
use crate::engine::{Touch, TouchSource};
use crate::input::{Contact, KeyState, Keystroke, Position};

/// Where a touch comes from.
#[derive(PartialEq, Eq)]
pub enum TouchOrigin {
    /// The touch screen.
    Device,
    /// A D-Bus client, by its unique name.
    Bus(String),
    /// A page of the simulator.
    Viewer(ViewerId),
}

impl TouchOrigin {
    /// Whether it may move or end a touch that `owner` began. Any bus client may go on with
    /// another's, because a shell script makes a new connection for each step.
    fn may_continue(&self, owner: &Self) -> bool {
        self == owner || matches!((self, owner), (Self::Bus(_), Self::Bus(_)))
    }
}

impl Panel {
    /// Takes a touch. The finger belongs to whoever pressed last, and nobody else can lift it.
    pub fn touch(&mut self, origin: TouchOrigin, touch: Touch) {
        let source = match origin {
            TouchOrigin::Device => TouchSource::Device,
            TouchOrigin::Bus(_) | TouchOrigin::Viewer(_) => TouchSource::Program,
        };
        let owner = self.touch_owner.as_ref();
        match touch {
            Touch::Down(_) => {
                if owner.is_some_and(|owner| *owner != origin) {
                    self.engine.touch(source, Touch::Cancel);
                }
                self.touch_owner = Some(origin);
            }
            _ if !owner.is_some_and(|owner| origin.may_continue(owner)) => return,
            Touch::Move(_) => {}
            Touch::Up | Touch::Cancel => self.touch_owner = None,
        }
        self.engine.touch(source, touch);
    }

    pub(super) fn on_contact(&mut self, contact: Contact) {
        // With no display open, the touch screen is taken to be as large as the project.
        let display = self.presenter.size().unwrap_or(self.engine.size());
        let margin = display.rect().centered(self.engine.size()).origin();
        let place = |position: Position| position.to_pixels(display) - margin;
        let touch = match contact {
            Contact::Down(position) => Touch::Down(place(position)),
            Contact::Move(position) => Touch::Move(place(position)),
            Contact::Up => Touch::Up,
            Contact::Cancel => Touch::Cancel,
        };
        self.touch(TouchOrigin::Device, touch);
    }

    pub(super) fn on_key(&mut self, Keystroke { control, state }: Keystroke) {
        match state {
            KeyState::Down => self.engine.hotkey(&control, true),
            KeyState::Up => self.engine.hotkey(&control, false),
            KeyState::Lost => self.engine.cancel_hotkey(&control),
        }
    }
}
