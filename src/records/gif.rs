//! Animated GIFs (opcodes 88 and 89).

use std::time::Duration;

use super::animation::{Animation, NextFrame, Running, steps};
use crate::assets::{Assets, FilmId};
use crate::gfx::{Film, Point, Rect};
use crate::layers::Context;
use crate::protocol::{RecordKey, Refusal};
use crate::reader::{FLAG, Fields, GifFile, INTERVAL, POINT, RGB};

/// `[[gif]]`
pub struct Gif {
    film: FilmId,
    at: Point,
    repeat: bool,
    /// For every frame, in place of the file's own delays.
    interval: Option<Duration>,
}

pub fn gif(fields: &mut Fields<'_, '_>) -> Gif {
    let key = fields.optional("key", RGB);
    let gif = Gif {
        film: fields.required("file", GifFile(key)),
        at: fields.required("at", POINT),
        repeat: fields.or("repeat", FLAG, true),
        interval: fields.optional("interval_ms", INTERVAL),
    };
    if let Ok(film) = fields.context.library.film(gif.film) {
        fields.covers(Rect::new(gif.at, film.size()));
    }
    gif
}

impl Gif {
    /// How many rounds are over after `elapsed`, the frame within the next, and when that ends.
    fn position(&self, film: &Film, elapsed: Duration) -> (u64, usize, Duration) {
        let frames = film.frames();
        if let Some(interval) = self.interval {
            let (count, next) = steps(elapsed, interval);
            return (
                count / frames as u64,
                (count % frames as u64) as usize,
                next,
            );
        }
        let length = u64::from(film.end(frames - 1)).max(1);
        let now = elapsed.as_millis() as u64;
        let (rounds, frame) = (now / length, film.frame_at((now % length) as u32));
        let next = rounds * length + u64::from(film.end(frame));
        (rounds, frame, Duration::from_millis(next))
    }
}

impl Animation for Gif {
    /// The frame that is on the screen.
    type State = Option<usize>;

    fn corner(&self) -> Point {
        self.at
    }

    fn start(&self, _: RecordKey, cx: &mut Context) -> Result<Self::State, Refusal> {
        cx.assets.film(self.film).map(|_| None)
    }

    fn draw(running: &mut Running<Self>, elapsed: Duration, cx: &mut Context) -> NextFrame {
        let (gif, film) = (&running.record, cx.assets.film(running.record.film)?);
        let (rounds, frame, next) = gif.position(&film, elapsed);
        let last = film.frames() - 1;
        let is_over = last == 0 || (!gif.repeat && (rounds > 0 || frame == last));
        let frame = if is_over { last } else { frame };
        let area = match running.state.replace(frame).filter(|shown| *shown <= last) {
            Some(shown) => film.change(shown, frame).translate(gif.at),
            None => {
                let whole = Rect::new(gif.at, film.size());
                cx.surface.replace_item(running.key, whole, whole).clip()
            }
        };
        let (mut painter, paint) = cx.surface.live_over(area);
        film.draw(frame, &mut painter, gif.at, paint);
        Ok((!is_over).then_some(next))
    }
}
