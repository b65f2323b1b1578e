//! The one trait for all that stays on the screen and has state.

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::{Context, LayerId, SectionWriter, Surface, TouchSource};
use crate::assets::PictureId;
use crate::gfx::{Painter, Picture, Point, Rect};

/// A widget or an overlay. It implements what it needs of drawing, touch, time and saving.
pub trait Layer: Any {
    /// It never changes.
    fn id(&self) -> LayerId;

    /// Writes its sections of a snapshot. A layer that writes none ends with the process.
    fn save<'a>(&'a self, snapshot: &mut SectionWriter<'a>);

    /// The pictures that it holds between calls. A snapshot keeps those that may change on disk.
    fn pictures(&self) -> Vec<(PictureId, Arc<Picture>)> {
        Vec::new()
    }

    /// Where it starts, if it gives way to a later record of its kind that starts there.
    fn corner(&self) -> Option<Point> {
        None
    }

    /// Draws an overlay's part of the painter's clip.
    fn draw(&self, _: &mut Painter<'_>, _: &Surface) {}

    /// Whether [`Layer::draw`] sets every pixel of this area.
    fn hides(&self, _: Rect) -> bool {
        false
    }

    /// The uptime at which it next changes by itself.
    fn deadline(&self) -> Option<Duration> {
        None
    }

    /// Called once that has come.
    fn advance(&mut self, _: &mut Context) {}

    fn notify(&mut self, _: Change, _: &mut Context) {}

    /// Sees each `Down` and `Move` first, even while the screen is off. True keeps it from the panel.
    fn intercept(&mut self, _: Touch, _: &mut Context) -> bool {
        false
    }

    /// Whether it keeps fingers and physical keys from all that lies beneath it.
    fn is_modal(&self) -> bool {
        false
    }

    /// Around the places where [`Layer::press`] has an effect.
    fn touch_area(&self) -> Option<Rect> {
        None
    }

    /// Is offered a finger that has come down. True takes it, until it is released.
    fn press(&mut self, _: Point, _: &mut Context) -> bool {
        false
    }

    /// Follows that finger. True calls off its press of any button or area.
    fn drag(&mut self, _: Stroke, _: &mut Context) -> bool {
        false
    }

    /// Lets it go. Unless it `lifted`, the touch was called off and confirms nothing.
    fn release(&mut self, _: Stroke, _lifted: bool, _: &mut Context) {}

    /// Goes straight to a value that it once reported with [`Effect::Set`](super::Effect::Set).
    fn set_value(&mut self, _: usize, _: &mut Context) {}

    /// Called as it leaves the stack.
    fn close(&self, _: &mut Context) {}
}

/// See [`Layer::pictures`].
pub type HeldPictures = HashMap<PictureId, Arc<Picture>>;

/// Something in the [`Context`] that a layer may show has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Clock,
    /// This channel has new samples.
    Samples(u8),
}

/// What the one finger that counts does, in the project's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Touch {
    Down(Point),
    Move(Point),
    Up,
    /// The touch ends with no lift, because whatever reported it is gone. It confirms nothing.
    Cancel,
}

/// The way that a finger has gone.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Stroke {
    pub source: TouchSource,
    pub start: Point,
    pub previous: Point,
    pub at: Point,
}
