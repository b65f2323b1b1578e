//! Shares the engine's one finger between the touch screen, programs on the bus and browsers.

use super::mirror::ViewerId;
use crate::engine::{Engine, Input, Touch, TouchSource};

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

/// Whose finger is down. It belongs to whoever pressed last, and nobody else can lift it.
#[derive(Default)]
pub struct TouchOwner(Option<TouchOrigin>);

impl TouchOwner {
    /// Passes a touch to the engine, unless the finger is somebody else's.
    pub fn touch(&mut self, engine: &mut Engine, origin: TouchOrigin, touch: Touch) {
        let source = match origin {
            TouchOrigin::Device => TouchSource::Device,
            TouchOrigin::Bus(_) | TouchOrigin::Viewer(_) => TouchSource::Program,
        };
        let owner = self.0.as_ref();
        match touch {
            Touch::Down(_) => {
                if owner.is_some_and(|owner| *owner != origin) {
                    engine.handle(Input::Touch(source, Touch::Cancel));
                }
                self.0 = Some(origin);
            }
            _ if !owner.is_some_and(|owner| origin.may_continue(owner)) => return,
            Touch::Move(_) => {}
            Touch::Up | Touch::Cancel => self.0 = None,
        }
        engine.handle(Input::Touch(source, touch));
    }
}
