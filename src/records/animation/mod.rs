//! Records that run by themselves: slideshows, GIFs, scrolls and clocks.
//!
//! Each draws the state that belongs to the time since it started. One that is
//! called late therefore skips frames and never drifts.

use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::record::{Record, Restored, SavedLayer, Show};
use crate::assets::PictureId;
use crate::gfx::{Picture, Point};
use crate::layers::{Change, Context, Damaged, Depth, HeldPictures, Layer, LayerId, SectionWriter};
use crate::protocol::{RecordKey, Refusal};

/// The least time between two frames. No panel shows more than this.
pub const FRAME: Duration = Duration::from_millis(16);

/// When the picture next changes, counted from the start. `None` if it never does.
pub type NextFrame = Result<Option<Duration>, Refusal>;

/// A record that changes with time. This makes it a [`Record`] too.
pub trait Animation: Send + Sync + Sized + 'static {
    /// What it knows beyond its record and the time. Snapshots hold it.
    type State: Serialize + DeserializeOwned;

    /// The version of that state's section.
    const VERSION: u8 = 1;

    /// Whether it is drawn again when the clock is set.
    const SHOWS_CLOCK: bool = false;

    /// Whether showing it while it runs starts it again.
    const RESTARTS: bool = true;

    /// See [`Layer::corner`].
    fn corner(&self) -> Point;

    /// Checks its files, and gives its first state.
    fn start(&self, key: RecordKey, cx: &mut Context) -> Result<Self::State, Refusal>;

    /// Draws the frame for `elapsed` after the start.
    fn draw(running: &mut Running<Self>, elapsed: Duration, cx: &mut Context) -> NextFrame;

    /// Checks and completes a state that comes from a snapshot.
    fn resume(_: &mut Running<Self>, _: &Context) -> Result<(), Damaged> {
        Ok(())
    }
}

/// An animation on the page. It stays in the stack after its end, so that it can be erased.
pub struct Running<A: Animation> {
    pub key: RecordKey,
    pub record: Arc<A>,
    pub state: A::State,
    /// Those that it holds from one frame to the next.
    pub pictures: HeldPictures,
    started: Duration,
    pub due: Option<Duration>,
}

/// How many whole intervals have passed, and when the next one has.
pub fn steps(elapsed: Duration, interval: Duration) -> (u64, Duration) {
    let interval = (interval.as_millis() as u64).max(1);
    let count = elapsed.as_millis() as u64 / interval;
    (count, Duration::from_millis((count + 1) * interval))
}

impl<A: Animation> Record for A {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        let Show { key, stack, .. } = show;
        let is_running = |old: &mut dyn Layer| old.deadline().is_some();
        if !A::RESTARTS && stack.record_mut(key).is_some_and(is_running) {
            return Ok(());
        }
        let state = self.start(key, cx)?;
        stack.erase_at(key, self.corner(), cx);
        let mut running = Running {
            key,
            record: self,
            state,
            pictures: HeldPictures::default(),
            started: cx.clock.uptime(),
            due: None,
        };
        running.advance(cx);
        stack.add(Box::new(running), cx);
        Ok(())
    }

    fn restore(self: Arc<Self>, saved: SavedLayer<'_>, cx: &mut Context) -> Restored {
        let (started, due, state): (Duration, _, Option<_>) = saved.section.read(A::VERSION)?;
        Damaged::unless(started <= cx.clock.uptime())?;
        // A saved screen of format 1 has no state for some kinds.
        let Some(state) = state.or_else(|| self.start(saved.key, cx).ok()) else {
            return Ok(None);
        };
        let mut running = Running {
            key: saved.key,
            record: self,
            state,
            pictures: saved.pictures(),
            started,
            due,
        };
        A::resume(&mut running, cx)?;
        Ok(Some(Box::new(running)))
    }
}

impl<A: Animation> Layer for Running<A> {
    fn id(&self) -> LayerId {
        LayerId::of_record(Depth::ITEM, self.key)
    }

    fn save(&self, snapshot: &mut SectionWriter<'_>) {
        let saved = (self.started, self.due, Some(&self.state));
        snapshot.add_record(self.key, A::VERSION, &saved);
    }

    fn pictures(&self) -> Vec<(PictureId, Arc<Picture>)> {
        self.pictures.clone().into_iter().collect()
    }

    fn corner(&self) -> Option<Point> {
        Some(self.record.corner())
    }

    fn deadline(&self) -> Option<Duration> {
        self.due
    }

    fn advance(&mut self, cx: &mut Context) {
        let now = cx.clock.uptime();
        let next = A::draw(self, now.saturating_sub(self.started), cx).unwrap_or_else(|refusal| {
            cx.outputs.refuse(self.key, refusal);
            None
        });
        self.due = next.map(|next| (self.started + next).max(now + FRAME));
    }

    fn notify(&mut self, change: Change, cx: &mut Context) {
        if A::SHOWS_CLOCK && change == Change::Clock {
            self.due = Some(cx.clock.uptime());
        }
    }
}

#[cfg(test)]
mod tests;
