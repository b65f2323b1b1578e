//! 88 and 89: animated GIFs.

use std::sync::Arc;
use std::time::Duration;

use crate::engine::Engine;
use crate::engine::animation::{Animation, Progress, steps};
use crate::gfx::{Film, Rect};
use crate::project::records::Gif;
use crate::protocol::{RecordKey, Refusal};

struct Playing {
    key: RecordKey,
    record: Gif,
    film: Arc<Film>,
    /// The frame on the screen.
    shown: Option<usize>,
}

impl Playing {
    /// How many rounds are over after `elapsed`, the frame within the next, and when that ends.
    fn position(&self, elapsed: Duration) -> (u64, usize, Duration) {
        let frames = self.film.frames();
        if let Some(interval) = self.record.interval {
            let (count, next) = steps(elapsed, interval);
            return (
                count / frames as u64,
                (count % frames as u64) as usize,
                next,
            );
        }
        let length = u64::from(self.film.end(frames - 1)).max(1);
        let now = elapsed.as_millis() as u64;
        let (rounds, frame) = (now / length, self.film.frame_at((now % length) as u32));
        let next = rounds * length + u64::from(self.film.end(frame));
        (rounds, frame, Duration::from_millis(next))
    }
}

impl Animation for Playing {
    fn show(
        &mut self,
        engine: &mut Engine,
        elapsed: Duration,
    ) -> Result<Option<Duration>, Refusal> {
        let (rounds, frame, next) = self.position(elapsed);
        let (at, last) = (self.record.at, self.film.frames() - 1);
        let is_over = last == 0 || (!self.record.repeat && (rounds > 0 || frame == last));
        let frame = if is_over { last } else { frame };
        let area = match self.shown.replace(frame) {
            Some(shown) => self.film.change(shown, frame).translate(at),
            None => {
                let whole = Rect::new(at, self.film.size());
                engine.replace_live_with(self.key, whole, whole).clip()
            }
        };
        let (mut painter, paint) = engine.surface.live_over(area);
        self.film.draw(frame, &mut painter, at, paint);
        Ok((!is_over).then_some(next))
    }

    fn progress(&self) -> Progress {
        Progress::Shown(self.shown)
    }

    fn recall(&mut self, progress: Progress) {
        if let Progress::Shown(shown) = progress {
            self.shown = shown.filter(|frame| *frame < self.film.frames());
        }
    }
}

impl Engine {
    pub(in crate::engine) fn start_gif(
        &mut self,
        key: RecordKey,
        record: &Gif,
    ) -> Result<(), Refusal> {
        let playing = Playing {
            key,
            record: *record,
            film: self.assets.film(record.film)?,
            shown: None,
        };
        self.start_animation(key, record.at, playing);
        Ok(())
    }
}
