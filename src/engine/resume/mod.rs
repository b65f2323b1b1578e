//! An engine's state as bytes, so that another process can go on from it.
//!
//! A snapshot is plain data in postcard's format, then planes of pixels, then any `media:`
//! pictures in use. What is dear to store
//! and follows from a record, such as a keyboard's keys, is made again instead.
//!
//! The format has no names or lengths, so **a change to any type in it needs a new `FORMAT`** in
//! `daemon/resume/file.rs`.

mod assets;
mod check;
mod journal;
mod media_pictures;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

pub(super) use assets::TrackedAssets;
pub(super) use journal::Input;
pub use journal::Journal;

use self::assets::Purpose;
use self::journal::{Moment, Span};
use self::media_pictures::MediaPictures;
use super::animation::{self, Running};
use super::calibration::{self, Calibrating, Calibration};
use super::surface::{Layout, Surface, take_plane};
use super::widgets::{keys, slider};
use super::{
    Channels, Engine, Finger, Held, Hold, Light, Media, Output, Page, Registers, Saved, Viewers,
};
use crate::gfx::{Canvas, Color, Damage, Size};

/// The bytes are no snapshot and journal of this project from an earlier time.
#[derive(Debug, PartialEq, Eq)]
pub struct Unfit;

/// The most bytes of a snapshot: four planes, which are the screen, its paint, its backdrop and a
/// held picture, and 4 MB of other data.
pub fn snapshot_limit(screen: Size) -> usize {
    4 * screen.area() * size_of::<u16>() + (4 << 20)
}

/// What a snapshot's pictures leave free of [`snapshot_limit`], for its owner's own data.
const OWNERS_ROOM: usize = 256 << 10;

/// The small parts of an engine.
#[derive(Serialize, Deserialize)]
struct State {
    now: Moment,
    layout: Layout,
    is_held: bool,
    animations: Vec<animation::Memo>,
    keys: Option<keys::Memo>,
    calibrating: Option<calibration::Memo>,
    finger: Option<Finger>,
    hotkeys: Vec<Held>,
    slider_reports: slider::Reports,
    clock_offset: Span,
    calibrations: [Option<Calibration>; 2],
    registers: Registers,
    light: Light,
    volume: u8,
}

impl Engine {
    /// The state, as parts to be joined end to end. The pixels are lent and not copied.
    pub fn snapshot(&self) -> postcard::Result<Vec<Cow<'_, [u8]>>> {
        let state = State {
            now: self.now.into(),
            layout: self.surface.layout(),
            is_held: self.hold.is_some(),
            animations: self.page.running.iter().map(Running::memo).collect(),
            keys: self.page.keys.as_ref().map(keys::Open::memo),
            calibrating: self.calibrating.as_ref().map(Calibrating::memo),
            finger: self.finger.clone(),
            hotkeys: self.hotkeys.clone(),
            slider_reports: self.slider_reports.clone(),
            clock_offset: self.saved.clock_offset.into(),
            calibrations: [
                self.saved.device_calibration,
                self.saved.program_calibration,
            ],
            registers: self.registers.clone(),
            light: self.light,
            volume: self.volume,
        };
        let data = (
            state,
            &self.page,
            &self.channels,
            &self.media,
            &self.viewers,
        );
        let mut planes = self.surface.planes();
        planes.extend(self.hold.iter().map(|hold| hold.picture.pixels()));
        // A picture that stays above a video is stored once for each of its places.
        let length = postcard::experimental::serialized_size(&data)?;
        if length > snapshot_limit(self.size()) {
            return Err(postcard::Error::SerializeBufferFull);
        }
        let mut parts = vec![postcard::to_extend(&data, Vec::with_capacity(length))?.into()];
        parts.extend(
            planes
                .into_iter()
                .map(|plane| Cow::Borrowed(bytemuck::cast_slice(plane))),
        );
        let used = parts
            .iter()
            .map(|part: &Cow<'_, [u8]>| part.len())
            .sum::<usize>();
        let room = snapshot_limit(self.size()).saturating_sub(used + OWNERS_ROOM);
        parts.extend(self.media_pictures().to_bytes(room)?.map(Cow::Owned));
        Ok(parts)
    }

