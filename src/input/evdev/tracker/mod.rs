//! The state machine that turns evdev events into one finger. It does no I/O.

mod frames;
mod slot;
#[cfg(test)]
mod tests;

use std::mem;

use evdev::{AbsoluteAxisCode as Axis, EventSummary, InputEvent, KeyCode, SynchronizationCode};

use self::frames::Frame;
use self::slot::TouchSlot;
use crate::gfx::Point;
use crate::input::Contact;
use crate::input::pressure::AveragePressure;

/// Fingers in later slots are ignored.
pub const MAX_SLOTS: usize = 32;

/// The tracking ID of an empty slot.
pub const NO_FINGER: i32 = -1;

/// How a device reports fingers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// `ABS_X` and `ABS_Y`, touching while this key is down.
    Single(KeyCode),
    /// Multitouch type A.
    Frames,
    /// Multitouch type B.
    Slots,
}

/// A device's state, read from the kernel.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// The tracking ID and place in each slot. A single-touch device has one, with ID 0.
    pub slots: Vec<(i32, Point)>,
    pub current_slot: i32,
    /// The device has a key for touching, and it is up.
    pub is_released: bool,
    pub pressure: i32,
}

/// The kernel dropped events: call [`Tracker::resync`].
#[derive(Debug, PartialEq, Eq)]
pub struct Overrun;

/// The first finger down, which is the one that is reported.
struct Finger {
    slot: usize,
    at: Point,
    average_pressure: AveragePressure,
}

/// Follows the first finger down until it lifts. A finger that landed meanwhile
/// never takes over, since that would press something the user did not aim at.
pub struct Tracker {
    protocol: Protocol,
    slots: [TouchSlot; MAX_SLOTS],
    current_slot: usize,
    frame: Frame,
    pressure: i64,
    /// `BTN_TOUCH` of a multitouch device went down since the last report.
    key_pressed: bool,
    is_dropping: bool,
    finger: Option<Finger>,
}

impl Tracker {
    /// A finger that is already down is not a press.
    pub fn new(protocol: Protocol, snapshot: &Snapshot) -> Self {
        let mut tracker = Self {
            protocol,
            slots: [TouchSlot::default(); MAX_SLOTS],
            current_slot: 0,
            frame: Frame::default(),
            pressure: 0,
            key_pressed: false,
            is_dropping: false,
            finger: None,
        };
        tracker.load(snapshot);
        tracker.end_report();
        tracker
    }

    /// Whether a `Down` has had no `Up` yet.
    pub fn is_held(&self) -> bool {
        self.finger.is_some()
    }

    /// Takes one event, and adds to `out` what it completes.
    pub fn feed(
        &mut self,
        event: InputEvent,
        out: &mut Vec<Contact<Point>>,
    ) -> Result<(), Overrun> {
        match event.destructure() {
            EventSummary::Synchronization(_, SynchronizationCode::SYN_DROPPED, _) => {
                self.is_dropping = true;
            }
            EventSummary::Synchronization(_, SynchronizationCode::SYN_REPORT, _) => {
                if mem::take(&mut self.is_dropping) {
                    return Err(Overrun);
                }
                if self.protocol == Protocol::Frames {
                    self.frame.assign_to_slots(&mut self.slots);
                }
                self.report(out);
            }
            _ if self.is_dropping => {}
            EventSummary::Synchronization(_, SynchronizationCode::SYN_MT_REPORT, _) => {
                self.frame.end_finger();
            }
            EventSummary::Key(_, key, value) => self.key(key, value != 0),
            EventSummary::AbsoluteAxis(_, axis, value) => self.axis(axis, value),
            _ => {}
        }
        Ok(())
    }

    /// Catches up after an [`Overrun`], and adds to `out` what has changed.
    pub fn resync(&mut self, snapshot: &Snapshot, out: &mut Vec<Contact<Point>>) {
        self.load(snapshot);
        // The finger may have slid off its control in the events that were dropped.
        let has_ended = |finger: &mut Finger| self.slots[finger.slot].ended;
        if self.finger.take_if(has_ended).is_some() {
            out.push(Contact::Cancel);
        }
        self.report(out);
    }

