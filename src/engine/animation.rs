//! All that runs by itself on a page: slideshows, GIFs, scrolls and clocks.
//!
//! Each draws the state that belongs to the time since it started. One that is
//! called late therefore skips frames and never drifts.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::time::CLOCKS;
use super::{Engine, Photo};
use crate::gfx::{Picture, Point, Rect};
use crate::project::{Bookmark, PictureId};
use crate::protocol::{Command, Opcode, RecordKey, Refusal};

/// The least time between two frames. No panel shows more than this.
pub(super) const FRAME: Duration = Duration::from_millis(16);

/// A live item that changes with time.
pub(super) trait Animation {
    /// Draws the state `elapsed` after the start. Gives the time, counted from
    /// the start too, at which that next changes, or `None` if it never does.
    fn show(&mut self, engine: &mut Engine, elapsed: Duration)
    -> Result<Option<Duration>, Refusal>;

    /// The ticket of the photo that it waits for.
    fn awaits(&self) -> Option<u64> {
        None
    }

    /// Takes that photo. [`Animation::show`] follows.
    fn receive(&mut self, _: Photo) {}

    /// What it knows beyond its record and the time.
    fn progress(&self) -> Progress {
        Progress::None
    }

    /// Takes that back, just after it was started.
    fn recall(&mut self, _: Progress) {}

    /// The pictures that it holds from one frame to the next.
    fn pictures(&self) -> Vec<(PictureId, Arc<Picture>)> {
        Vec::new()
    }

    /// Takes one of those back, after [`Animation::recall`].
    fn recall_picture(&mut self, _: PictureId, _: Arc<Picture>) {}
}

/// See [`Animation::progress`].
#[derive(Serialize, Deserialize)]
pub(super) enum Progress {
    None,
    /// The number of the picture that is on the screen.
    Shown(Option<usize>),
    /// A photo frame's place in its folder, and when its photo has had its time.
    Photo(Bookmark, Duration),
    /// A scroll's or slide-in's window and the lengths of its pictures, if any is `media:`.
    Sizes(Rect, Vec<i32>),
}

/// What a snapshot keeps of a [`Running`].
#[derive(Serialize, Deserialize)]
pub(super) struct Memo {
    pub key: RecordKey,
    started: Duration,
    due: Option<Duration>,
    progress: Progress,
}

impl Memo {
    /// Whether it is an animation that had started by `now`, and waits for nothing after `latest`.
    pub fn is_sound(&self, now: Duration, latest: Duration) -> bool {
        let kinds = [
            Opcode::SLIDESHOW,
            Opcode::GIF,
            Opcode::SLIDE_IN,
            Opcode::SCROLL,
        ];
        (kinds.contains(&self.key.opcode) || CLOCKS.contains(&self.key.opcode))
            && self.key.id <= u8::MAX.into()
            && self.started <= now
            && self.due.is_none_or(|due| due <= latest)
            && !matches!(self.progress, Progress::Photo(_, turn) if turn > latest)
    }
}

/// An animation on the page. It stays listed after its end, so that it can be cancelled.
pub(super) struct Running {
    pub key: RecordKey,
    corner: Point,
    started: Duration,
    pub due: Option<Duration>,
    pub animation: Box<dyn Animation>,
}

impl Running {
    pub fn memo(&self) -> Memo {
        Memo {
            key: self.key,
            started: self.started,
            due: self.due,
            progress: self.animation.progress(),
        }
    }
}

/// How many whole intervals have passed, and when the next one has.
pub(super) fn steps(elapsed: Duration, interval: Duration) -> (u64, Duration) {
    let interval = (interval.as_millis() as u64).max(1);
    let count = elapsed.as_millis() as u64 / interval;
    (count, Duration::from_millis((count + 1) * interval))
}

impl Engine {
    /// Starts an animation in place of itself, or of one of its kind at the same corner.
    pub(super) fn start_animation(
        &mut self,
        key: RecordKey,
        corner: Point,
        animation: impl Animation + 'static,
    ) {
        self.cancel_animations(|old| {
            old.key == key || (old.key.opcode == key.opcode && old.corner == corner)
        });
        let mut running = Running {
            key,
            corner,
            started: self.now.uptime,
            due: None,
            animation: Box::new(animation),
        };
        self.show_frame(&mut running);
        self.page.running.push(running);
    }

    /// Makes an animation as it was at a snapshot. This spoils the screen.
    pub(super) fn recall_animation(&mut self, memo: Memo) -> Option<Running> {
        let body = [memo.key.opcode.0, memo.key.id as u8];
        self.page.running.clear();
        self.run(Command::parse(&body).ok()?).ok()?;
        let mut running = self.page.running.pop()?;
        running.started = memo.started;
        running.due = match memo.progress {
            // It must ask for its next photo again.
            Progress::Photo(..) => Some(self.now.uptime),
            _ => memo.due,
        };
        running.animation.recall(memo.progress);
        Some(running)
    }

    pub(super) fn is_running(&self, key: RecordKey) -> bool {
        self.page
            .running
            .iter()
            .any(|running| running.key == key && running.due.is_some())
    }

    /// Stops an animation and erases it.
    pub(super) fn cancel_animation(&mut self, key: RecordKey) {
        self.cancel_animations(|running| running.key == key);
    }

    fn cancel_animations(&mut self, which: impl Fn(&Running) -> bool) {
        let cancelled: Vec<_> = self
            .page
            .running
            .extract_if(.., |running| which(running))
            .collect();
        for running in cancelled {
            self.erase_live(running.key);
        }
    }

    /// Stops every animation of a kind where it is.
    pub(super) fn stop_animations(&mut self, kind: Opcode) {
        self.page
            .running
            .retain(|running| running.key.opcode != kind);
    }

    /// Draws the frames that are due, in the order in which their animations started.
    pub(super) fn animate(&mut self) {
        let mut all = std::mem::take(&mut self.page.running);
        for running in &mut all {
            if running.due.is_some_and(|due| due <= self.now.uptime) {
                self.show_frame(running);
            }
        }
        self.page.running = all;
    }

    fn show_frame(&mut self, running: &mut Running) {
        let now = self.now.uptime;
        let next = running
            .animation
            .show(self, now.saturating_sub(running.started));
        running.due = next
            .unwrap_or_else(|refusal| {
                self.refuse_step(&[running.key.opcode.0, running.key.id as u8], refusal);
                None
            })
            .map(|next| (running.started + next).max(now + FRAME));
    }
}

#[cfg(test)]
mod tests;
