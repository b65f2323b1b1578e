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

/// A frame that was written this shortly before its port failed may not have left the adapter.
pub(super) const IN_FLIGHT: Duration = Duration::from_secs(1);

/// A button, area or icon that has `always_release`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Control {
    pub(super) opcode: u8,
    pub(super) id: u8,
}

/// What a frame means to a [`Delivery`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It may be dropped.
    Plain,
    Press(Control),
    Release(Control),
    /// The frames that tell of a cold start, which are sent together.
    Greeting,
}

/// What the next run would have to send, if this one ended now.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Owed {
    /// The host has yet to hear of a cold start.
    pub greeting: bool,
    /// The controls that the host may believe to be held.
    pub releases: BTreeSet<Control>,
}

impl Owed {
    /// Adds what will be owed once a frame with this role is on its way.
    pub fn add(&mut self, role: Role) {
        match role {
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
    /// The host needs it, to judge by the frames written so far.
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

    /// Whether to send it again now. A release is not sent if its press was dropped too.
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
    /// It changes whenever [`Delivery::owed`] may have.
    pub version: u32,
}

impl Delivery {
    fn progress(&mut self, role: Role) -> Option<&mut Progress> {
        let progress = match role {
            Role::Plain => return None,
            Role::Press(it) | Role::Release(it) => self.controls.entry(it).or_default(),
            Role::Greeting => &mut self.greeting,
        };
        self.version = self.version.wrapping_add(1);
        Some(progress)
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
        self.version = self.version.wrapping_add(1);
        for progress in self.controls.values_mut().chain([&mut self.greeting]) {
            let written = progress.written.take();
            if written.is_some_and(|time| time.elapsed() < IN_FLIGHT) {
                (progress.is_missed, progress.is_dropped) = (true, true);
            }
        }
    }

    /// Notes a press that an earlier run may have sent.
    pub fn assume_pressed(&mut self, control: Control) {
        self.version = self.version.wrapping_add(1);
        self.controls.entry(control).or_default().is_missed = true;
    }

    /// Schedules a release for every control that the host believes to be held.
    pub fn release_all(&mut self) {
        for progress in self.controls.values_mut() {
            progress.is_dropped |= progress.is_missed && progress.waiting == 0;
        }
    }

    /// The frames to send again, ahead of all that are queued. They count as queued from now on.
    pub fn take_due(&mut self) -> Vec<Role> {
        let mut due = Vec::new();
        for (control, progress) in &mut self.controls {
            due.extend(progress.take_due().then_some(Role::Release(*control)));
        }
        due.extend(self.greeting.take_due().then_some(Role::Greeting));
        due
    }

    /// What has not been written yet, and the releases of the controls that are held.
    pub fn owed(&self) -> Owed {
        let owed = self.controls.iter().filter(|(_, it)| it.is_owed());
        Owed {
            greeting: self.greeting.is_owed(),
            releases: owed.map(|(control, _)| *control).collect(),
        }
    }
}