    /// Goes on from another engine's snapshot and the journal's entries since. This one must have
    /// just loaded the same project. It forgets that start and its outputs, unless it fails.
    ///
    /// A finger or key that was down is called off, since its release may have been missed.
    pub fn resume(&mut self, snapshot: &[u8], entries: &[u8]) -> Result<(), Unfit> {
        let now = self.now;
        self.rebuild(snapshot, entries).ok_or(Unfit)?;
        self.now = now;
        self.restart_media();
        self.cancel_touch();
        self.advance(now);
        self.note_gap();
        Ok(())
    }

    /// Becomes the other engine as it was after its last input.
    fn rebuild(&mut self, snapshot: &[u8], entries: &[u8]) -> Option<()> {
        // All that can fail comes first.
        let ((state, page, channels, media, viewers), mut planes): (
            (State, Page, Channels, Media, Viewers),
            _,
        ) = postcard::take_from_bytes(snapshot).ok()?;
        let inputs = journal::parse(entries)?;
        if !self.could_have_been(&state, &page, &viewers, &inputs) {
            return None;
        }
        let screen = self.project.screen;
        let backdrop = state.layout.backdrop_picture();
        let mut surface = Surface::recall(screen, state.layout, &mut planes)?;
        let mut hold = state.is_held.then(|| Hold {
            picture: Canvas::new(screen.size, Color::BLACK),
            damage: Damage::default(),
        });
        if let Some(hold) = &mut hold {
            take_plane(&mut planes, hold.picture.pixels_mut())?;
        }
        let pictures = MediaPictures::from_bytes(planes)?;

        let journal = self.journal.take();
        self.now = state.now.into();
        // If it is neither here nor on disk, the screen is worth more than what erasing reveals.
        if let Some((id, at)) = backdrop
            && let Some(picture) = pictures.backdrop.or_else(|| self.assets.picture(id).ok())
        {
            surface.recall_backdrop(id, picture, at);
        }
        self.assets.purpose = Purpose::Recall;
        let animations = state.animations.into_iter();
        let mut running: Vec<_> = animations
            .filter_map(|memo| self.recall_animation(memo))
            .collect();
        for (key, id, picture) in pictures.animations {
            if let Some(holder) = running.iter_mut().find(|running| running.key == key) {
                holder.animation.recall_picture(id, picture);
            }
        }
        self.page = Page { running, ..page };
        (self.surface, self.hold, self.calibrating) = (surface, hold, None);
        (self.channels, self.media, self.viewers) = (channels, media, viewers);
        // A blank stands in only for a picture that is about to be put right.
        if pictures.keys.is_none() {
            self.assets.purpose = Purpose::Replay;
        }
        if let Some(memo) = state.keys {
            self.recall_keys(memo);
        }
        if let Some((open, artwork)) = self.page.keys.as_mut().zip(pictures.keys) {
            open.set_artwork(artwork);
        }
        self.assets.purpose = Purpose::Replay;
        if let Some(memo) = state.calibrating {
            self.recall_calibration(memo);
        }
        (self.finger, self.hotkeys) = (state.finger, state.hotkeys);
        self.update_pressed_look();
        self.slider_reports = state.slider_reports;
        let [device_calibration, program_calibration] = state.calibrations;
        self.saved = Saved {
            clock_offset: state.clock_offset.into(),
            device_calibration,
            program_calibration,
        };
        (self.registers, self.light, self.volume) = (state.registers, state.light, state.volume);

        self.outputs.clear();
        for (moment, input) in inputs {
            self.run_again(moment, input);
            // The rest has been passed on before. A photo frame waits until it is answered.
            let is_wish = |output: &Output| matches!(output, Output::WantPhoto(_));
            self.outputs.retain(is_wish);
        }
        self.assets.purpose = Purpose::Live;
        self.journal = journal;
        self.damage_view();
        Some(())
    }
}
