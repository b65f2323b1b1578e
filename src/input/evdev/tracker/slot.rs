//! One of the kernel's multitouch slots.

use crate::gfx::Point;

/// The kernel sends only changes, so a slot keeps its values between contacts.
#[derive(Clone, Copy, Default)]
pub(super) struct TouchSlot {
    pub id: Option<i32>,
    pub at: Point,
    pub is_touching: bool,
    /// What happened since the last report. A quick tap may do both.
    pub began: bool,
    pub ended: bool,
}

impl TouchSlot {
    pub fn set_touching(&mut self, is_touching: bool) {
        self.began |= is_touching && !self.is_touching;
        self.ended |= self.is_touching && !is_touching;
        self.is_touching = is_touching;
    }

    pub fn set_id(&mut self, id: i32) {
        let id = (id >= 0).then_some(id);
        if std::mem::replace(&mut self.id, id) != id {
            self.set_touching(false);
        }
    }
}