    fn load(&mut self, snapshot: &Snapshot) {
        for (slot, &(id, at)) in self.slots.iter_mut().zip(&snapshot.slots) {
            slot.set_id(id);
            slot.set_touching(id >= 0 && !snapshot.is_released);
            slot.at = at;
        }
        self.frame = Frame::default();
        self.select(snapshot.current_slot);
        self.pressure = snapshot.pressure.into();
    }

    fn select(&mut self, slot: i32) {
        self.current_slot = slot.try_into().unwrap_or(MAX_SLOTS);
    }

    fn key(&mut self, key: KeyCode, is_down: bool) {
        match self.protocol {
            Protocol::Single(touch) if key == touch => self.slots[0].set_touching(is_down),
            Protocol::Frames if key == KeyCode::BTN_TOUCH => self.frame.is_released = !is_down,
            // Some GT9xx drivers press and release with this key alone, and keep the ID.
            Protocol::Slots if key == KeyCode::BTN_TOUCH => {
                self.key_pressed = is_down;
                if !is_down {
                    self.slots.iter_mut().for_each(|s| s.set_touching(false));
                }
            }
            _ => {}
        }
    }

    fn axis(&mut self, axis: Axis, value: i32) {
        use Protocol::{Frames, Single, Slots};
        match (self.protocol, axis, self.slots.get_mut(self.current_slot)) {
            (Frames, ..) => self.frame.axis(axis, value),
            (Single(_), Axis::ABS_PRESSURE, _) => self.pressure = value.into(),
            (Slots, Axis::ABS_MT_SLOT, _) => self.select(value),
            (Slots, Axis::ABS_MT_TRACKING_ID, Some(slot)) => {
                slot.set_id(value);
                slot.set_touching(value >= 0);
            }
            (Single(_), Axis::ABS_X, Some(slot)) | (Slots, Axis::ABS_MT_POSITION_X, Some(slot)) => {
                slot.at.x = value;
            }
            (Single(_), Axis::ABS_Y, Some(slot)) | (Slots, Axis::ABS_MT_POSITION_Y, Some(slot)) => {
                slot.at.y = value;
            }
            _ => {}
        }
    }

    fn report(&mut self, out: &mut Vec<Contact<Point>>) {
        if self.key_pressed && !self.slots.iter().any(|slot| slot.is_touching) {
            self.restart_contact();
        }
        if let Some(finger) = &mut self.finger {
            let slot = self.slots[finger.slot];
            if slot.ended {
                self.finger = None;
                out.push(Contact::Up);
            } else if finger.average_pressure.is_firm(self.pressure) && finger.at != slot.at {
                finger.at = slot.at;
                out.push(Contact::Move(slot.at));
            }
        }
        if self.finger.is_none()
            && let Some((slot, index)) = self.slots.iter().zip(0..).find(|(slot, _)| slot.began)
        {
            out.push(Contact::Down(slot.at));
            if slot.is_touching {
                self.finger = Some(Finger {
                    slot: index,
                    at: slot.at,
                    average_pressure: AveragePressure(self.pressure),
                });
            } else {
                out.push(Contact::Up);
            }
        }
        self.end_report();
    }

    /// Starts a contact in a slot that kept its ID, by preference the current one.
    fn restart_contact(&mut self) {
        let has_id = |index: &usize| self.slots.get(*index).is_some_and(|s| s.id.is_some());
        let mut candidates = [self.current_slot].into_iter().chain(0..MAX_SLOTS);
        if let Some(index) = candidates.find(has_id) {
            self.slots[index].set_touching(true);
        }
    }

    fn end_report(&mut self) {
        self.key_pressed = false;
        for slot in &mut self.slots {
            (slot.began, slot.ended) = (false, false);
        }
    }
}
