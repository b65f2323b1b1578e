//! The frames that the host must hear even if the line was down when they were due.
//!
//! Any other frame may be dropped, and an old press must be. But a host that misses the greeting
//! does not know that the panel was reset, and one that misses the release of an `always_release`
//! control may leave a motor running. So those are sent again until they have been written.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::time::Instant;

use crate::protocol::{Event, Opcode};

/// A frame that was written this shortly before its port failed may not have left the adapter.
pub(super) const IN_FLIGHT: Duration = Duration::from_secs(1);

/// A button, area or icon that has `always_release`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Control {
    opcode: u8,
    id: u8,
}

impl Control {
    /// The body of its release.
    pub fn release(self) -> Vec<u8> {
        let event = Event::Touched {
            opcode: Opcode(self.opcode),
            id: self.id,
            pressed: false,
            always_release: true,
        };
        event.encode()
    }
}

/// What a frame means to a [`Delivery`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It may be dropped.
    Plain,
    Press(Control),
    Release(Control),
    /// `9A 00 00` and the start frames, which travel as one.
    Greeting,
}

impl From<&Event> for Role {
    fn from(event: &Event) -> Self {
        match *event {
            Event::Started => Self::Greeting,
            Event::Touched {
                opcode: Opcode(opcode),
                id,
                pressed,
                always_release: true,
            } => match pressed {
                true => Self::Press(Control { opcode, id }),
                false => Self::Release(Control { opcode, id }),
            },
            _ => Self::Plain,
        }
    }
}

/// What the next run would have to send, if this one ended now.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Owed {
    /// The host has yet to hear of a cold start.
    pub greeting: bool,
    /// The controls that the host may take for held.
    pub releases: BTreeSet<Control>,
}

impl Owed {
    /// Adds what will be owed once `event` is on its way.
    pub fn add(&mut self, event: &Event) {
        match event.into() {
            Role::Greeting => self.greeting = true,
            Role::Press(control) => _ = self.releases.insert(control),
            Role::Release(_) | Role::Plain => {}
        }
    }
}

/// How far the greeting, or one control's release, has got.
#[derive(Debug, Default)]
struct Progress {
    /// How many of its frames wait for the line. A control's presses count too.
    waiting: usize,
    /// By what has been written, the host lacks it.
    is_missed: bool,
    /// It was dropped, and has not been queued again.
    is_dropped: bool,
    /// When it was written, unless the host is known to have it.
    written: Option<Instant>,
}

impl Progress {
    fn is_owed(&self) -> bool {
        self.is_missed || self.waiting > 0
    }

    /// Whether to send it again now. The release of a press that was dropped too is not.
    fn take_due(&mut self) -> bool {
        let is_due = mem::take(&mut self.is_dropped) && self.is_owed();
        self.waiting += usize::from(is_due);
        is_due
    }
}

/// Follows the greeting and the releases through the outbox.
#[derive(Debug, Default)]
pub struct Delivery {
    greeting: Progress,
    controls: BTreeMap<Control, Progress>,
}

impl Delivery {
    fn progress(&mut self, role: Role) -> Option<&mut Progress> {
        match role {
            Role::Plain => None,
            Role::Press(control) | Role::Release(control) => {
                Some(self.controls.entry(control).or_default())
            }
            Role::Greeting => Some(&mut self.greeting),
        }
    }

    /// Notes a new frame. [`Delivery::written`] or [`Delivery::dropped`] must follow.
    pub fn queued(&mut self, role: Role) {
        if let Some(progress) = self.progress(role) {
            progress.waiting += 1;
        }
    }

    /// Notes that the kernel has taken a frame's last byte.
    pub fn written(&mut self, role: Role) {
        if let Some(progress) = self.progress(role) {
            let is_press = matches!(role, Role::Press(_));
            let was_missed = mem::replace(&mut progress.is_missed, is_press);
            progress.waiting -= 1;
            progress.written =
                (role == Role::Greeting || (was_missed && !is_press)).then(Instant::now);
        }
    }

    /// Notes that a frame will not be written, or not all of it.
    pub fn dropped(&mut self, role: Role) {
        if let Some(progress) = self.progress(role) {
            progress.waiting -= 1;
            progress.is_missed |= role == Role::Greeting;
            progress.is_dropped |= !matches!(role, Role::Press(_));
        }
    }

    /// Notes that the host has spoken. A second greeting would make it redraw for nothing.
    pub fn host_spoke(&mut self) {
        self.greeting.written = None;
    }

    /// Notes that the port has failed, and with it whatever it had not sent.
    pub fn port_lost(&mut self) {
        for progress in self.controls.values_mut().chain([&mut self.greeting]) {
            if (progress.written.take()).is_some_and(|time| time.elapsed() < IN_FLIGHT) {
                (progress.is_missed, progress.is_dropped) = (true, true);
            }
        }
    }

    /// Notes a press that an earlier run may have sent.
    pub fn assume_pressed(&mut self, control: Control) {
        self.controls.entry(control).or_default().is_missed = true;
    }

    /// Makes the release due of every control that the host takes for held.
    pub fn release_all(&mut self) {
        for progress in self.controls.values_mut() {
            progress.is_dropped |= progress.is_missed && progress.waiting == 0;
        }
    }

    /// The frames to send again, ahead of all that are queued. They count as queued from now on.
    pub fn take_due(&mut self) -> Vec<Role> {
        let controls = self.controls.iter_mut();
        let mut due: Vec<_> = controls
            .filter_map(|(control, progress)| {
                progress.take_due().then_some(Role::Release(*control))
            })
            .collect();
        due.extend(self.greeting.take_due().then_some(Role::Greeting));
        due
    }

    /// What has not been written yet, and the releases of the controls that are held.
    pub fn owed(&self) -> Owed {
        let controls = self.controls.iter();
        Owed {
            greeting: self.greeting.is_owed(),
            releases: controls
                .filter_map(|(control, progress)| progress.is_owed().then_some(*control))
                .collect(),
        }
    }
}
